"""The paper's Algorithm 1: exchange, election, decision, sensing. A subclass supplies the program."""

import math
import time
from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import ClassVar, Literal

import pydantic

from ns3_peco.digits import joules_text
from ns3_peco.node.facts import ProtocolFacts
from ns3_peco.node.node import Node, Status
from ns3_peco.node.protocol import Protocol
from ns3_peco.node.round import messages
from ns3_peco.node.round.exchange import Exchange, ExchangeSettings, describe_exchange_frame
from ns3_peco.node.round.plans import is_due
from ns3_peco.node.round.verdicts import (
    Verdicts,
    delivery_s,
    describe_verdict_frame,
    plans_in_words,
)
from ns3_peco.optimize.solvers import WORK_LIMIT, known_solver, load_solver

MOTE_SLOWDOWN = 2944.2  # The paper's ratio of its laptop's speed to a mote's
SPREAD_S = 0.2  # Leaders that finish together must not all send at once


class SolverSettings(ExchangeSettings):
    solver: str = "scip"
    """What solves a leader's program: `scip`, `exhaustive`, `greedy`, or the name of another MIP
    solver that is installed for CVXPY.
    """
    solver_work_limit: int = pydantic.Field(WORK_LIMIT, ge=1)
    """SCIP stops once its simplex iterations, times the program's nonzeros, reach about this
    number.
    """
    compute_s_per_entry: float = pydantic.Field(0.0005, ge=0, le=1000)
    """A leader computes for this much simulated time, multiplied by its program's rows and
    columns.
    """

    _known_solver = pydantic.field_validator("solver")(known_solver)


class RoundSettings(SolverSettings):
    compute_time: Literal["size", "measured"] = "size"
    """With `size`, a leader's computing time follows `compute_s_per_entry`. With `measured` it is
    your machine's solving time times 2944.2, as in the paper, and runs no longer repeat exactly.
    """

    def shortest_decision_s(self) -> float:
        return 2 * self.exchange_s() + SPREAD_S + delivery_s(self) + 0.1


class RoundFacts(ProtocolFacts):
    def describe_frame(self, payload: bytes) -> tuple[str, str]:
        if payload[0] in messages.EXCHANGE_KINDS:
            return describe_exchange_frame(payload)
        return describe_verdict_frame(payload)


class LeaderRound(Protocol):
    Settings = RoundSettings
    Facts: ClassVar[type[ProtocolFacts]] = RoundFacts

    def __init__(self, node: Node, settings: RoundSettings) -> None:
        super().__init__(node, settings)
        self.exchange = Exchange(node, settings, node.field)
        self.verdicts = Verdicts(node, settings, self.exchange, self.start_sensing)
        self._delivery_s = delivery_s(settings)
        self._neighbours = 0
        self._previous: object = None  # The last period's leader, and the inputs of its program
        self._plans: dict[int, int] = {}
        self.on_solving: Callable[[], None] | None = None
        if settings.compute_time == "measured":
            load_solver(settings.solver)  # Or the first leader would be billed for the import

    @abstractmethod
    def program_rows(self) -> int:
        """How many rows this node's program would have."""

    @abstractmethod
    def plan(self) -> dict[int, int]:
        """Solves the program, and gives each live member its plan: 1 for active, 0 for asleep."""

    def start_period(self) -> None:
        self.node.set_status(Status.COMMUNICATION)
        self.verdicts = Verdicts(self.node, self.settings, self.exchange, self.start_sensing)
        if self.node.period == 1:
            # INFO carries a count of neighbours, so the very first takes an exchange of its own.
            self.exchange.begin(0, self._exchange_again)
        else:
            self.exchange.begin(self._neighbours, self._elect)

    def receive(self, sender: int, payload: bytes) -> None:
        if payload[0] in messages.EXCHANGE_KINDS:
            self.exchange.receive(sender, payload)
        else:
            self.verdicts.receive(sender, payload)

    def deadline(self) -> None:
        if self.verdicts.plan is None:
            self.node.count("no_verdict")
            self.node.log("has no verdict at the deadline, and so stays active")
        self.start_sensing()

    def _exchange_again(self) -> None:
        self.exchange.begin(self.node.neighbours_heard, self._elect)

    def _elect(self) -> None:
        self._neighbours = self.node.neighbours_heard
        # The paper's criteria in order: the most neighbours, the most energy, the highest id.
        leader = max(self.exchange.members.values(), key=attrgetter("tag", "energy_j", "id"))
        if self.node.is_logging:
            self.node.log(
                f"elects {leader.id}, with {leader.tag} neighbours and "
                f"{joules_text(leader.energy_j)}, among "
                f"{self.exchange.members_in_words()}"
            )
        self.node.follow(leader.id)
        self.await_decision(leader.id)

    def await_decision(self, leader: int) -> None:
        situation = (leader, self.program_inputs())
        unchanged = situation == self._previous
        self._previous = situation
        if leader == self.node.id:
            self.decide(reuse=unchanged)
        else:
            self.node.set_status(Status.LISTENING)
            self.verdicts.expect(SPREAD_S + (0 if unchanged else self._wait_for_leader_s()))

    def _wait_for_leader_s(self) -> float:
        # A crowd's program takes all the time there is, and is too large for every member to size up.
        return self._in_time(math.inf) if self.exchange.is_crowd() else self.expected_compute_s()

    def program_inputs(self) -> object:
        """A leader reuses its cover while this stays the same.

        The paper compares the number of members, but loss can change them and keep the number.
        """
        directory = self.exchange.directory
        return set(self.exchange.members), directory, len(directory.disks)

    def decide(self, reuse: bool) -> None:
        node, compute_s = self.node, 0.0
        node.set_status(Status.COMPUTATION)
        self.verdicts.owe()
        node.count("reused_cover" if reuse else "solved_program")
        if not reuse:
            if self.on_solving:
                self.on_solving()
            started = time.perf_counter()
            self._plans = self.plan()
            if self.settings.compute_time == "measured":
                compute_s = self._in_time((time.perf_counter() - started) * MOTE_SLOWDOWN)
            else:
                compute_s = self.expected_compute_s()
        if node.is_logging:
            how = "reuses its last cover" if reuse else f"decides, in {compute_s:.3g} s"
            node.log(f"{how}: {plans_in_words(self._plans)}")
        node.set_timer(compute_s, partial(self._finish_computing, self._plans))

    def expected_compute_s(self) -> float:
        entries = self.program_rows() * len(self.exchange.members)
        return self._in_time(entries * self.settings.compute_s_per_entry)

    def _in_time(self, compute_s: float) -> float:
        """A leader is taken to finish in time for its verdicts to arrive by the deadline."""
        left_s = self.node.decision_s - self.node.elapsed_s - SPREAD_S - self._delivery_s
        return max(0.0, min(compute_s, left_s))

    def _finish_computing(self, plans: dict[int, int]) -> None:
        self.node.set_status(Status.COMMUNICATION)
        self.verdicts.announce_after(self.node.random() * SPREAD_S, plans)

    def start_sensing(self) -> None:
        plan = self.verdicts.plan
        self.node.set_status(Status.ACTIVE if plan is None or is_due(plan, 0) else Status.SLEEP)

"""peco-plus's period. docs/peco-plus.md describes it in full."""

import math
import statistics
from functools import partial

import numpy as np
import pydantic

from ns3_peco.coverage.sight import sure_disk
from ns3_peco.node.node import Node, Status
from ns3_peco.node.protocol import Protocol
from ns3_peco.node.round import messages
from ns3_peco.node.round.exchange import ACTIVE_MW, ENERGY, TAG, Exchange
from ns3_peco.node.round.leader_round import SPREAD_S, SolverSettings
from ns3_peco.node.round.verdicts import Verdicts, delivery_s
from ns3_peco.optimize.solvers import solve
from ns3_peco.protocols.peco_plus import pricing
from ns3_peco.protocols.peco_plus.cells import cells_of
from ns3_peco.protocols.peco_plus.notices import FLOOD_S, NoticeBoard, Opening
from ns3_peco.protocols.peco_plus.outlook import outlook_from

COLOURS = 4  # No two subregions of one colour touch
DISCOUNTS = (1.0, 0.6, 0.25, 0.05)  # On the price, pass by pass
_STEPS_DOWN = 4  # For each pass beyond the first that a period needed
_MOST_STEPS_UP = 6
_MOST_CANDIDATES = 14
_GATEWAY_BEYOND = 0.4  # Of the radio's range, from the leader to a border
_WAKE_EARLY_S = 0.02


class PlusSettings(SolverSettings):
    target_pct: float = pydantic.Field(95, gt=0, le=100)
    """The coverage to stay above."""
    margin_pct: float = pydantic.Field(0.4, ge=0, le=100)
    """Leaders aim this much higher, since notices round positions and may be lost."""
    scarcity_exponent: float = pydantic.Field(1.25, ge=0, le=10)
    """A sensor's price goes as the energy around it to the minus this. 0 ignores energy."""
    horizon: int = pydantic.Field(3, ge=1, le=20)
    """How many subregions away a leader's notices travel."""
    turn_compute_s: float = pydantic.Field(0.9, gt=0, le=3600)
    """The time that a leader has for its program in each turn."""
    solver: str = "exhaustive"
    """As for PeCO. These programs are small, and there are thousands."""

    def turn_s(self) -> float:
        return self.turn_compute_s + FLOOD_S

    def negotiation_s(self) -> float:
        return 1.5 * FLOOD_S + len(DISCOUNTS) * COLOURS * self.turn_s()

    def shortest_decision_s(self) -> float:
        return self.exchange_s() + self.negotiation_s() + SPREAD_S + delivery_s(self) + 0.1


class PecoPlus(Protocol):
    """Leaders take turns to meet a target coverage, pricing sensors by the energy around them."""

    Settings = PlusSettings

    def __init__(self, node: Node, settings: PlusSettings) -> None:
        super().__init__(node, settings)
        self._cells = cells_of(node.field)
        self._exchange = Exchange(node, settings, self._cells)
        self._last_verdict = (
            2 * pricing.FIRST_STEP
        )  # The price step, and in the lowest bit the status

    def start_period(self) -> None:
        self._board: NoticeBoard | None = None
        self._verdicts = Verdicts(
            self.node, self.settings, self._exchange, self._start_sensing, pricing.merge_verdicts
        )
        self.node.set_status(Status.COMMUNICATION)
        # INFO echoes the last verdict, so whoever leads now knows the standing cover and price.
        self._exchange.begin(self._last_verdict, self._take_role)

    def receive(self, sender: int, payload: bytes) -> None:
        if payload[0] < messages.VERDICT:
            self._exchange.receive(sender, payload)
        elif payload[0] != messages.NOTICE:
            self._verdicts.receive(sender, payload)
        elif self._board:
            self._board.receive(payload)

    def deadline(self) -> None:
        if self._verdicts.plan is None:
            self.node.count("no_verdict")
        self._start_sensing()

    def _take_role(self) -> None:
        node, exchange = self.node, self._exchange
        leader = exchange.nearest_to(exchange.area.centre)
        node.follow(leader)
        self._leads = leader == node.id
        node.set_timer(self.settings.negotiation_s() - _WAKE_EARLY_S, self._deliver_verdicts)
        if not (self._leads or self._is_gateway(leader)):
            node.set_status(Status.SLEEP)
            return
        node.set_status(Status.LISTENING)
        self._board = NoticeBoard(node, self._cells, exchange.group, self.settings.horizon)
        self._outlook = outlook_from(self._cells, exchange.group, self.settings.horizon)
        if self._leads:
            self._open()
        node.set_timer(1.5 * FLOOD_S, partial(self._begin_pass, 0))

    def _is_gateway(self, leader: int) -> bool:
        """The member nearest to each shared border that the leader is far from."""
        area, field = self._exchange.area, self._cells
        x, y = area.centre
        for east, north in ((-1, 0), (1, 0), (0, -1), (0, 1)):
            border = x + east * area.width / 2, y + north * area.height / 2
            gap = math.dist(self._exchange.directory.disks[leader][:2], border)
            across = field.subregion_of(x + east * area.width, y + north * area.height)
            is_needed = (
                across != self._exchange.group and gap > _GATEWAY_BEYOND * self.node.comm_range_m
            )
            if is_needed and self._exchange.nearest_to(border) == self.node.id:
                return True
        return False

    def _open(self) -> None:
        node, exchange = self.node, self._exchange
        self._members = sorted(exchange.members)
        infos = [exchange.members[member] for member in self._members]
        self._disks = tuple(exchange.directory.disks[member] for member in self._members)
        self._active = [bool(info[TAG] & 1) for info in infos]
        period_j = [max(info[ACTIVE_MW] * node.period_s / 1e3, 1e-9) for info in infos]
        periods_left = np.maximum(1, np.array([info[ENERGY] for info in infos]) // period_j)
        self._scarcity = pricing.scarcity(self._disks, periods_left, node.field, exchange.area)
        step = statistics.median_low(info[TAG] >> 1 for info in infos)
        self._post(0, Opening(step, float(periods_left.sum())))

    def _post(self, turn: int, opening: Opening | None = None) -> None:
        assert self._board
        cover = [disk for disk, active in zip(self._disks, self._active, strict=True) if active]
        self._board.post(turn, cover, opening)

    def _begin_pass(self, number: int) -> None:
        node, settings, board = self.node, self.settings, self._board
        assert board
        if number == 0 and self._leads:
            self._set_prices()
        elif number:
            aim = min(100, settings.target_pct + settings.margin_pct)
            surplus = self._outlook.coverage_pct(board.covers) - aim
            if surplus >= 0:
                self._settle(
                    min(_MOST_STEPS_UP, 1 + int(surplus))
                    if number == 1
                    else -_STEPS_DOWN * (number - 1)
                )
                return
        if number + 1 < len(DISCOUNTS):
            node.set_timer(COLOURS * settings.turn_s(), partial(self._begin_pass, number + 1))
        elif self._leads:
            self._step -= _STEPS_DOWN * number
        if self._leads:
            row, column = divmod(self._exchange.group, (self._cells.subregions or (1, 1))[0])
            colour = 2 * (row % 2) + column % 2
            node.set_timer(colour * settings.turn_s(), partial(self._take_turn, number))

    def _set_prices(self) -> None:
        assert self._board
        openings, area = self._board.openings.values(), self._exchange.area
        self._step = statistics.fmean(opening.price_step for opening in openings)
        mean_density = statistics.fmean(opening.energy for opening in openings) / (
            area.width * area.height
        )
        mean_disk = statistics.fmean(
            math.pi * sure_disk(self._cells, disk).radius ** 2 for disk in self._disks
        )
        # In a corridor or a small room, no sensor covers anything like its whole disk.
        across, field = 2 * math.sqrt(mean_disk / math.pi), self._cells
        mean_disk = min(mean_disk, min(across, field.width) * min(across, field.height))
        relative = (self._scarcity * mean_density) ** self.settings.scarcity_exponent
        self._prices = (
            pricing.price_at(self._step) * mean_disk / self._outlook.point_area * relative
        )

    def _take_turn(self, number: int) -> None:
        assert self._board
        node, settings = self.node, self.settings
        node.set_status(Status.COMPUTATION)
        node.count("solved_program")
        candidates, program, entries = pricing.covering_program(
            self._outlook,
            self._outlook.masks_of(self._board.others()),
            [self._outlook.mask(disk) for disk in self._disks],
            DISCOUNTS[number] * self._prices,
            self._active,
            settings.turn_compute_s / max(settings.compute_s_per_entry, 1e-12),
            _MOST_CANDIDATES,
            is_mending=number > 0,
        )
        solution = solve(program, settings.solver, settings.solver_work_limit)
        if solution.outcome in ("limited", "fallback"):
            node.count(f"solver_{solution.outcome}")
        chosen = {
            sensor for sensor, active in zip(candidates, solution.active, strict=False) if active
        }
        self._active = [sensor in chosen for sensor in range(len(self._members))]
        compute_s = min(entries * settings.compute_s_per_entry, settings.turn_compute_s)
        node.set_timer(compute_s, partial(self._end_turn, number + 1))

    def _end_turn(self, turn: int) -> None:
        self.node.set_status(Status.LISTENING)
        self._post(turn)

    def _settle(self, steps: int) -> None:
        if self._leads:
            self._step += steps
        self.node.set_status(Status.SLEEP)

    def _deliver_verdicts(self) -> None:
        node = self.node
        if not self._leads:
            node.set_status(Status.LISTENING)
            self._verdicts.expect(_WAKE_EARLY_S + SPREAD_S)
            return
        node.set_status(Status.COMMUNICATION)
        step = min(max(round(self._step), 0), pricing.HIGHEST_STEP)
        plans = {
            m: 2 * step + active for m, active in zip(self._members, self._active, strict=True)
        }
        self._verdicts.announce_after(_WAKE_EARLY_S + node.random() * SPREAD_S, plans)

    def _start_sensing(self) -> None:
        plan = self._verdicts.plan
        self._last_verdict = self._last_verdict | 1 if plan is None else plan
        self.node.set_status(Status.ACTIVE if self._last_verdict & 1 else Status.SLEEP)

"""The Node that a protocol is given: a thin, checked face of one SensorApplication."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ns3_peco.coverage.field import Disk
from ns3_peco.node.guards import facts_of
from ns3_peco.node.node import MAX_PAYLOAD, Node, Shared, Status
from ns3_peco.node.protocol import Protocol, ProtocolSettings
from ns3_peco.node.round.batching import Batching
from ns3_peco.node.timing import check_timing, drift_allowance_s
from ns3_peco.node.truth import ReportingTruth, Timing, Truth, TruthSource
from ns3_peco.sim.commons import Commons
from ns3_peco.sim.membership import Network, Role
from ns3_peco.sim.native import direct_calls, ns3
from ns3_peco.sim.relay_stage import RelayStage
from ns3_peco.sim.unsent import UnsentFrames

EVERYONE = 0xFFFF
USUAL_RANGE = -1.0
FREE_FRAME = -1  # In place of its bits
NO_SUCH_NODE, SEND_TAKEN, RADIO_IS_OFF = range(3)  # What peco::node::Send returns
FROM_PROTOCOL, FROM_ROUTING, FROM_RELAY_SEARCH = range(3)  # peco::Origin
MAINS_J = 1e6  # What a mains-powered sensor with no energy source tells its protocol that it has
_LONGEST_RANGE_M = 1e10  # Past any two places that a scenario can have
# By peco::Status. An application that has yet to start, or has stopped, does as little as a dead one.
_STATUSES = (*Status, Status.DEAD, Status.DEAD)
_RADIO_OFF = {Status.SLEEP: "asleep", Status.ACTIVE: "active with its radio off"}


class EventWriter(ABC):
    """What a node needs of an event log."""

    @abstractmethod
    def write(self, node: int, event: str, text: str, peer: int | None) -> None: ...

    @abstractmethod
    def write_unsent(self, node: int, payload: bytes, to: int | None, reason: str) -> None:
        """For one of the protocol's frames that C++ never saw."""


class SimNode(Node, Batching, TruthSource):
    """Anything that would abort ns-3 is a ValueError here instead."""

    def __init__(
        self,
        node_id: int,
        network: Network,
        settings: ProtocolSettings,
        counts: Counter[tuple[int, str]],
        commons: Commons,
    ) -> None:
        self.id = node_id
        self.network, self.field = network, network.field
        network.roles[node_id] = None
        self.period = 0
        self.lives = 0  # More than one if it has revived
        self.routing_class: type | None = None
        self.reporting_truth: Callable[[], ReportingTruth | None] = lambda: None
        self.wakes_relays = False
        self._is_making_plug_in = False
        self.origin = FROM_PROTOCOL  # Of the frames that `send` is given
        self.protocol_class = network.protocol
        self.settings = settings
        self.timers: list[Callable[[], object]] = []
        self.accepted_bits = -1
        self.router: Any = None  # A Router, from the node's first reporting window on
        self.on_starting: Callable[[SimNode], None] | None = None
        self.on_leading: Callable[[SimNode], None] | None = None
        self.protocol: Protocol | None = None  # Made as the first period begins
        self._driver: Protocol | None = None  # The protocol, or the stage around it
        self.receive: Callable[[int, bytes], object] = lambda sender, payload: None
        self.receive_held: Callable[[memoryview], None] = lambda payloads: None
        self.event_log: EventWriter | None = None
        self.is_logging = False
        self.unsent, self.routing_unsent = UnsentFrames(node_id), UnsentFrames(node_id)
        self._begun_ns = 0
        self._clock_rate = 1.0
        self._mains_j = 0.0
        # These come from the application's attributes, as the first period begins.
        self.x = self.y = self.sensing_range_m = self.comm_range_m = math.nan
        self.period_s = self.decision_s = self.threshold_j = self.active_mw = math.nan
        self._counts, self._commons = counts, commons
        self._calls, self._describe = direct_calls(), ns3().peco.node.Describe
        self._calls.SetProtocolNetwork(node_id, network.number)

    def take_role(self, role: Role) -> None:
        self.network.roles[self.id] = role

    def _is_sink(self, member: int) -> bool:
        """A mains-powered node is one if it was named so, or was left out when sensors were named."""
        roles = self.network.roles
        if roles[member] == Role.SINK:
            return True
        if not self._describe(member).mainsPowered:
            return False
        if not facts_of(self.protocol_class, self.settings).runs_on_sink():
            return roles[member] is None and Role.SENSOR in roles.values()
        # The protocol needs one, so with nothing else to go by, any mains-powered node will do.
        if Role.SINK in roles.values():
            return False
        unnamed = (node for node, role in roles.items() if role is None)
        has_unnamed = any(self._describe(node).mainsPowered for node in unnamed)
        return roles[member] is None or not has_unnamed

    def _read_attributes(self) -> None:
        """Done as late as possible, since a script may change attributes after Install."""
        facts = self._describe(self.id)
        self.x, self.y = facts.x + facts.errorX, facts.y + facts.errorY
        self.position_error_m = facts.positionErrorM
        check_timing(facts.periodS, facts.decisionS, self.settings, facts.clockDriftPpm)
        self.sensing_range_m, self.comm_range_m = facts.sensingRangeM, facts.communicationRangeM
        self.period_s, self._clock_rate = facts.periodS, facts.clockRate
        self.decision_s = facts.decisionS - drift_allowance_s(facts.periodS, facts.clockDriftPpm)
        self.guard_s = Timing(facts.periodS, facts.decisionS, facts.clockDriftPpm).guard_s
        self.threshold_j, self.active_mw = facts.thresholdJ, facts.activeMw
        if facts.mainsPowered and not self._is_sink(self.id):
            self._mains_j = MAINS_J

    def truth(self) -> Truth:
        facts = self._describe(self.id)
        return Truth(
            Disk(facts.x, facts.y, facts.sensingRangeM),
            self.energy_j,
            facts.thresholdJ,
            Timing(facts.periodS, facts.decisionS, facts.clockDriftPpm),
            *(facts.listeningMw, facts.activeMw, facts.sleepMw),
            *(facts.radioListenMw, facts.radioOffMw, facts.mainsPowered),
            reporting=self.reporting_truth(),
            is_sink=self._is_sink(self.id),
            starts_late=facts.periodsBefore > 0,
            height_m=facts.z,
        )

    def shared(self, make: Callable[[], Shared], key: object = None) -> Shared:
        return self._commons.find(self.protocol_class, self.network.number, key, make)

    def sensor_ids(self) -> list[int]:
        return sorted(node for node in self.network.roles if not self._is_sink(node))

    def begin_period(self, period: int, has_moved: bool, was_dead: bool) -> None:
        is_new, self.period = not self.period or was_dead, period
        self.timers.clear()
        self._begun_ns = self._calls.NowNs()
        if has_moved:
            self.x, self.y = self._calls.GetX(self.id), self._calls.GetY(self.id)
        if is_new:  # A node that lost its power has lost its memory
            self.lives += 1
            self._read_attributes()
            with self.making_plug_in():
                self._make_protocol()
            if self.on_starting:
                self.on_starting(self)
        assert self._driver
        self.origin = FROM_PROTOCOL
        self._driver.start_period()

    @contextmanager
    def making_plug_in(self) -> Iterator[None]:
        """Meanwhile `listen_for` is refused, since its filter would last only one period."""
        self._is_making_plug_in = True
        try:
            yield
        finally:
            self._is_making_plug_in = False

    def _begin_relay_search(self) -> None:
        self.origin = FROM_RELAY_SEARCH

    def _make_protocol(self) -> None:
        if self.wakes_relays:
            stage = RelayStage(self, self.protocol_class, self.settings, self._begin_relay_search)
            self._driver, self.protocol = stage, stage.protocol
        else:
            self._driver = self.protocol = self.protocol_class(self, self.settings)
        self.receive = self._driver.receive

    def reach_deadline(self) -> None:
        assert self._driver
        self.record("deadline", "still deciding")
        self._driver.deadline()

    @property
    def elapsed_s(self) -> float:
        return float((self._calls.NowNs() - self._begun_ns) / 1e9 * self._clock_rate)

    @property
    def energy_j(self) -> Any:
        return self._calls.GetRemainingJ(self.id) or self._mains_j

    @property
    def status(self) -> Status:
        return _STATUSES[self._calls.GetStatus(self.id)]

    @property
    def neighbours_heard(self) -> Any:
        return self._calls.GetNeighboursHeard(self.id)

    def random(self) -> Any:
        return self._calls.Random(self.id)

    def send(
        self,
        payload: bytes,
        *,
        to: int | None = None,
        group: int | None = None,
        bits: int | None = None,
        range_m: float | None = None,
    ) -> None:
        if not isinstance(payload, bytes | bytearray) or len(payload) > MAX_PAYLOAD:
            raise ValueError(f"a payload must be bytes, and {MAX_PAYLOAD} of them at most")
        to, group = _address(to, "to"), _address(group, "group")
        bits = 8 * len(payload) if bits is None else _size(bits)
        range_m = _range(range_m)
        outcome = self._calls.Send(self.id, self.origin, bytes(payload), to, group, bits, range_m)
        if outcome == NO_SUCH_NODE:
            raise ValueError(f"there is no node {to} to send to")
        if outcome == RADIO_IS_OFF:
            self.unsent.add(self.period, _RADIO_OFF[self.status])

    def refuse_frame(self, payload: bytes, to: int | None, status: Status) -> None:
        """For a protocol that has decided on this status, while the radio is on for another use."""
        self.unsent.add(self.period, _RADIO_OFF[status])
        if self.is_logging and self.event_log:
            self.event_log.write_unsent(self.id, bytes(payload), to, _RADIO_OFF[status])

    def send_routing(
        self, payload: bytes, to: int | None, bits: int, range_m: float | None
    ) -> bool:
        """Returns False if the radio was off."""
        to = _address(to, "to")
        outcome = self._calls.Send(
            self.id, FROM_ROUTING, payload, to, EVERYONE, bits, _range(range_m)
        )
        if outcome == NO_SUCH_NODE:
            raise ValueError(f"there is no node {to} to send to")
        return bool(outcome == SEND_TAKEN)

    def join(self, group: int) -> None:
        self._calls.Join(self.id, _address(group, "group"))

    def listen_for(self, first_bytes: Iterable[int] | None) -> None:
        self.set_news(first_bytes, is_routing=False)

    def set_news(self, first_bytes: Iterable[int] | None, is_routing: bool) -> None:
        if self._is_making_plug_in:
            raise ValueError(
                "listen_for lasts one period, so call it in start_period, not __init__"
            )
        news = b"" if first_bytes is None else _first_bytes(first_bytes)
        self._calls.ListenFor(self.id, is_routing, first_bytes is None, news)

    def hold(self, kind: int, callback: Callable[[memoryview], None]) -> None:
        self.receive_held = callback
        self._calls.Hold(self.id, kind)

    def sift(self, kind: int) -> None:
        self._calls.Sift(self.id, kind)

    def send_after(self, delay_s: float, payload: bytes, group: int | None, bits: int) -> None:
        self._calls.SendAfter(self.id, delay_s, payload, EVERYONE if group is None else group, bits)

    def accept_only(self, bits: int) -> None:
        self.accepted_bits = _size(bits)

    def set_timer(self, delay_s: float, callback: Callable[[], object]) -> None:
        if not callable(callback):
            raise TypeError(
                f"set_timer needs a function to call later, not {callback!r}: write self.decide "
                "rather than self.decide(), or lambda: self.decide(x) to give it an argument"
            )
        if 0 <= delay_s < self.period_s:
            self._calls.SetTimer(self.id, float(delay_s), len(self.timers))
            self.timers.append(callback)
        elif not delay_s >= 0:
            raise ValueError(f"a timer's delay must be zero or more seconds, not {delay_s}")

    def set_status(self, status: Status) -> None:
        if type(status) is not Status:
            raise ValueError(f"a status must be a member of Status, not {status!r}")
        if not self._calls.SetStatus(self.id, status):
            raise ValueError(
                "after the deadline a node keeps its status for the rest of the period"
            )

    def follow(self, leader: int) -> None:
        self._calls.SetLeader(self.id, _address(leader, "leader"))
        if self.is_logging and self.status != Status.DEAD:
            self.record("leader", f"follows {leader}", int(leader))
        if leader == self.id and self.on_leading:
            self.on_leading(self)

    def count(self, event: str) -> None:
        if not event.isidentifier():
            raise ValueError(f"an event's name may have letters, digits and _, unlike {event!r}")
        if self.status != Status.DEAD:
            self._counts[self.id, event] += 1
            self.record("count", event)

    def log(self, *parts: object) -> None:
        if self.is_logging:
            self.record("log", " ".join(map(str, parts)))

    def record(self, event: str, text: str, peer: int | None = None) -> None:
        """Adds a row to the event log, if one shows this node now."""
        if self.is_logging and self.event_log:
            self.event_log.write(self.id, event, text, peer)

    def record_timer(self, token: int) -> None:
        callback: Any = self.timers[token]
        while isinstance(callback, partial):
            callback = callback.func
        self.record("timer", getattr(callback, "__qualname__", type(callback).__name__))


def _address(value: int | None, name: str) -> int:
    if value is None:
        return EVERYONE
    if not 0 <= value < EVERYONE:
        raise ValueError(f"{name} must be from 0 to {EVERYONE - 1}, not {value}")
    return int(value)


def _first_bytes(numbers: Iterable[int]) -> bytes:
    try:
        return bytes(iter(numbers))  # Without iter, a lone 3 would mean three zeros
    except (TypeError, ValueError):
        raise ValueError(
            f"listen_for takes numbers from 0 to 255, as in [1, 2], or None, but not {numbers!r}"
        ) from None


def _range(range_m: float | None) -> float:
    if range_m is None:
        return USUAL_RANGE
    if not 0 <= range_m <= _LONGEST_RANGE_M:
        raise ValueError(f"range_m must be from 0 to {_LONGEST_RANGE_M:g} metres, not {range_m}")
    return float(range_m)


def _size(bits: int) -> int:
    if not 0 <= bits < 2**31:
        raise ValueError(f"a size must be zero or more bits, not {bits}")
    return int(bits)

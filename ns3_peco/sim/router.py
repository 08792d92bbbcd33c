"""The RoutingNode that a routing is given, and the frames in which reports travel."""

import struct
from collections.abc import Callable, Iterable
from typing import Any

from ns3_peco.node.node import Shared, Sink
from ns3_peco.node.routing import (
    MAX_CONTROL_PAYLOAD,
    REPORT_HEADER_BYTES,
    InitialEnergy,
    Report,
    Routing,
    RoutingFacts,
    RoutingNode,
    Window,
)
from ns3_peco.sim.ledger import Ledger
from ns3_peco.sim.node import FREE_FRAME, SimNode
from ns3_peco.sim.runtime import runtime

# A control frame begins with a zero byte. A report begins with its hops so far plus 256, highest
# byte first, and then has its number.
_CONTROL = b"\0"
_REPORT = struct.Struct(">HI")
_FIRST_HOP = 256
_MOST_HOPS = 2**16 - _FIRST_HOP - 1


def describe_routing_frame(
    payload: bytes, describe_control: Callable[[bytes], tuple[str, str]]
) -> tuple[str, str]:
    if payload.startswith(_CONTROL):
        return describe_control(payload[len(_CONTROL) :])
    hops, number = _REPORT.unpack_from(payload)
    return "report", f"number {number}, hop {hops - _FIRST_HOP}"


class Router(RoutingNode):
    """It lasts until its node dies."""

    def __init__(
        self,
        node: SimNode,
        routing: type[Routing],
        facts: RoutingFacts,
        sink: Sink,
        window: Window,
        initial_energy: InitialEnergy,
        ledger: Ledger,
        network: int,
    ) -> None:
        self._network = network
        self._node, self._ledger, self._routing_class = node, ledger, routing
        self._runtime = runtime()
        self._calls = self._runtime.direct
        self.id, self.field, self.comm_range_m = node.id, node.field, node.comm_range_m
        self.period, self.x, self.y = ledger.period, node.x, node.y
        self.sink, self.window, self.initial_energy = sink, window, initial_energy
        self._report_frame_bytes = REPORT_HEADER_BYTES + window.report_bytes
        with_header = facts.bills_report_header
        self._report_bits = 8 * (self._report_frame_bytes if with_header else window.report_bytes)
        self.life = node.lives
        self.is_logging = node.is_logging
        self._is_open = False
        self._opened_s = 0.0
        self._held: set[int] = set()  # The reports that it has made, fused or received
        with node.making_plug_in():
            self.routing = routing(self, facts.settings)

    def open_window(self, ledger: Ledger) -> None:
        node = self._node
        self._ledger, self._held = ledger, set()
        self.period, self.x, self.y = ledger.period, node.x, node.y
        self.is_logging = node.is_logging
        self._is_open, self._opened_s = True, node.elapsed_s
        node.router = self
        self.set_radio(True)
        node.set_timer(self.window.length_s, self._close_window)
        self.routing.start_period()

    def make_report(self) -> Report:
        report = self._ledger.make(self.id, self._calls.NowNs())
        self._held.add(report.number)
        if self.is_logging:
            self._node.record("report", f"makes report {report.number}")
        return report

    def report(self) -> None:
        self.routing.route(self.make_report(), None)

    def _close_window(self) -> None:
        self.set_radio(False)
        self._is_open = False

    def receive_report(self, sender: int, payload: bytes) -> None:
        hops, number = _REPORT.unpack_from(payload)
        if number in self._held:  # A lost acknowledgement brings a report twice
            return
        self._held.add(number)
        report = Report(number, hops - _FIRST_HOP)
        if self.is_sink:
            self.deliver(report)
        else:
            self.routing.route(report, sender)

    def deliver(self, report: Report) -> None:
        """At the sink."""
        origins = self._ledger.deliver(report, self._calls.NowNs())
        for origin in origins if self.is_logging else ():
            self._node.record("delivered", f"data of {origin} in report {report.number}", origin)

    @property
    def elapsed_s(self) -> float:
        return self._node.elapsed_s - self._opened_s

    @property
    def energy_j(self) -> Any:
        return self._node.energy_j

    def random(self) -> Any:
        return self._calls.Random(self.id)

    def set_timer(self, delay_s: float, callback: Callable[[], object]) -> None:
        self._node.set_timer(delay_s, callback)

    def set_radio(self, is_on: bool) -> None:
        if self._is_open:
            self._calls.SetReporting(self.id, bool(is_on))

    def listen_for(self, first_bytes: Iterable[int] | None) -> None:
        self._node.set_news(first_bytes, is_routing=True)

    def send(self, payload: bytes, *, to: int | None = None, range_m: float | None = None) -> None:
        if not isinstance(payload, bytes | bytearray) or len(payload) > MAX_CONTROL_PAYLOAD:
            raise ValueError(f"a payload must be bytes, and {MAX_CONTROL_PAYLOAD} of them at most")
        frame = _CONTROL + payload
        bits = 8 * len(frame) if self.window.bills_control else FREE_FRAME
        if not self._node.send_routing(frame, to, bits, range_m):
            self._count_unsent()

    def send_report(
        self, report: Report, *, to: int | None = None, range_m: float | None = None
    ) -> None:
        self._check_held(report)
        if report.hops >= _MOST_HOPS:
            return
        if to is not None:
            self._ledger.delivery.next_hops[self.id] = to
        start = _REPORT.pack(_FIRST_HOP + report.hops + 1, report.number)
        frame = start.ljust(self._report_frame_bytes, b"\0")
        if not self._node.send_routing(frame, to, self._report_bits, range_m):
            self._count_unsent()

    def _count_unsent(self) -> None:
        if self._is_open:  # To run out of time is no mistake, and shows in what is delivered
            self._node.routing_unsent.add(self.period, "resting after set_radio(False)")

    def fuse(self, reports: Iterable[Report], *, into: Report | None = None) -> Report:
        billed = list(reports)
        parts = billed if into is None else [into, *billed]
        if not parts:
            raise ValueError("there are no reports to fuse")
        for part in parts:
            self._check_held(part)
        self._calls.ChargeFusing(self.id, 8 * self.window.report_bytes * len(billed))
        fused = self._ledger.fuse(parts)
        self._held.add(fused.number)
        if self.is_logging:
            numbers = ", ".join(str(part.number) for part in parts)
            self._node.record("fused", f"fuses {numbers} into report {fused.number}")
        return fused

    def _check_held(self, report: Report) -> None:
        if not isinstance(report, Report):
            raise ValueError(f"expected a Report, not {type(report).__name__}")
        if report.number not in self._held and not self._ledger.is_stale(report):
            raise ValueError("this node has neither made, fused nor received that report")

    def count(self, event: str) -> None:
        self._node.count(event)

    def log(self, *parts: object) -> None:
        self._node.log(*parts)

    def shared(self, make: Callable[[], Shared], key: object = None) -> Shared:
        return self._runtime.commons.find(self._routing_class, self._network, key, make)

"""Each period's window, in which the active nodes report to the sink."""

import statistics
from collections.abc import Sequence
from functools import partial
from typing import Any

from pydantic.alias_generators import to_camel

from ns3_peco.errors import InputError
from ns3_peco.metrics.samples import Delivery
from ns3_peco.node.guards import facts_of, stored_settings
from ns3_peco.node.node import Sink, Status
from ns3_peco.node.routing import (
    InitialEnergy,
    Report,
    Routing,
    RoutingSettings,
    StockRouting,
    Window,
)
from ns3_peco.node.timing import check_time_for_relays, check_window, relay_search_s
from ns3_peco.node.truth import ReportingTruth
from ns3_peco.routing.stock_frames import REPORT_NUMBER
from ns3_peco.scenario.energy import EnergyProfile
from ns3_peco.scenario.plan import reporting_truth
from ns3_peco.sim.ledger import Ledger
from ns3_peco.sim.membership import Role
from ns3_peco.sim.node import MAINS_J, SimNode
from ns3_peco.sim.router import Router
from ns3_peco.sim.runtime import runtime
from ns3_peco.sim.unsent import unsent_sentence
from ns3_peco.sim.waves import Timetable
from ns3_peco.sim.world import ROUTING_STREAMS

_WHOSE = "A routing's sensors and its sink"


class Reporting:
    """`nodes` is an ns.NodeContainer of the sensors and then the sink."""

    def __init__(
        self, routing: type[Routing], settings: RoutingSettings, window: Window, nodes: Any
    ) -> None:
        self._runtime = state = runtime()
        self.routing, self.facts, self.window = routing, facts_of(routing, settings), window
        self._nodes = [state.nodes[nodes.Get(index).GetId()] for index in range(nodes.GetN())]
        self.sensors: Sequence[SimNode] = self._nodes[:-1]
        self.sink = self._nodes[-1]
        self.name = routing.__name__
        self._routers: dict[int, Router] = {}
        self._ledger = Ledger(0, 1, self._sink_place())
        self._network = state.networks.new_number()
        self._timetable: Timetable | None = None
        self._sink_z_m = 0.0
        self._initial_energies: dict[int, InitialEnergy] = {}
        self._stock = None
        if issubclass(routing, StockRouting):
            token = state.register(self._take_from_stock)
            self._stock = state.native.StockRouting.Install(
                nodes, routing.stack, token, ROUTING_STREAMS
            )
        self._enrol(self._nodes)
        # Attributes and start times may still change until the simulation runs.
        state.schedule_ns(0, self._plan_first_window)

    def add(self, sensors: list[SimNode]) -> None:
        """A later wave, which reports to the same sink."""
        self._nodes[-1:-1] = sensors
        self.sensors = self._nodes[:-1]
        self._enrol(sensors)
        if self._timetable:
            self._runtime.schedule_ns(0, partial(self._admit, sensors))

    def delivery_in(self, period: int) -> Delivery:
        """What became of the reports of the period that is ending."""
        is_known = self._ledger.period == period
        return self._ledger.delivery if is_known else Delivery(self._sink_place())

    def instances(self) -> list[Routing]:
        return [router.routing for router in self._routers.values()]

    def unsent_sentence(self) -> str | None:
        return unsent_sentence(self.name, (node.routing_unsent for node in self._nodes))

    def settings(self) -> dict[str, Any]:
        """Under a scenario's names."""
        assert self.sink.sink
        height = {"sink_z_m": self._sink_z_m} if self._sink_z_m else {}
        return height | {
            "routing": self.name,
            "routing_options": stored_settings(self.routing, self.facts.settings),
            "wake_relays": self.sink.wakes_relays,
            "sink_x_m": self.sink.sink.x,
            "sink_y_m": self.sink.sink.y,
            "routing_setup_s": self.window.set_up_s,
            "report_window_s": self.window.reporting_s,
            "report_interval_s": self.window.interval_s,
            "report_bytes": self.window.report_bytes,
            "control_frames": "billed" if self.window.bills_control else "free",
        }

    def _sink_place(self) -> tuple[float, float, float]:
        facts = self._runtime.native.node.Describe(self.sink.id)
        return facts.x, facts.y, facts.z

    def _enrol(self, nodes: list[SimNode]) -> None:
        for node in nodes:
            node.take_role(Role.SINK if node is self.sink else Role.SENSOR)
            self._runtime.direct.SetRoutingNetwork(node.id, self._network)
        self._tell_of_sink(nodes)

    def _tell_of_sink(self, nodes: list[SimNode]) -> None:
        x, y, self._sink_z_m = self._sink_place()
        sink = Sink(self.sink.id, x, y)
        for node in nodes:
            node.sink, node.routing_class = sink, self.routing
            node.reporting_truth = partial(self._truth_of, node.id)

    def _truth_of(self, node: int) -> ReportingTruth:
        own = self._runtime.native.SensorApplication.Of(node).GetSettings()
        powers = {name: getattr(own, to_camel(name)) for name in EnergyProfile.model_fields}
        profile, range_m = EnergyProfile.model_construct(**powers), own.communicationRangeM
        x, y, z = self._sink_place()
        truth = reporting_truth((x, y), range_m, self.window, self.facts, profile)
        return truth._replace(sink_height_m=z)

    def _plan_first_window(self) -> None:
        state = self._runtime
        *sensors, sink = (state.native.node.Describe(node.id) for node in self._nodes)
        timetable = self._timetable = Timetable.of(sensors)
        try:
            timetable.check(self.sink.id, sink, _WHOSE)
            if sink.startNs > timetable.start_ns:
                raise InputError("A routing's sink must not start after its first sensors.")
        except InputError as error:
            advice = "RoutingHelper.Install returns the sink's application, for you to set."
            raise InputError(f"{error} {advice}") from None
        check_window(self.window, self.facts, self.name, timetable.period_s, timetable.decision_s)
        self._admit(self._nodes)
        deadline_ns = timetable.start_ns + round(timetable.decision_s * 1e9)
        state.schedule_ns(deadline_ns + 1 - state.direct.NowNs(), self._open_window)

    def _admit(self, newcomers: list[SimNode]) -> None:
        """Once their attributes and start times are settled."""
        assert self._timetable
        facts = {node.id: self._runtime.native.node.Describe(node.id) for node in self._nodes}
        for node in newcomers:
            self._timetable.check(node.id, facts[node.id], _WHOSE)
            if node is not self.sink and facts[node.id].startNs < self._timetable.start_ns:
                raise InputError(f"Node {node.id} would start before its routing's first period.")
        if self.sink.wakes_relays:
            self._check_time_for_relays(list(facts.values()))
        self._tell_of_sink(newcomers)
        self._note_initial_energies(newcomers, {n for n, own in facts.items() if own.mainsPowered})

    def _check_time_for_relays(self, facts: Sequence[Any]) -> None:
        searches_s = set()
        for node, own in zip(self._nodes, facts, strict=True):
            period_s, drift_ppm = own.periodS, own.clockDriftPpm
            search_s = relay_search_s(node.field, own.communicationRangeM, period_s, drift_ppm)
            check_time_for_relays(period_s, own.decisionS, node.settings, drift_ppm, search_s)
            searches_s.add(search_s)
        if len(searches_s) > 1:
            raise InputError(
                "With wake_relays the sensors and the sink must share their Field, "
                "CommunicationRangeM and ClockDriftPpm."
            )

    def _note_initial_energies(self, newcomers: list[SimNode], on_mains: set[int]) -> None:
        """A mains-powered sensor counts as the fullest of the others."""
        joules = {node: known.own_j for node, known in self._initial_energies.items()}
        joules |= {node.id: node.energy_j for node in newcomers}
        batteries = [joules[n.id] for n in self.sensors if n.id in joules and n.id not in on_mains]
        mean_j, most_j = statistics.fmean(batteries or [MAINS_J]), max(batteries or [MAINS_J])
        for node in newcomers:
            own_j = most_j if node.id in on_mains and node is not self.sink else joules[node.id]
            self._initial_energies[node.id] = InitialEnergy(own_j, mean_j, most_j)

    def _open_window(self) -> None:
        assert self._timetable
        last = self._ledger
        self._ledger = Ledger(last.period + 1, last.next_number, self._sink_place())
        self._runtime.schedule_ns(self._timetable.period_ns, self._open_window)
        for node in self._nodes:
            if node.status == Status.ACTIVE:
                try:
                    self._open_on(node)
                except Exception as error:
                    self._runtime.fail(error, node)
        if self._stock:
            self._stock.OpenWindow()

    def _open_on(self, node: SimNode) -> None:
        router = self._routers.get(node.id)
        if router is None or router.life != node.lives:
            assert node.sink
            router = self._routers[node.id] = Router(
                node,
                self.routing,
                self.facts,
                node.sink,
                self.window,
                self._initial_energies[node.id],
                self._ledger,
                self._network,
            )
        router.open_window(self._ledger)
        if node is self.sink:
            return
        report = partial(self._give_to_stock, router) if self._stock else router.report
        at_s = node.random() * self.window.interval_s
        while at_s < self.window.reporting_s:
            node.set_timer(self.window.set_up_s + at_s, report)
            at_s += self.window.interval_s

    def _give_to_stock(self, router: Router) -> None:
        assert self._stock
        start = REPORT_NUMBER.pack(router.make_report().number)
        self._stock.SendToSink(router.id, start.ljust(self.window.report_bytes, b"\0"))

    def _take_from_stock(self, hops: int, size: int, _: int) -> None:
        (number,) = REPORT_NUMBER.unpack_from(self._runtime.shared_bytes(size))
        self._routers[self.sink.id].deliver(Report(number, hops))

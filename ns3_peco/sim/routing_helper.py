"""The helper that gives an ns-3 script's sensors a sink, and reports for it."""

from typing import Any

from ns3_peco.errors import InputError
from ns3_peco.node.guards import facts_of, settings_of
from ns3_peco.node.routing import Routing, StockRouting, Window
from ns3_peco.routing.registry import ROUTINGS, find_routing
from ns3_peco.scenario.model import ScenarioModel
from ns3_peco.settings import validated
from ns3_peco.sim.helpers import ProtocolHelper
from ns3_peco.sim.hooks import as_container, node_ids
from ns3_peco.sim.native import ns3
from ns3_peco.sim.node import SimNode
from ns3_peco.sim.reporting import Reporting
from ns3_peco.sim.runtime import runtime
from ns3_peco.sim.sink import SinkProtocol

SCENARIO_SETTINGS = (
    "wake_relays",
    "routing_setup_s",
    "report_window_s",
    "report_interval_s",
    "report_bytes",
    "control_frames",
)


class RoutingHelper:
    """Installs any routing, named as for `peco run --routing` or given as a class.

    The keywords are the routing's own settings, or a table of them as `routing_options`, and a
    scenario's wake_relays, routing_setup_s, report_window_s, report_interval_s, report_bytes and
    control_frames.
    """

    def __init__(self, routing: str | type[Routing], **settings: Any) -> None:
        self._routing = find_routing(ROUTINGS.name_of(routing))
        names = settings.keys() & {*SCENARIO_SETTINGS, "routing_options"}
        given = validated(ScenarioModel, {name: settings.pop(name) for name in names})
        self._settings = settings_of(self._routing, given.routing_options | settings)
        self._wakes_relays = given.wake_relays
        facts = facts_of(self._routing, self._settings)
        self._window = Window(
            set_up_s=facts.set_up_s() if given.routing_setup_s is None else given.routing_setup_s,
            reporting_s=given.report_window_s,
            drain_s=facts.drain_s(),
            interval_s=given.report_interval_s,
            report_bytes=given.report_bytes,
            bills_control=given.control_frames == "billed",
        )

    def Install(self, apps: Any, sink: Any) -> Any:
        """Takes the applications that a protocol's helper returned, and the sink's node or name.

        The sink needs a position and a radio. Unless it runs a protocol already, it gets a
        mains-powered application, which is returned in an ns.ApplicationContainer. To add later
        sensors to a routing, install it on them with the same sink.
        """
        ns, state = ns3(), runtime()
        sensors, sink = [state.nodes[node] for node in node_ids(apps)], as_container(sink)
        _check_sensors(sensors, sink)
        if running := next((r for r in state.reportings if r.sink.id == sink.Get(0).GetId()), None):
            self._add_to(running, sensors)
            return ns.ApplicationContainer()
        _check_sink(sink.Get(0).GetId())
        nodes = ns.NodeContainer()
        for index in range(apps.GetN()):
            nodes.Add(apps.Get(index).GetNode())
        nodes.Add(sink)
        if issubclass(self._routing, StockRouting):
            refusal = state.native.StockRouting.WhyUnavailable(self._routing.stack, nodes)
            if str(refusal):
                raise InputError(str(refusal))
        has_application = sink.Get(0).GetId() in state.nodes
        added = ns.ApplicationContainer() if has_application else _install_sink(sensors[0], sink)
        for node in (*sensors, state.nodes[sink.Get(0).GetId()]):
            node.wakes_relays = self._wakes_relays
        state.reportings.append(Reporting(self._routing, self._settings, self._window, nodes))
        return added

    def _add_to(self, running: Reporting, sensors: list[SimNode]) -> None:
        sink = running.sink
        theirs = running.routing, running.facts.settings, running.window, sink.wakes_relays
        if theirs != (self._routing, self._settings, self._window, self._wakes_relays):
            raise InputError(
                f"Node {sink.id} has a routing already. To add sensors to it, give the same routing "
                "and settings."
            )
        if issubclass(self._routing, StockRouting):
            raise InputError(
                f"{self._routing.stack} takes all its sensors in one Install. Install the later ones "
                "at the start too, and delay them with Start."
            )
        for node in sensors:
            node.wakes_relays = self._wakes_relays
        running.add(sensors)


def _check_sensors(sensors: list[SimNode], sink: Any) -> None:
    if sink.GetN() != 1:
        raise InputError(f"A routing has one sink, not {sink.GetN()}.")
    if len(set(sensors)) < len(sensors):
        raise InputError("The container holds an application twice.")
    for node in sensors:
        if node.id == sink.Get(0).GetId():
            raise InputError(f"Node {node.id} cannot be both the sink and one of its sensors.")
        _check_is_free(node)


def _check_sink(sink: int) -> None:
    state = runtime()
    if sink in state.nodes:
        if not state.native.node.Describe(sink).mainsPowered:
            raise InputError(f"The sink, node {sink}, runs a protocol without MainsPowered.")
        _check_is_free(state.nodes[sink])


def _check_is_free(node: SimNode) -> None:
    if node.sink:
        raise InputError(f"Node {node.id} has a routing already.")
    if node.period:
        raise InputError("A routing must be installed before its applications start.")


def _install_sink(sensor: SimNode, sink: Any) -> Any:
    facts = runtime().native.node.Describe(sensor.id)
    helper = ProtocolHelper(SinkProtocol, sensor.field)
    helper.SetAttribute("MainsPowered", True)
    helper.SetAttribute("Period", facts.periodS)
    helper.SetAttribute("DecisionTime", facts.decisionS)
    helper.SetAttribute("ClockDriftPpm", facts.clockDriftPpm)  # For the same guard time
    helper.SetAttribute("CommunicationRangeM", facts.communicationRangeM)
    helper.SetAttribute("PathLossExponent", facts.pathLossExponent)
    return helper.Install(sink)

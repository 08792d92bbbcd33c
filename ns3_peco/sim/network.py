"""A scenario's nodes, link, protocol and failures, built in ns-3."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ns3_peco import limits
from ns3_peco.node.node import Status
from ns3_peco.scenario.deployment import Deployment
from ns3_peco.scenario.parts import RegionFailure
from ns3_peco.scenario.resolved import Resolved
from ns3_peco.scenario.scenario import Scenario
from ns3_peco.sim.helpers import ProtocolHelper, set_attributes
from ns3_peco.sim.native import ns3
from ns3_peco.sim.node import SimNode
from ns3_peco.sim.obstacle_loss import obstacle_loss
from ns3_peco.sim.routing_helper import SCENARIO_SETTINGS, RoutingHelper
from ns3_peco.sim.runtime import runtime
from ns3_peco.sim.scripting import camel_case
from ns3_peco.sim.sink import SinkProtocol
from ns3_peco.sim.world import LINK_STREAMS, PROTOCOL_STREAMS, make_sensors


class Built(NamedTuple):
    nodes: Any  # The sensors, and last the sink if there is one
    apps: Any  # The sensors' only
    sink: Any = None  # A container of one node


def build(resolved: Resolved) -> Built:
    ns, native, scenario = ns3(), runtime().native, resolved.scenario
    runtime().is_checked = True
    sensors = make_sensors(resolved)
    sink = ns.NodeContainer()
    if resolved.sink:
        native.AddNode(sink, *resolved.sink, -1)
    nodes = ns.NodeContainer()
    nodes.Add(sensors)
    nodes.Add(sink)
    native.InstallLink(nodes, scenario.link, channel_config(scenario), LINK_STREAMS)
    apps = install_protocol(resolved, sensors, sink)
    if scenario.routing:
        given = {name: getattr(scenario, name) for name in SCENARIO_SETTINGS}
        helper = RoutingHelper(scenario.routing, routing_options=scenario.routing_options, **given)
        helper.Install(apps, sink)
    return Built(nodes, apps, sink if resolved.sink else None)


def channel_config(scenario: Scenario) -> Any:
    native = runtime().native
    config = native.ChannelConfig()
    config.rangeM, config.frameLoss = scenario.comm_range_m, scenario.frame_loss
    if scenario.channel != "disk":
        config.pathLossExponent = scenario.path_loss_exponent
        config.shadowingDb = scenario.shadowing_db
        config.nakagamiM = scenario.nakagami_m if scenario.channel == "nakagami" else 0
        power = scenario.tx_power_dbm
        config.txPowerDbm = (
            native.PowerForRangeDbm(scenario.link, config) if power is None else power
        )
    if scenario.obstacle_loss_db:
        config.SetObstacles(obstacle_loss(scenario.field, scenario.obstacle_loss_db))
    return config


def install_protocol(resolved: Resolved, sensors: Any, sink: Any) -> Any:
    scenario, deployment = resolved.scenario, resolved.deployment
    in_common = {
        "Period": scenario.period_s,
        "DecisionTime": scenario.decision_s,
        "CommunicationRangeM": scenario.comm_range_m,
        # A disk has no signal strength: a chosen range only changes its radius.
        "PathLossExponent": 0 if scenario.channel == "disk" else scenario.path_loss_exponent,
    }
    helper = ProtocolHelper(
        scenario.protocol, scenario.field, energy=scenario.energy, **scenario.options
    )
    sink_helper = ProtocolHelper(SinkProtocol, scenario.field)
    if resolved.sink_runs_protocol:
        sink_helper = ProtocolHelper(scenario.protocol, scenario.field, **scenario.options)
    if resolved.sink_runs_protocol or scenario.wake_relays:
        # So that it waits out the same guard time as the sensors.
        sink_helper.SetAttribute("ClockDriftPpm", scenario.clock_drift_ppm)
    sink_helper.SetAttribute("MainsPowered", True)
    for name, value in in_common.items():
        helper.SetAttribute(name, value)
        sink_helper.SetAttribute(name, value)
    helper.SetAttribute("BillEveryFrame", scenario.billing == "every-frame")
    helper.SetAttribute("PositionErrorM", scenario.position_error_m)
    helper.SetAttribute("ClockDriftPpm", scenario.clock_drift_ppm)
    helper.SetAttribute("Revive", scenario.revive)
    apps = helper.Install(sensors)
    sink_helper.Install(sink)
    helper.AssignStreams(sink, PROTOCOL_STREAMS + helper.AssignStreams(sensors, PROTOCOL_STREAMS))

    own = {camel_case(name): values for name, values in deployment.powers_mw.items()}
    own |= {"SensingRangeM": deployment.sensing_range_m, "EnergyThresholdJ": deployment.threshold_j}
    for node in range(scenario.nodes):
        set_attributes(node, {name: values[node] for name, values in own.items()})
        runtime().nodes[node].failures_per_node_hour = scenario.failures_per_node_hour
    for node in np.flatnonzero(deployment.start_period > 1).tolist():
        runtime().simulation.StartAfterPeriods(node, int(deployment.start_period[node]) - 1)
    _plan_failures(scenario, deployment)
    return apps


def _plan_failures(scenario: Scenario, deployment: Deployment) -> None:
    state = runtime()

    def fail(node: SimNode) -> None:
        node.count("failure")
        node.set_status(Status.DEAD)

    def fail_if_due(leader: SimNode) -> None:
        subregion = scenario.field.subregion_of(leader.x, leader.y)
        for failure in scenario.fail_leaders:
            if failure.period == leader.period and failure.subregion in (None, subregion):
                fail(leader)

    def fail_within(region: RegionFailure) -> None:
        for node in range(scenario.nodes):
            now = state.native.node.Describe(node)
            is_deployed = now.startNs <= state.direct.NowNs()
            if is_deployed and np.hypot(now.x - region.x_m, now.y - region.y_m) <= region.radius_m:
                fail(state.nodes[node])

    def plan(at_s: float, failure: Callable[[], None]) -> None:
        state.schedule_ns(max(1, round(at_s * 1e9)), failure)  # Not before the nodes have started

    for node in np.flatnonzero(deployment.fails_at_s < limits.SIMULATED_S).tolist():
        plan(deployment.fails_at_s[node], partial(fail, state.nodes[node]))
    for region in scenario.fail_regions:
        plan(region.at_s, partial(fail_within, region))
    if scenario.fail_leaders:
        for node in range(scenario.nodes):
            state.nodes[node].on_leading = fail_if_due

"""A scenario's nodes in ns-3: their places and movements, batteries and harvesters."""

import tempfile
from pathlib import Path
from typing import Any

from ns3_peco.scenario.deployment import Deployment
from ns3_peco.scenario.derive import capacity_j, node_numbers
from ns3_peco.scenario.scenario import Scenario
from ns3_peco.sim.native import ns3
from ns3_peco.sim.runtime import runtime

# Far apart, so that a part's random streams do not depend on how many another uses.
PROTOCOL_STREAMS, LINK_STREAMS, ROUTING_STREAMS, MOBILITY_STREAMS = range(0, 4_000_000, 1_000_000)


def make_sensors(scenario: Scenario, deployment: Deployment) -> Any:
    native, sensors, config = runtime().native, ns3().NodeContainer(), _node_config(scenario)
    for x, y, energy in zip(deployment.x, deployment.y, deployment.energy_j, strict=True):
        native.AddNode(sensors, x, y, energy, config)
    if scenario.mobility == "ns2":
        with tempfile.TemporaryDirectory() as scratch:
            scene = Path(scratch, "scene")
            scene.write_text(_scene(scenario, deployment))
            native.FollowScene(str(scene))
    if steps := scenario.harvest_trace or [(0, scenario.harvest_mw)] * bool(scenario.harvest_mw):
        if steps[0][0] > 0:
            steps = [(0, 0), *steps]
        times_s, watts = [float(t) for t, _ in steps], [mw / 1e3 for _, mw in steps]
        native.AddHarvesters(sensors, times_s, watts, scenario.harvest_repeat_s or 0)
    return sensors


def _node_config(scenario: Scenario) -> Any:
    config, field = runtime().native.NodeConfig(), scenario.field
    config.battery, config.volts = scenario.battery, scenario.battery_v
    config.capacityJ = capacity_j(scenario) or scenario.energy_max_j
    config.mobility, config.mobilityStream = scenario.mobility, MOBILITY_STREAMS
    config.xMin, config.xMax = field.x, field.x + field.width
    config.yMin, config.yMax = field.y, field.y + field.height
    config.speedMin, config.speedMax = scenario.speed_min_m_s, scenario.speed_max_m_s
    config.pauseS = scenario.pause_s
    return config


def _scene(scenario: Scenario, deployment: Deployment) -> str:
    """Written afresh, since ns-3's reader skips in silence any line that it cannot parse."""
    lines = [
        f"$node_({node}) set {axis}_ {value:.12f}"
        for axis, values in (("X", deployment.x), ("Y", deployment.y))
        for node, value in enumerate(values)
    ]
    moves = sorted(scenario.movements, key=lambda move: move.at_s)
    numbers = node_numbers(scenario, [move.node for move in moves], "movements")
    lines += [
        f'$ns_ at {move.at_s:.9f} "$node_({node}) setdest '
        f'{move.x_m:.12f} {move.y_m:.12f} {move.speed_m_s:.12f}"'
        for node, move in zip(numbers, moves, strict=True)
    ]
    return "\n".join([*lines, ""])

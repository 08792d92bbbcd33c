"""Each stock mobility model, against positions that the test reads for itself."""

import numpy as np
import pytest
from stock import FIELD, PLACES
from support import active_in

from ns3_peco import AlwaysOnHelper, Field, PecoHelper, Protocol, ProtocolHelper, schedule

BOUNDS = "0|12|0|6"
SLOW = "ns3::UniformRandomVariable[Min=0.002|Max=0.01]"


def each(script, nodes, name):
    kind = getattr(script.ns, f"{name}MobilityModel")
    return [nodes.Get(index).GetObject[kind]() for index in range(nodes.GetN())]


def plain(name, **attributes):
    def make(script):
        values = [
            part for key, text in attributes.items() for part in (key, script.ns.StringValue(text))
        ]
        return script.nodes(PLACES, name, *values)

    return make


def drifting(script):
    nodes = script.nodes(PLACES, "ConstantVelocity")
    for index, model in enumerate(each(script, nodes, "ConstantVelocity")):
        model.SetVelocity(script.ns.Vector(0.0004 * index, 0.001, 0))
    return nodes


def accelerating(script):
    ns, nodes = script.ns, script.nodes(PLACES, "ConstantAcceleration")
    for model in each(script, nodes, "ConstantAcceleration"):
        model.SetVelocityAndAcceleration(ns.Vector(0, 0, 0), ns.Vector(4e-7, 0, 0))
    return nodes


def waypoints(script):
    ns, nodes = script.ns, script.nodes(PLACES, "Waypoint")
    for model, (x, y) in zip(each(script, nodes, "Waypoint"), PLACES, strict=True):
        model.AddWaypoint(ns.Waypoint(ns.Seconds(0), ns.Vector(x, y, 0)))
        model.AddWaypoint(ns.Waypoint(ns.Seconds(5000), ns.Vector(x / 4, 1, 0)))
    return nodes


def random_waypoint(script):
    ns, goals = script.ns, script.ns.CreateObject[script.ns.RandomRectanglePositionAllocator]()
    for axis, size in (("X", 12), ("Y", 6)):
        goals.SetAttribute(axis, ns.StringValue(f"ns3::UniformRandomVariable[Min=0|Max={size}]"))
    return script.nodes(
        PLACES,
        "RandomWaypoint",
        "Speed",
        ns.StringValue(SLOW),
        "PositionAllocator",
        ns.PointerValue(goals),
    )


def hierarchical(script):
    ns, nodes, mobility = script.ns, script.ns.NodeContainer(), script.ns.MobilityHelper()
    nodes.Create(len(PLACES))
    carrier = ns.CreateObject[ns.ConstantVelocityMobilityModel]()
    carrier.SetVelocity(ns.Vector(0.002, 0, 0))
    mobility.PushReferenceMobilityModel(carrier)
    mobility.SetPositionAllocator("ns3::GridPositionAllocator")
    mobility.Install(nodes)
    return nodes


def jumping(script):
    nodes = script.nodes()
    for index, model in enumerate(each(script, nodes, "ConstantPosition")):
        schedule(1005 + 500 * index, model.SetPosition, script.ns.Vector(index - 4, 0, 0))
    return nodes


MODELS = {
    "ConstantPosition": plain("ConstantPosition"),
    "ConstantPosition, moved by the script": jumping,
    "ConstantVelocity": drifting,
    "ConstantAcceleration": accelerating,
    "Waypoint": waypoints,
    "RandomWaypoint": random_waypoint,
    "SteadyStateRandomWaypoint": plain("SteadyStateRandomWaypoint", MinX="0", MaxX="12", MinY="0", MaxY="6"),
    "RandomWalk2d": plain("RandomWalk2d", Bounds=BOUNDS, Speed=SLOW),
    "RandomWalk2dOutdoor": plain("RandomWalk2dOutdoor", Bounds=BOUNDS, Speed=SLOW),
    "RandomDirection2d": plain("RandomDirection2d", Bounds=BOUNDS, Speed=SLOW),
    "GaussMarkov": plain("GaussMarkov", Bounds=f"{BOUNDS}|0|0", TimeStep="100s", MeanVelocity=SLOW,
                         NormalVelocity="ns3::NormalRandomVariable[Mean=0|Variance=0.000001]"),
    "Hierarchical": hierarchical,
    "GeocentricConstantPosition": plain("GeocentricConstantPosition"),
}  # fmt: skip


def covered_pct(places, radius):
    x, y = np.meshgrid(np.arange(25) / 2, np.arange(13) / 2)
    return 100 * np.any([np.hypot(x - a, y - b) <= radius + 1e-9 for a, b in places], axis=0).mean()


@pytest.mark.parametrize("name", MODELS)
def test_coverage_follows_the_model(script, name):
    nodes, seen = MODELS[name](script), {}
    script.radios(nodes)
    script.batteries(nodes)
    models = each(script, nodes, "")

    def look(key):
        seen[key] = np.array([(p.x, p.y) for p in (model.GetPosition() for model in models)])

    for period in (1, 2):
        schedule(3600 * (period - 1) + 30, look, period)
        for step in range(30):
            schedule(3600 * (period - 1) + 30 + 119 * (step + 0.5), look, (period, step))
    helper = PecoHelper(FIELD)
    helper.SetAttribute("SensingRangeM", 2.5)
    result = script.record(helper.Install(nodes), 7200, position_step_s=119)
    for period in (1, 2):
        active = sorted(active_in(result, period))
        expected = np.mean([covered_pct(seen[period, step][active], 2.5) for step in range(30)])
        assert result.periods["coverage_pct"][period - 1] == pytest.approx(expected)
    if name.endswith("ConstantPosition"):
        assert "x_m" not in result.schedule and "position_step_s" not in result.summary
    else:
        assert result.schedule[["x_m", "y_m"]].to_numpy() == pytest.approx(
            np.vstack([seen[1], seen[2]])
        )
        assert result.summary["position_step_s"] == pytest.approx(119)


def moving(script, places, velocities):
    nodes = script.nodes(places, "ConstantVelocity")
    for model, (x, y) in zip(each(script, nodes, "ConstantVelocity"), velocities, strict=True):
        model.SetVelocity(script.ns.Vector(x, y, 0))
    script.radios(nodes)
    script.batteries(nodes)
    return nodes


def test_a_node_that_crosses_from_outside_covers_its_closed_form(script):
    # Each point of a strip 2 m high is covered while a chord of the disk passes over it.
    nodes = moving(script, [(-10, 1)], [(0.01, 0)])
    result = script.record(AlwaysOnHelper(Field(10, 2)).Install(nodes), 3600)
    chord_m = np.mean([2 * np.sqrt(25 - gap**2) for gap in (-1, 0, 1)])
    assert result.periods["coverage_pct"][0] == pytest.approx(100 * chord_m / 0.01 / 3570, abs=0.2)
    assert result.periods["end_coverage_pct"][0] == 0


def test_a_link_that_breaks_only_in_the_middle_of_a_period_is_seen(script):
    nodes = moving(script, [(2, 3), (4, 3)], [(0, 0), (0, 0)])
    runner = each(script, nodes, "ConstantVelocity")[1]
    for at_s, speed in ((4000, 0.1), (4200, -0.1), (4400, 0)):
        schedule(at_s, runner.SetVelocity, script.ns.Vector(speed, 0, 0))
    result = script.record(AlwaysOnHelper(FIELD).Install(nodes), 3 * 3600)
    assert list(result.periods["connected"]) == [True, False, True]


def test_a_protocol_sees_where_it_is_each_period(script):
    seen = []

    class Looks(Protocol):
        def start_period(self):
            seen.append(self.node.x)

    script.record(
        ProtocolHelper(Looks, FIELD).Install(moving(script, [(1, 1)], [(0.001, 0)])), 10_000
    )
    assert seen == pytest.approx([1, 4.6, 8.2])


@pytest.mark.parametrize("protocol", ["peco", "dilco", "gaf", "desk", "peco-plus"])
def test_moved_nodes_decide_as_if_they_had_always_been_there(script, protocol):
    """Two clusters merge in one subregion, and then one of the nodes goes to the other."""
    near = [(3, 3), (3.2, 3), (3, 3.2), (22, 3), (22.2, 3)]
    nodes = script.sensors(near, kind="simple")
    models, vector = each(script, nodes, "ConstantPosition"), script.ns.Vector
    for index in (3, 4):
        schedule(3000, models[index].SetPosition, vector(3.1, 3 + index / 50, 0))
    schedule(6000, models[0].SetPosition, vector(20, 3, 0))
    result = script.record(ProtocolHelper(protocol, Field(25, 6)).Install(nodes), 3 * 3600)
    if protocol in ("peco", "dilco", "peco-plus"):
        assert list(result.periods["subregions_electing"]) == [2, 1, 2]
        assert list(result.periods["subregions_agreed"]) == [2, 1, 2]
    assert 0 in active_in(result, 3) and len(active_in(result, 3)) >= 2
    assert 0 < len(active_in(result, 2)) < 5

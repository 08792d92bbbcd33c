"""Coverage under each definition, recomputed from the schedule with none of the package's geometry."""

import itertools
import math

import numpy as np
import pytest
import shapely
from support import active_in, small

from ns3_peco import Scenario, run

ELL = [(0, 0), (24, 0), (24, 6), (12, 6), (12, 12), (0, 12)]
HOLE = [(3.5, 3.5), (6.5, 3.5), (6.5, 6.5), (3.5, 6.5)]
WALLS = [
    [(8.3, 0), (8.6, 0), (8.6, 8.2), (8.3, 8.2)],
    [(14.2, 2.4), (19.7, 3.3), (16.1, 5.6)],
    [(1.2, 9.3), (6.4, 9.3), (6.4, 11.1), (6.1, 11.1), (6.1, 9.6), (1.2, 9.6)],
]
RNG = np.random.default_rng(5)
TARGETS = [(x, y, w) for (x, y), w in zip(RNG.random((40, 2)) * (8, 9), RNG.integers(1, 9, 40), strict=True)]  # fmt: skip
ELFES = {"sensing_model": "elfes", "certain_range_m": 2, "decay_per_m": 0.4}
CASES = {
    "level": {"coverage_level": 2},
    "targets": {"targets": TARGETS},
    "outline": {"outline": [ELL, HOLE]},
    "obstacles": {"obstacles": WALLS},
    "elfes": ELFES,
    "elfes twice": ELFES | {"coverage_level": 2, "detection_threshold": 0.3},
    "all": ELFES | {"outline": ELL, "obstacles": WALLS, "targets": TARGETS, "position_error_m": 1},
}


def recomputed(settings, sensors):
    if "targets" in settings:
        points = settings["targets"]
    else:
        points = [(x, y, 1) for x in range(25) for y in range(13)]
    rings = settings.get("outline", [(0, 0), (24, 0), (24, 12), (0, 12)])
    outline = shapely.Polygon(rings[0], rings[1:]) if len(rings) == 2 else shapely.Polygon(rings)
    walls = [shapely.Polygon(wall) for wall in settings.get("obstacles", [])]
    level, covered, total = settings.get("coverage_level", 1), 0, 0
    for x, y, weight in points:
        point = shapely.Point(x, y)
        if not outline.covers(point) or any(wall.contains(point) for wall in walls):
            continue
        chances = []
        for sensor in sensors:
            distance = math.dist(sensor, (x, y))
            if distance <= 5 and not any(
                shapely.LineString([sensor, (x, y)]).relate_pattern(w, "T********") for w in walls
            ):
                chances += [math.exp(-0.4 * max(0, distance - 2)) if ELFES.items() <= settings.items() else 1]  # fmt: skip
        too_few = sum(
            math.prod(c if i in chosen else 1 - c for i, c in enumerate(chances))
            for count in range(level)
            for chosen in itertools.combinations(range(len(chances)), count)
        )
        total += weight
        covered += weight * (1 - too_few >= settings.get("detection_threshold", 0.9))
    return 100 * covered / total


def life(protocol, settings, **more):
    return run(small(protocol=protocol, link="ideal", field="24x12", **settings, **more))


def places(result, nodes):
    return result.nodes.loc[sorted(nodes), ["x_m", "y_m"]].to_numpy().tolist()


@pytest.mark.parametrize("case", CASES)
def test_coverage_is_that_of_the_schedule(case):
    result = life("random", CASES[case], periods=2, probability=0.15)
    expected = [recomputed(CASES[case], places(result, active_in(result, p))) for p in (1, 2)]
    assert result.periods["coverage_pct"].tolist() == pytest.approx(expected)
    assert 0 < min(expected) < 100


def test_moving_sensors_are_measured_by_the_same_definition():
    start, settings = [(2, 2), (5, 7), (20, 9)], {"obstacles": WALLS} | ELFES
    moves = [{"node": 0, "at_s": 0, "x_m": 6, "y_m": 1, "speed_m_s": 0.01}]
    result = life(
        "random", settings, nodes=None, positions=start, movements=moves, periods=1, probability=1
    )
    at_end = result.periods["end_coverage_pct"][0]
    assert at_end == pytest.approx(recomputed(settings, [(6, 1), *start[1:]]))
    assert at_end != pytest.approx(recomputed(settings, start))


def test_a_death_in_a_period_takes_a_point_below_its_level():
    twins = {"nodes": None, "positions": [(5, 5), (5, 5)], "probability": 1, "periods": 1}
    failure = [{"node": 0, "at_s": 30 + 3570 / 4}]
    result = life("random", {"coverage_level": 2, "targets": [(6, 6)]}, fail_nodes=failure, **twins)
    assert result.periods["coverage_pct"][0] == pytest.approx(25)


@pytest.mark.parametrize("protocol", ["dilco", "peco-plus"])
@pytest.mark.parametrize("case", ["level", "targets", "outline", "obstacles", "elfes"])
def test_dilco_and_peco_plus_schedule_for_what_is_measured(protocol, case):
    result = life(protocol, CASES[case], periods=1, nodes=80, deployment="even")
    assert recomputed(CASES[case], places(result, active_in(result, 1))) > 92
    assert result.periods["active_pct"][0] < (20 if case == "targets" else 65)
    assert not any("ignores" in note for note in result.summary["notes"])


def test_peco_wakes_a_sensor_on_each_side_of_a_wall():
    pair = {"nodes": None, "positions": [(11.5, 6), (12.5, 6)], "subregions": "1x1", "periods": 1}
    pair |= {"alpha": 0.3, "beta": 0.7}
    wall = [[(11.9, 0), (12.1, 0), (12.1, 12), (11.9, 12)]]
    assert len(active_in(life("peco", {}, **pair), 1)) == 1
    assert active_in(life("peco", {"obstacles": wall}, **pair), 1) == {0, 1}


def test_peco_treats_an_outline_as_it_treats_the_edge_of_the_field():
    box, nodes = [(0, 0), (24, 0), (24, 12), (0, 12)], life("peco", {}, periods=1).nodes
    common = {"positions": nodes[["x_m", "y_m"]].to_numpy().tolist(), "nodes": None, "periods": 1}
    common |= {"subregions": "1x1", "link": "ideal", "solver": "greedy"}
    by_edge = active_in(run(small(field="24x12", **common)), 1)
    assert active_in(run(small(field="44x32-10-10", outline=box, **common)), 1) == by_edge
    assert active_in(run(small(field="44x32-10-10", **common)), 1) != by_edge


@pytest.mark.parametrize("deployment", ["uniform", "even", "grid", "clustered"])
def test_nodes_are_placed_on_open_ground(deployment):
    settings = {"outline": [ELL, HOLE], "obstacles": WALLS}
    result = life("random", settings, deployment=deployment, nodes=150, periods=1)
    ground = shapely.Polygon(ELL, [HOLE]) - shapely.union_all([shapely.Polygon(w) for w in WALLS])
    assert len(result.nodes) == 150
    assert shapely.covers(ground, shapely.points(places(result, range(150)))).all()


@pytest.mark.parametrize(
    ("protocol", "settings", "words"),
    [
        ("peco", {"level": 2}, "coverage_level = 1, but Peco schedules for level = 2"),
        ("desk", {"coverage_level": 2}, "coverage_level = 2, but Desk schedules for level = 1"),
        ("gaf", {"obstacles": WALLS}, "obstacles, which Gaf ignores"),
        ("peco-multi", {"targets": TARGETS}, "targets, which PecoMulti ignores"),
    ],
)
def test_a_protocol_that_aims_at_something_else_gets_a_note(protocol, settings, words):
    assert words in " ".join(life(protocol, settings, periods=1).summary["notes"])


def test_targets_that_nobody_can_cover_are_named_and_still_count():
    lone = {"nodes": None, "positions": [(7, 4)], "probability": 1, "periods": 1}
    settings = {"targets": [(6, 4, 2), (10, 4), (23, 11)], "obstacles": WALLS}
    result = life("random", settings, **lone)
    assert "targets: 1 at (10, 4), 2 at (23, 11)." in " ".join(result.summary["notes"])
    assert (result.periods["coverage_pct"][0], result.lifetime(100)) == (50, 0)


def test_the_target_lifetime_is_that_of_the_poorest_target():
    # From 36 J or more a node lasts a period of 35 J: three periods from 110 J, and five from 180.
    sites = [{"x_m": 2, "y_m": 2, "energy_j": 110}, {"x_m": 20, "y_m": 2, "energy_j": 180}]
    targets = {"targets": [(2, 3, 0.1), (20, 3, 0.7), (21, 3, 0.1)]}
    result = run(Scenario(protocol="always-on", positions=sites, **targets))
    assert (result.lifetime(100), result.lifetime(80)) == (3, 5)

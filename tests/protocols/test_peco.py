from collections import Counter

import numpy as np
import pytest
from support import active_in, python, small

from ns3_peco import Field, Scenario, Status, run
from ns3_peco.coverage.field import Disk
from ns3_peco.coverage.perimeter import coverage_intervals
from ns3_peco.optimize.program import Program
from ns3_peco.optimize.solvers import solve

ONE_CELL = {"field": "24x6", "subregions": "1x1", "link": "ideal"}


def leaders_in(result, period):
    return list(result.schedule.query("period == @period")["leader"])


@pytest.mark.parametrize("preset", ["as-written", "published"])
def test_on_the_ideal_link_the_schedule_is_the_central_optimum(preset):
    result = run(small(preset=preset, link="ideal"))
    border = Field(25, 12.5) if preset == "as-written" else None
    schedule = result.schedule.merge(result.nodes)
    checked = 0
    for _, rows in schedule[schedule["period"] <= 5].groupby(["period", "subregion"]):
        live = (rows["status"] != "dead").to_numpy()
        if rows["leader"].nunique() == 1:
            disks = [Disk(x, y, 5) for x, y in zip(rows["x_m"], rows["y_m"], strict=True)]
            a = coverage_intervals(disks, border).covered_by[:, live]
            best = solve(Program.build(a, 0.6, 0.4), "exhaustive").active
            assert list(rows["status"][live] == "active") == list(best)
            checked += not live.all()
    assert checked  # Some with dead sensors, whose perimeters still count


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_on_the_ideal_link_every_subregion_agrees_in_every_period(seed):
    result = run(
        Scenario(seed=seed, link="ideal", solver="exhaustive", energy_min_j=60, energy_max_j=130)
    )
    assert result.summary["died_out"]
    assert result.summary["leader_agreement_pct"] == 100
    assert result.summary["no_verdict_count"] == result.summary["frames_lost"] == 0


def test_on_lr_wpan_leaders_agree_and_coverage_survives_a_fifth_of_frames_lost():
    scenario = Scenario(preset="published", periods=14, solver="exhaustive")
    clean, lossy = run(scenario).summary, run(scenario.replace(frame_loss=0.2)).summary
    assert clean["frames_lost"] > 0
    assert clean["leader_agreement_pct"] >= 99
    assert clean["early_coverage_pct"] == pytest.approx(98.76, abs=1.5)
    assert clean["early_active_pct"] == pytest.approx(20.16, abs=2.5)
    assert lossy["early_coverage_pct"] >= clean["early_coverage_pct"] - 1


def test_without_repair_loss_shows_as_disagreement_and_missed_verdicts():
    result = run(small(frame_loss=0.4, repair_rounds=0, periods=3))
    assert result.summary["leader_agreement_pct"] < 90
    assert result.summary["no_verdict_count"] > 0


@pytest.mark.parametrize(
    ("sites", "leader"),
    [
        ([(1, 900), (9, 500), (17, 900)], 1),  # Most neighbours
        ([(1, 600), (3, 700), (5, 650)], 1),  # Then most energy
        ([(1, 600), (3, 600), (5, 600)], 2),  # Then the highest id
    ],
)
def test_election_criteria(sites, leader):
    positions = [{"x_m": x, "y_m": 3, "energy_j": joules} for x, joules in sites]
    # Free messages, so that the first exchange leaves equal energies equal.
    result = run(Scenario(positions=positions, periods=1, energy={"bit_mj": 0}, **ONE_CELL))
    assert leaders_in(result, 1) == [leader] * 3


def test_a_chain_of_three_hops_agrees_and_one_hop_is_not_enough():
    chain = Scenario(positions=[(0, 3), (8, 3), (16, 3), (24, 3)], periods=2, **ONE_CELL)
    result = run(chain)
    assert len(set(leaders_in(result, 1))) == 1
    assert result.summary["no_verdict_count"] == 0
    assert run(chain.replace(max_hops=1)).summary["leader_agreement_pct"] == 0


def test_a_subregion_that_falls_apart_has_a_leader_in_each_part():
    result = run(Scenario(positions=[(0, 3), (1, 3), (23, 3), (24, 3)], periods=1, **ONE_CELL))
    assert len(set(leaders_in(result, 1))) == 2
    assert result.summary["leader_agreement_pct"] == 100


def test_an_unchanged_cover_is_reused_without_computing():
    periods = run(Scenario(positions=[(1, 3), (9, 3), (17, 3)], periods=3, **ONE_CELL)).periods
    assert list(periods["solved_program_count"]) == [1, 0, 0]
    assert list(periods["reused_cover_count"]) == [0, 1, 1]
    assert list(periods["computation_j"] > 1e-9) == [True, False, False]


def test_a_leader_and_a_member_pass_through_the_papers_statuses(traced):
    _, events = traced(Scenario(positions=[(1, 3), (9, 3), (17, 3)], periods=1, **ONE_CELL))
    seen = {node: [e[4] for e in events if e[1:3] == ("Status", node)] for node in (0, 1)}
    assert seen[0][1:-1] == [Status.COMMUNICATION, Status.LISTENING]
    assert seen[1][1:-1] == [Status.COMMUNICATION, Status.COMPUTATION, Status.COMMUNICATION]
    assert {seen[0][-1], seen[1][-1]} <= {Status.ACTIVE, Status.SLEEP}


def test_the_level_and_a_zones_weights_reach_the_leaders_program():
    base = Scenario(nodes=14, field="12.5x6.25", link="ideal", periods=1, outside_arcs="keep")
    zone = {"x_min_m": -9, "y_min_m": -9, "x_max_m": 4, "y_max_m": 30, "alpha": 5, "beta": 0.1}
    plain = run(base)
    intervals = coverage_intervals(
        [Disk(x, y, 5) for x, y in plain.nodes[["x_m", "y_m"]].to_numpy()]
    )
    west = intervals.x <= 4
    for changes, weights in (
        ({"level": 2}, (0.6, 0.4, 2)),
        ({"zones": [zone]}, (np.where(west, 5, 0.6), np.where(west, 0.1, 0.4))),
    ):
        best = solve(Program.build(intervals.covered_by, *weights), "exhaustive").active
        assert active_in(run(base.replace(**changes)), 1) == set(np.flatnonzero(best))
        assert set(np.flatnonzero(best)) != active_in(plain, 1)


def test_every_exact_solver_gives_the_same_life():
    lives = [run(small(solver=name)).schedule for name in ("scip", "exhaustive", "highs", "glpk")]
    assert all(life.equals(lives[0]) for life in lives)


def test_measured_compute_time_is_billed():
    result = run(small(compute_time="measured", periods=1))
    assert 0 < result.periods["computation_j"][0] <= 4 * 26.83e-3 * 30


def test_a_crowd_finishes_and_counts_past_255_neighbours(traced):
    random = np.random.default_rng(0)
    crowd = [(12.6 + 3 * a, 3 * b) for a, b in random.random((100, 2))]
    # Node 0 hears 258 others, and the richer node 1 only 99: a counter of one byte would elect it.
    far = [(21.5 + a, 3 * b) for a, b in random.random((157, 2))]
    positions = [{"x_m": 12.4, "y_m": 1, "energy_j": 500}, {"x_m": 2.45, "y_m": 1, "energy_j": 700}]
    positions += [(x - 0.2, y) for x, y in far] + crowd
    scenario = Scenario(
        positions=positions, field="25x6", subregions="2x1", link="ideal", periods=1, solver="greedy",
        protocol="dilco", primary_points=5,
    )  # fmt: skip
    _, events = traced(scenario)
    assert Counter(e[3] for e in events if e[1] == "Leader" and e[2] < 2) == {0: 2}


def test_a_subregion_of_100_finishes_and_records_the_solvers_limit():
    scenario = Scenario(nodes=100, field="12.5x6.25", periods=1, solver_work_limit=10**6)
    result = run(scenario)
    assert result.summary["solver_fallback_count"] == 1
    assert "work limit" in result.summary["notes"][0]
    assert result.summary["leader_agreement_pct"] == 100
    assert result.periods["coverage_pct"][0] > 85


def test_no_leader_is_timed_while_the_solver_loads():
    code = """
import sys
from ns3_peco import Scenario, run
from ns3_peco.protocols.peco import Peco
class Watched(Peco):
    def plan(self):
        print("cvxpy" in sys.modules)
        return super().plan()
run(Scenario(protocol=Watched, nodes=12, field="12x6", periods=1, compute_time="measured"))
"""
    done = python(code)
    assert done.stdout == "True\n", done.stderr

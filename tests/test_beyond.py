"""Several periods at once, the bound, and peco-plus."""

import itertools

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from support import active_in, small

from ns3_peco import Field, Scenario, lifetime_bound, run
from ns3_peco.coverage.field import Disk
from ns3_peco.coverage.perimeter import coverage_intervals
from ns3_peco.optimize.program import Program
from ns3_peco.optimize.several_periods import solve_periods
from ns3_peco.protocols.registry import BUILT_IN
from ns3_peco.scenario.deployment import deploy


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("level", [1, 2])
def test_the_plan_for_three_periods_equals_brute_force(seed, level):
    random = np.random.default_rng(seed)
    disks = [Disk(x, y, 5) for x, y in random.random((5, 2)) * (12.5, 6.25)]
    a = coverage_intervals(disks, Field(50, 25)).covered_by
    budgets = random.integers(1, 3, 5)
    subsets = np.array(list(itertools.product((0, 1), repeat=5)))

    def tenths(active):
        excess = a @ active.astype(int) - level
        return int(np.where(excess < 0, -6 * excess, 4 * excess).sum())

    costs = np.array([tenths(subset) for subset in subsets])
    plans = np.array(list(itertools.combinations_with_replacement(range(32), 3)))
    affordable = (subsets[plans].sum(axis=1) <= budgets).all(axis=1)
    program = Program.build(a, 0.6, 0.4, level)
    plan = solve_periods(program, budgets, 3, "scip", 10**9)
    assert sum(map(tenths, plan.active)) == costs[plans].sum(axis=1)[affordable].min()
    for solver in ("scip", "greedy"):
        assert (
            solve_periods(program, budgets, 3, solver, 10**9).active.sum(axis=0) <= budgets
        ).all()


def test_one_exchange_serves_the_whole_plan_within_budgets():
    result = run(small(protocol="peco-multi", plan_periods=3, link="ideal", periods=6))
    assert list(result.periods["frames_sent"] > 0) == [True, False, False] * 2
    used = sum(result.nodes["node"].isin(active_in(result, period)) for period in (1, 2, 3))
    assert (used <= result.nodes["initial_energy_j"] // 36).all()
    assert active_in(result, 1) != active_in(result, 3)


def test_a_plan_of_one_period_is_peco():
    assert run(small(protocol="peco-multi", plan_periods=1)).schedule.equals(run(small()).schedule)


def exact_lifetime(scenario, level):
    """The best of all schedules: an integer program with a column for every sufficient subset."""
    network = deploy(scenario)
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(13.0), np.arange(9.0)))
    covers = np.hypot(x[:, None] - network.x, y[:, None] - network.y) <= network.sensing_range_m
    subsets = np.array(list(itertools.product((0, 1), repeat=scenario.nodes)))
    sufficient = subsets[100 * (subsets @ covers.T > 0).mean(axis=1) > level]
    if not len(sufficient):
        return 0
    budgets = (network.energy_j - 36) // (9.72e-3 * 3570 + 0.02e-3 * 30) + 1
    ones = np.ones(len(sufficient))
    return round(
        -milp(-ones, constraints=LinearConstraint(sufficient.T, ub=budgets), integrality=ones).fun
    )


@pytest.mark.parametrize("level", [50, 80, 95])
def test_the_bound_against_exact_optima_of_tiny_networks(level):
    slack = []
    for seed in range(8):
        scenario = Scenario(
            nodes=9,
            field="12x8",
            seed=seed,
            energy_min_j=40,
            energy_max_j=300,
            sensing_range_spread=0.1 * (seed % 3),
        )
        exact = exact_lifetime(scenario, level)
        counting, tight = (lifetime_bound(scenario, level, rounds=rounds) for rounds in (0, 60))
        assert exact <= tight <= counting
        assert tight <= exact + 1
        slack.append(counting - tight)
    assert any(slack)


def test_a_lone_sensor_meets_its_bound():
    scenario = Scenario(
        protocol="always-on", positions=[{"x_m": 2, "y_m": 2, "energy_j": 600}], field="4x4"
    )
    assert (
        run(scenario).lifetime(95)
        == lifetime_bound(scenario)
        == lifetime_bound(scenario, 100)
        == 17
    )


@pytest.mark.parametrize("protocol", list(BUILT_IN))
def test_no_protocol_beats_the_bound(protocol):
    scenario = small(protocol=protocol, link="ideal", power_spread=0.3)
    result = run(scenario)
    for level in (50, 95):
        assert result.lifetime(level) <= lifetime_bound(scenario, level)


def test_plus_outlives_the_papers_protocols():
    scenario = Scenario(
        preset="published", link="ideal", energy_min_j=150, energy_max_j=210, seed=201
    )
    lives = {
        name: run(scenario.replace(protocol=name, periods=30)).lifetime(95)
        for name in ("peco-plus", "peco", "dilco", "gaf")
    }
    assert lives.pop("peco-plus") > 1.3 * max(lives.values())


def test_plus_holds_whatever_target_it_is_given_with_fewer_sensors_for_less():
    runs = {
        target: run(
            Scenario(protocol="peco-plus", target_pct=target, preset="published", periods=10)
        )
        for target in (80, 99)
    }
    for target, result in runs.items():
        assert result.periods["coverage_pct"].min() > target
    assert runs[80].periods["active_pct"].iloc[-1] < 0.75 * runs[99].periods["active_pct"].iloc[-1]


def test_plus_works_on_a_field_wider_than_its_horizon():
    scenario = Scenario(
        protocol="peco-plus",
        preset="published",
        nodes=300,
        field="150x12.5",
        link="ideal",
        periods=3,
    )
    periods = run(scenario).periods
    assert periods["coverage_pct"].min() > 95
    assert periods["active_pct"].max() < 17

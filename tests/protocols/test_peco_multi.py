import itertools

import numpy as np
import pytest
from support import active_in, small

from ns3_peco import Field, run
from ns3_peco.coverage.field import Disk
from ns3_peco.coverage.perimeter import coverage_intervals
from ns3_peco.optimize.program import Program
from ns3_peco.optimize.several_periods import solve_periods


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

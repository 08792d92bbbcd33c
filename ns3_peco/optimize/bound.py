"""Upper bounds on how many periods any schedule can keep enough points covered.

A schedule picks a set of sensors for each period. Each set must cover a weight of `needed`, and sensor j
can be in `budgets[j]` sets at most.
"""

import numpy as np

from ns3_peco.coverage.field import Ints
from ns3_peco.coverage.grid import Grid


def counting_bound(grid: Grid, budgets: Ints, needed: float) -> int:
    """In T periods a point is covered at most min(c, T) times, where c is its capacity.

    Those counts, weighted, must add up to `needed` times T. Their sum over T never rises with T, so
    bisection finds the last T at which they do.
    """
    values, group = np.unique(_capacities(grid, budgets), return_inverse=True)
    weights = np.bincount(group, grid.points.weights)
    possible, impossible = 0, int(values @ weights / needed) + 2
    while impossible - possible > 1:
        periods = (possible + impossible) // 2
        if np.minimum(values, periods) @ weights >= needed * periods:
            possible = periods
        else:
            impossible = periods
    return possible


def _capacities(grid: Grid, budgets: Ints) -> Ints:
    """For each point, the most periods in which it could be covered."""
    level, capacity = grid.field.coverage_level, np.zeros(grid.size, np.int64)
    for points, budget in zip(grid.points_of, budgets, strict=True):
        capacity[points] += budget
    capacity = capacity // level * (grid.depth(budgets > 0) >= level)
    if grid.field.sensing_model == "disk":
        return capacity
    # The chances of missing multiply, so their logarithms must add up to the threshold's.
    missing, shares = 1 - grid.field.detection_threshold + 1e-9, np.zeros(grid.size)
    for points, chance, budget in zip(grid.points_of, grid.chances_of, budgets, strict=True):
        assert chance is not None
        shares[points] += budget * np.log(np.maximum(1 - chance, missing)) / np.log(missing)
    return np.minimum(capacity, (shares + 1e-6).astype(np.int64))

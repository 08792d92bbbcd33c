"""Upper bounds on how many periods any schedule can keep enough points covered.

A schedule picks a set of sensors for each period. Each set must cover `needed` points, and sensor j
can be in `budgets[j]` sets at most.
"""

import numpy as np

from ns3_peco.coverage.field import Ints
from ns3_peco.coverage.grid import Grid


def counting_bound(grid: Grid, budgets: Ints, needed: int) -> int:
    """In T periods a point is covered at most min(c, T) times, where c sums its sensors' budgets.

    Those counts must add up to `needed` times T. Their sum over T never rises with T, so bisection
    finds the last T at which they do.
    """
    capacity = np.zeros(grid.size, np.int64)
    for points, budget in zip(grid.points_of, budgets, strict=True):
        capacity[points] += budget
    values, counts = np.unique(capacity, return_counts=True)
    possible, impossible = 0, int(values @ counts) // needed + 1
    while impossible - possible > 1:
        periods = (possible + impossible) // 2
        if int(np.minimum(values, periods) @ counts) >= needed * periods:
            possible = periods
        else:
            impossible = periods
    return possible

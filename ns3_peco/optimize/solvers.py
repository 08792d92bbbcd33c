"""One way in to every solver."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ns3_peco.errors import suggest
from ns3_peco.optimize.exhaustive import is_small, solve_exhaustively
from ns3_peco.optimize.greedy import solve_greedily
from ns3_peco.optimize.program import Program, Solution

EASY_SENSORS = 8
OWN_SOLVERS = ("scip", "exhaustive", "greedy")
WORK_LIMIT = 100_000_000  # Simplex iterations times the program's nonzeros

_call: Callable[..., Any] = operator.call  # See solving_through


def known_solver(name: str) -> str:
    """The solver's name in lower case, or a ValueError that lists those installed."""
    name = name.strip().lower()
    if name in OWN_SOLVERS:
        return name
    from ns3_peco.optimize.mip import installed_solvers  # CVXPY takes a second to import

    names = list(dict.fromkeys([*OWN_SOLVERS, *installed_solvers()]))
    name = "glpk_mi" if name == "glpk" else name
    if name not in names:
        raise ValueError(f"should be one of {', '.join(names)}.{suggest(name, names)}")
    return name


def load_solver(solver: str) -> None:
    """Imports now what the solver's first hard program would."""
    if solver != "greedy":
        import_module("ns3_peco.optimize.mip")


def solve(program: Program, solver: str = "scip", work_limit: int = WORK_LIMIT) -> Solution:
    if solver == "greedy":
        return Solution(solve_greedily(program), "heuristic")
    if not len(program.rows):  # Nothing to cover, and CVXPY takes no empty constraint
        return Solution(solve_greedily(program), "optimal")
    # Setting up a solver takes a hundred times as long as trying these few subsets.
    is_easy = program.sensors <= EASY_SENSORS and work_limit >= WORK_LIMIT
    if (solver == "exhaustive" or (solver == "scip" and is_easy)) and is_small(program):
        return Solution(solve_exhaustively(program), "optimal")
    solver = "scip" if solver == "exhaustive" else solver
    # With under two iterations a sensor SCIP finds no cover, and loading the program takes seconds.
    is_hopeless = solver == "scip" and work_limit < 2 * program.sensors * int(program.rows.sum())
    found = None if is_hopeless else _call(_solve_with_cvxpy, program, solver, work_limit)
    if found is not None and found.outcome == "optimal":
        return found
    # A solver that stops early may hold nothing better than "all asleep".
    greedy = solve_greedily(program)
    if found is None or program.rank(greedy) < program.rank(found.active):
        return Solution(greedy, "fallback")
    return found


@contextmanager
def solving_through(call: Callable[..., Any]) -> Iterator[None]:
    """Meanwhile, what needs CVXPY is run as `call(function, *arguments)`, perhaps in another process."""
    global _call
    _call = call
    try:
        yield
    finally:
        _call = operator.call


def _solve_with_cvxpy(program: Program, solver: str, work_limit: int) -> Solution | None:
    from ns3_peco.optimize.mip import solve_mip

    return solve_mip(program, solver, work_limit)

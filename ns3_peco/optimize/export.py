"""A program as an LP or MPS file, for any other solver."""

import contextlib
import io
from pathlib import Path

from pyscipopt import Model, quicksum

from ns3_peco.optimize.program import Program


def write_program(program: Program, sensors: list[int], path: Path) -> None:
    """The format follows the path's suffix. The objective's value is the paper's; ties are left open."""
    model = Model(path.stem)
    model.hideOutput()
    prices, penalties = (program.unit * costs for costs in (program.price, program.penalty))
    active = [
        model.addVar(f"X_{s}", "B", obj=round(p, 6)) for s, p in zip(sensors, prices, strict=True)
    ]
    for number, (row, penalty) in enumerate(zip(program.rows, penalties, strict=True)):
        shortfall = model.addVar(f"M_{number}", obj=round(penalty, 6))
        depth = quicksum(active[column] for column in row.nonzero()[0])
        model.addCons(depth + shortfall >= program.level, f"cover_{number}")
    # As a variable, since readers disagree on a constant in the objective.
    one = model.addVar("constant", obj=round(program.unit * program.constant, 6))
    model.addCons(one == 1, "fix_constant")
    with contextlib.redirect_stdout(io.StringIO()):
        model.writeProblem(str(path))
    # Minimising is the default in MPS, and GLPK refuses the section that says so.
    path.write_text(path.read_text().replace("OBJSENSE\n  MIN\n", ""))

"""What `peco run` gives to other processes, so that it need not wait for Matplotlib or CVXPY."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ns3_peco.cli.side_process import side_process
from ns3_peco.node.round.leader_round import RoundSettings
from ns3_peco.optimize.solvers import EASY_SENSORS, solving_through
from ns3_peco.results.result import Result, write_figure, write_tables
from ns3_peco.scenario.plug_ins import protocol_facts
from ns3_peco.scenario.scenario import Scenario


@contextmanager
def result_writer() -> Iterator[Callable[[Result, Path, bool], None]]:
    """Yields a stand-in for `write_result`."""
    with side_process("ns3_peco.figures.run_figure") as painter:

        def write(result: Result, folder: Path, labels: bool) -> None:
            wait_for_figure = painter.begin(write_figure, result, folder, labels)
            write_tables(result, folder)
            wait_for_figure()

        yield write


@contextmanager
def solving_aside(scenario: Scenario) -> Iterator[None]:
    if not _gains_from_solving_aside(scenario):
        yield
        return
    with side_process("ns3_peco.optimize.mip") as solver, solving_through(solver.call):
        yield


def _gains_from_solving_aside(scenario: Scenario) -> bool:
    facts = protocol_facts(scenario)
    calls_scip = facts.solver() == "scip" and scenario.nodes > EASY_SENSORS
    # A leader must not be billed for the way to the other process and back.
    is_timed = (
        isinstance(facts.settings, RoundSettings) and facts.settings.compute_time == "measured"
    )
    return calls_scip and not is_timed

"""Watching the programs that a run's leaders solve."""

from collections.abc import Callable
from pathlib import Path

from ns3_peco.errors import InputError
from ns3_peco.files.writing import make_folder
from ns3_peco.node.round.covering import CoveringRound
from ns3_peco.protocols.registry import find_protocol
from ns3_peco.scenario.scenario import Scenario
from ns3_peco.sim.node import SimNode
from ns3_peco.sim.runtime import runtime


def watch_programs(callback: Callable[[CoveringRound], None]) -> None:
    """Calls back with each leader that is about to solve."""

    def attach(node: SimNode) -> None:
        if isinstance(protocol := node.protocol, CoveringRound):
            protocol.on_solving = lambda: callback(protocol)

    for node in runtime().nodes.values():
        node.on_starting = attach


def export_programs(scenario: Scenario, folder: Path, suffix: str) -> None:
    from ns3_peco.optimize.export import write_program

    if suffix not in ("lp", "mps"):
        raise InputError(f"Programs are written as lp or mps, not '{suffix}'.")
    if not getattr(find_protocol(scenario.protocol), "is_one_program", False):
        raise InputError(f"{scenario.protocol} has no single covering program to export.")
    if folder.exists():
        raise InputError(f"{folder} already exists. Choose another name.")
    make_folder(folder)

    def write(leader: CoveringRound) -> None:
        name = f"period{leader.node.period}-subregion{leader.exchange.group}-leader{leader.node.id}"
        write_program(
            leader.program(), sorted(leader.exchange.members), folder / f"{name}.{suffix}"
        )

    watch_programs(write)

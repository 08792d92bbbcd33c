"""What a result must say of its protocol: what it aimed at, and what it paid no heed to."""

import pandas as pd

from ns3_peco.coverage.field import Field
from ns3_peco.metrics.lifetimes import exceeds
from ns3_peco.metrics.summary import COVERAGE_NOTE
from ns3_peco.protocols.peco_plus.cells import cells_of
from ns3_peco.protocols.peco_plus.protocol import PlusSettings
from ns3_peco.protocols.registry import find_protocol
from ns3_peco.sim.node import SimNode

_IGNORED = {
    "peco": ("targets", "sensing_model"),  # And so peco-multi, its subclass
    "desk": ("targets", "outline", "obstacles", "sensing_model"),
    "random": ("coverage_level", "targets", "outline", "obstacles", "sensing_model"),
    "gaf": ("coverage_level", "targets", "outline", "obstacles", "sensing_model"),
}


def what_it_ignores(node: SimNode) -> list[str]:
    given, name, notes = node.field.coverage_settings(), node.protocol_class.__name__, []
    for protocol, settings in _IGNORED.items():
        ignored = ", ".join(setting for setting in settings if setting in given)
        if ignored and issubclass(node.protocol_class, find_protocol(protocol)):
            notes.append(f"{COVERAGE_NOTE} with the {ignored}, which {name} ignores by design.")
    level = getattr(node.settings, "level", node.field.coverage_level)
    if level != node.field.coverage_level:
        notes.append(
            f"{COVERAGE_NOTE} at coverage_level = {node.field.coverage_level}, but {name} schedules "
            f"for level = {level}."
        )
    return notes


def electing_field(node: SimNode) -> Field:
    return cells_of(node.field) if isinstance(node.settings, PlusSettings) else node.field


def count_missed_targets(node: SimNode, periods: pd.DataFrame) -> list[str]:
    """Adds a column, from the recorder's view and not the leaders'. Returns notes."""
    if not isinstance(node.settings, PlusSettings):
        return []
    notes, target = [], node.settings.target_pct
    missed = periods["target_missed_count"] = (~exceeds(periods, target)).astype(int)
    if missed.any():
        notes.append(
            f"Coverage missed the target of {target:g} % in {missed.sum()} of {len(missed)} "
            f"periods, first in period {missed.argmax() + 1}."
        )
    if (cells := electing_field(node).subregions) != node.field.subregions and cells:
        notes.append(
            "peco-plus needs subregions of about 2.5 by 1.25 sensing ranges, so it elected its "
            "leaders in {} x {} cells of its own.".format(*cells)
        )
    return notes

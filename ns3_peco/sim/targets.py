"""What a result must say of a protocol that aims at a coverage, and keeps cells of its own."""

import pandas as pd

from ns3_peco.coverage.field import Field
from ns3_peco.metrics.lifetimes import exceeds
from ns3_peco.protocols.peco_plus.cells import cells_of
from ns3_peco.protocols.peco_plus.protocol import PlusSettings
from ns3_peco.sim.node import SimNode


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

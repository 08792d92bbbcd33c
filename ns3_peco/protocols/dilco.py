"""DiLCO: PeCO's round, with a program that covers primary points."""

from typing import Literal

from ns3_peco.coverage.field import Field
from ns3_peco.coverage.points import covered_by, primary_points
from ns3_peco.node.round.covering import CoveringRound, Rows, RowSource
from ns3_peco.node.round.directory import Sensors
from ns3_peco.node.round.leader_round import RoundSettings


class DilcoSettings(RoundSettings):
    primary_points: Literal[5, 9, 13] = 13
    """How many points stand for each sensor's disk."""


def point_rows(sensors: Sensors, subregion: Field, each: int) -> Rows:
    disks = [disk for _, disk in sensors]
    x, y = primary_points(disks, each)
    inside = subregion.contains(x, y)
    rows = covered_by(x[inside], y[inside], disks)
    return Rows(rows, alpha=len(rows) ** 2, beta=1, level=1)


class Dilco(CoveringRound):
    """Each subregion's leader covers its sensors' primary points."""

    Settings = DilcoSettings

    def row_source(self) -> RowSource:
        exchange, each = self.exchange, self.settings.primary_points
        return RowSource(point_rows, (exchange.directory.sensors, exchange.area, each))

"""DiLCO's primary points, and which disks cover a set of points."""

from collections.abc import Sequence

import numpy as np

from ns3_peco.coverage.field import TOLERANCE_M, Bools, Disk, Floats

_H = np.sqrt(2) / 2
# In units of the sensing range. The first 5 or 9 are the smaller models.
_OFFSETS = np.array(
    [
        *[(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)],
        *[(_H, _H), (_H, -_H), (-_H, _H), (-_H, -_H)],
        *[(_H, 0), (-_H, 0), (0, _H), (0, -_H)],
    ]
)


def primary_points(disks: Sequence[Disk], each: int) -> tuple[Floats, Floats]:
    x, y, radius = np.array(disks).T[:, :, None]
    return (x + radius * _OFFSETS[:each, 0]).ravel(), (y + radius * _OFFSETS[:each, 1]).ravel()


def covered_by(x: Floats, y: Floats, disks: Sequence[Disk]) -> Bools:
    """A row a point and a column a disk."""
    centre_x, centre_y, radius = np.array(disks, dtype=float).reshape(-1, 3).T
    squared = (x[:, None] - centre_x) ** 2 + (y[:, None] - centre_y) ** 2
    return squared <= (radius + TOLERANCE_M) ** 2

"""What one sensor sees of a field."""

import math
from collections.abc import Sequence

import numpy as np

from ns3_peco.coverage.field import Bools, Disk, Field, Floats
from ns3_peco.coverage.points import covered_by


def chances(field: Field, distances: Floats) -> Floats:
    """Elfes's chance of detection, for points within range and in sight."""
    assert field.certain_range_m is not None and field.decay_per_m is not None
    return np.exp(-field.decay_per_m * np.maximum(distances - field.certain_range_m, 0))


def sure_disk(field: Field, disk: Disk) -> Disk:
    """Within this, any `coverage_level` sensors together are enough."""
    if field.sensing_model == "disk":
        return disk
    assert field.certain_range_m is not None and field.decay_per_m is not None
    beyond_m = -math.log(field.detection_threshold) / field.coverage_level / field.decay_per_m
    return disk._replace(radius=min(disk.radius, field.certain_range_m + beyond_m))


def seen_by(field: Field, x: Floats, y: Floats, disks: Sequence[Disk]) -> Bools:
    """A row a point and a column a disk: within it, and not hidden."""
    seen = covered_by(x, y, disks)
    for column, disk in enumerate(disks if field.obstacles else ()):
        near = np.flatnonzero(seen[:, column])
        seen[near, column] = field.ground.sees(disk.x, disk.y, x[near], y[near])
    return seen

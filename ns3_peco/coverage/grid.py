"""The grid on which coverage is measured."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ns3_peco import limits
from ns3_peco.coverage.field import TOLERANCE_M, Bools, Disk, Field, Floats
from ns3_peco.errors import InputError

_POINTS_AT_ONCE = 500_000


def grid_axes(field: Field, step: float) -> tuple[Floats, Floats]:
    columns, rows = field.points_along(step)
    return field.x + np.linspace(0, field.width, columns), field.y + np.linspace(
        0, field.height, rows
    )


def check_size(field: Field, radii: Iterable[float]) -> None:
    columns, rows = field.grid_shape
    density = (columns - 1) * (rows - 1) / (field.width * field.height)
    pairs = sum(min(np.pi * radius**2 * density, columns * rows) for radius in radii)
    if pairs > limits.COVERED_POINTS:
        raise InputError(
            f"The sensors would cover {pairs:,.0f} grid points between them; the limit is "
            f"{limits.COVERED_POINTS:,}. Use a larger grid step."
        )


class Grid:
    """The points that each sensor covers. Memory and time grow with those, not with the field."""

    def __init__(self, field: Field, disks: Sequence[Disk]) -> None:
        check_size(field, (disk.radius for disk in disks))
        self._xs, self._ys = grid_axes(field, field.grid_step or 1)
        self.size = len(self._xs) * len(self._ys)
        self.points_of = [self._points_in(disk) for disk in disks]

    def _points_in(self, disk: Disk) -> NDArray[np.int32]:
        reach = disk.radius + TOLERANCE_M
        left, right = np.searchsorted(self._xs, (disk.x - reach, disk.x + reach))
        low, high = np.searchsorted(self._ys, (disk.y - reach, disk.y + reach))
        across, up = self._xs[left:right] - disk.x, self._ys[low:high] - disk.y
        rows, columns = np.nonzero(up[:, None] ** 2 + across**2 <= reach**2)
        return ((rows + low) * len(self._xs) + columns + left).astype(np.int32)

    def depth(self, active: Bools) -> NDArray[np.int64]:
        """How many active sensors cover each point."""
        points = [self.points_of[sensor] for sensor in np.flatnonzero(active)]
        return np.bincount(np.concatenate([np.empty(0, np.int32), *points]), minlength=self.size)


def coverage_pct_over_time(field: Field, places: Floats, radii: Floats, sensing: Bools) -> Floats:
    """For sensors that move. `places` and `sensing` are by time and sensor."""
    xs, ys = grid_axes(field, field.grid_step or 1)
    size, reaches = len(xs) * len(ys), radii + TOLERANCE_M
    # Each sensor is tested against a window of points that would hold the widest.
    across, up = (
        np.arange(min(len(axis), int(2 * reaches.max() / (axis[1] - axis[0])) + 2))
        for axis in (xs, ys)
    )
    times_at_once = max(1, _POINTS_AT_ONCE // size)
    sensors_at_once = max(1, _POINTS_AT_ONCE // (len(across) * len(up)))
    counts = []
    for first in range(0, len(places), times_at_once):
        now = slice(first, first + times_at_once)
        covered = np.zeros((len(places[now]), len(ys), len(xs)), bool)
        pairs = np.argwhere(sensing[now])
        for start in range(0, len(pairs), sensors_at_once):
            time, sensor = pairs[start : start + sensors_at_once].T
            x, y = places[now][time, sensor].T[:, :, None]
            reach = reaches[sensor, None]
            columns = np.minimum(np.searchsorted(xs, x - reach) + across, len(xs) - 1)
            rows = np.minimum(np.searchsorted(ys, y - reach) + up, len(ys) - 1)
            squared = ((ys[rows] - y) ** 2)[:, :, None] + ((xs[columns] - x) ** 2)[:, None]
            index = ((time[:, None] * len(ys) + rows) * len(xs))[:, :, None] + columns[:, None]
            covered.ravel()[index[squared <= reach[:, None] ** 2]] = True
        counts.append(np.count_nonzero(covered, axis=(1, 2)))
    return 100 * np.concatenate(counts) / size

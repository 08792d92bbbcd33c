"""The part of the field that a leader plans for: its lattice or targets, with a bit to each point."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from ns3_peco.coverage.field import Bools, Disk, Field, Floats
from ns3_peco.coverage.grid import grid_axes
from ns3_peco.coverage.sight import seen_by, sure_disk
from ns3_peco.protocols.peco_plus.depth import Depth
from ns3_peco.protocols.peco_plus.notices import Source, unpack_disks

_POINTS_IN_RANGE = 5  # 1 m apart for the paper's sensors


class Outlook:
    """Holds nothing but geometry, so nodes with the same horizon share one."""

    def __init__(self, field: Field, step: float, columns: range, rows: range) -> None:
        self._field = field
        self.point_area = step**2
        cell = field.subregion(0)
        size, origin = np.array([cell.width, cell.height]), np.array([field.x, field.y])
        first, past = np.array([columns.start, rows.start]), np.array([columns.stop, rows.stop])
        low, high = origin + first * size - step / 2, origin + past * size + step / 2
        self.weights: Floats | None = None
        if field.targets:
            targets = np.array(field.targets)
            self.point_area = field.width * field.height / len(targets)
            inside = ((targets[:, :2] >= low) & (targets[:, :2] <= high)).all(axis=1)
            points, self.weights = targets[inside, :2], targets[inside, 2] / targets[:, 2].mean()
        else:
            axes = zip(grid_axes(field, step), low, high, strict=True)
            spans = [axis[(axis >= start) & (axis <= end)] for axis, start, end in axes]
            points = np.column_stack([values.ravel() for values in np.meshgrid(*spans)])
            points = points[field.ground.is_open(*points.T)]
        self.x, self.y = points.T
        # Unseen sensors beyond the horizon cover some of its outermost subregions.
        low, high = low + size * (first > 0), high - size * (past < field.subregions)
        self._judged = _to_bits(((points >= low) & (points <= high)).all(axis=1))
        self.mask = lru_cache(512)(self._mask)
        self._cover_masks = lru_cache(512)(self._masks_of_cover)
        self.weigh = int.bit_count if self.weights is None else self._weigh

    def _mask(self, disk: Disk) -> int:
        return _to_bits(seen_by(self._field, self.x, self.y, [sure_disk(self._field, disk)])[:, 0])

    def _masks_of_cover(self, subregion: int, cover: bytes) -> list[int]:
        area = self._field.subregion(subregion)
        disks = unpack_disks(cover, area)
        if self._field.targets:  # Each one counts, so none is left to a notice's rounding
            doubt_m = (area.width + area.height) / 500
            sure = (sure_disk(self._field, disk) for disk in disks)
            disks = [disk._replace(radius=max(0, 0.999 * disk.radius - doubt_m)) for disk in sure]
        return [self.mask(disk) for disk in disks]

    def _weigh(self, mask: int) -> float:
        assert self.weights is not None
        return float(self.weights[self.flags([mask])[:, 0]].sum())

    def masks_of(self, covers: Mapping[Source, bytes]) -> list[int]:
        return [m for (cell, _), cover in covers.items() for m in self._cover_masks(cell, cover)]

    def depth(self, masks: Sequence[int]) -> Depth:
        return Depth(self._field.coverage_level, masks)

    def coverage_pct(self, covers: Mapping[Source, bytes]) -> float:
        bare = self._judged & ~self.depth(self.masks_of(covers)).full
        if not bare:
            return 100
        return 100 * self.weigh(self._judged & ~bare) / self.weigh(self._judged)

    def flags(self, masks: Sequence[int]) -> Bools:
        """A row a point and a column a mask."""
        size = (len(self.x) + 7) // 8
        packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), np.uint8)
        bits = np.unpackbits(packed.reshape(len(masks), size), axis=1, bitorder="little").view(bool)
        return bits[:, : len(self.x)].T


def _to_bits(flags: Bools) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


_shared = lru_cache(64)(Outlook)


def outlook_from(field: Field, subregion: int, horizon: int) -> Outlook:
    columns, rows = field.subregions or (1, 1)
    row, column = divmod(subregion, columns)
    spans = (
        range(max(0, at - horizon), min(n, at + horizon + 1))
        for at, n in ((column, columns), (row, rows))
    )
    step = (field.nominal_range_m or 5) / _POINTS_IN_RANGE
    return _shared(field, step, *spans)

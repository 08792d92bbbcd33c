"""The part of the field that a leader plans for, as a lattice of points with a bit to each."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from ns3_peco.coverage.field import Bools, Disk, Field
from ns3_peco.coverage.grid import grid_axes
from ns3_peco.coverage.points import covered_by
from ns3_peco.protocols.peco_plus.notices import Source, unpack_disks

_POINTS_IN_RANGE = 5  # 1 m apart for the paper's sensors


class Outlook:
    """Holds nothing but geometry, so nodes with the same horizon share one."""

    def __init__(self, field: Field, step: float, columns: range, rows: range) -> None:
        self._field = field
        cell = field.subregion(0)

        self.point_area = step**2
        spans, inner = [], []
        for axis, cells, count, low, size in zip(
            grid_axes(field, step),
            (columns, rows),
            field.subregions or (1, 1),
            (field.x, field.y),
            (cell.width, cell.height),
            strict=True,
        ):
            start, end = low + cells.start * size, low + cells.stop * size
            span = axis[(axis >= start - step / 2) & (axis <= end + step / 2)]
            # Unseen sensors beyond the horizon cover some of its outermost subregions.
            start += size * (cells.start > 0)
            end -= size * (cells.stop < count)
            spans.append(span)
            inner.append((span >= start - step / 2) & (span <= end + step / 2))
        self.x, self.y = (values.ravel() for values in np.meshgrid(*spans))
        self._judged = _to_bits(np.outer(inner[1], inner[0]).ravel())
        self.mask = lru_cache(512)(self._mask)
        self._cover_mask = lru_cache(512)(self._mask_of_cover)

    def _mask(self, disk: Disk) -> int:
        return _to_bits(covered_by(self.x, self.y, [disk])[:, 0])

    def _mask_of_cover(self, subregion: int, cover: bytes) -> int:
        covered = 0
        for disk in unpack_disks(cover, self._field.subregion(subregion)):
            covered |= self.mask(disk)
        return covered

    def covered(self, covers: Mapping[Source, bytes]) -> int:
        covered = 0
        for (subregion, _), cover in covers.items():
            covered |= self._cover_mask(subregion, cover)
        return covered

    def coverage_pct(self, covers: Mapping[Source, bytes]) -> float:
        return 100 * (self.covered(covers) & self._judged).bit_count() / self._judged.bit_count()

    def rows(self, masks: Sequence[int]) -> Bools:
        """A column a mask, and a row for each point that is in any."""
        size = (len(self.x) + 7) // 8
        packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), np.uint8)
        bits = np.unpackbits(packed.reshape(len(masks), size), axis=1, bitorder="little").view(bool)
        return bits[:, bits.any(axis=0)].T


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

"""The area of interest, its subregions and its grid of points."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from dataclasses import field as member
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ns3_peco import limits
from ns3_peco.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

TOLERANCE_M = 1e-9  # A point on a circle or on the border is inside it


class Disk(NamedTuple):
    """What one sensor covers."""

    x: float
    y: float
    radius: float


@dataclass(frozen=True)
class Field:
    """A rectangle in metres, whose lower left corner is (x, y).

    `subregions` is (columns, rows). It and `grid_step` follow the sensing range unless given.
    """

    width: float
    height: float
    _: KW_ONLY
    x: float = 0.0
    y: float = 0.0
    subregions: tuple[int, int] | None = None
    grid_step: float | None = None
    # The sensing range that the defaults followed, on which unequal sensors can therefore agree.
    nominal_range_m: float | None = member(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        step = 1 if self.grid_step is None else self.grid_step
        sizes = (self.width, self.height, step)
        if not all(isinstance(v, Real) and abs(float(v)) < 1e9 for v in (*sizes, self.x, self.y)):
            raise InputError("A field's size, origin and grid step must be finite numbers.")
        if min(sizes) <= 0:
            raise InputError("A field's width, height and grid step must be above zero.")
        if self.subregions is not None:
            object.__setattr__(self, "subregions", tuple(self.subregions))
            whole = all(isinstance(n, Integral) and n > 0 for n in self.subregions)
            if len(self.subregions) != 2 or not whole:
                raise InputError("Subregions must be two whole numbers above zero: columns, rows.")
            if math.prod(self.subregions) > limits.SUBREGIONS:
                raise InputError(
                    f"The field would have {math.prod(self.subregions):,} subregions; the limit is "
                    f"{limits.SUBREGIONS:,}. Check the field's unit and the sensing range."
                )
        if self.grid_step is not None and math.prod(self.grid_shape) > limits.GRID_POINTS:
            raise InputError(
                f"The coverage grid would have {math.prod(self.grid_shape):,} points; the limit is "
                f"{limits.GRID_POINTS:,}. Use a larger grid step."
            )

    def __str__(self) -> str:
        def exact(value: float, sign: bool = False) -> str:
            return np.format_float_positional(float(value), trim="-", sign=sign)

        origin = exact(self.x, True) + exact(self.y, True) if self.x or self.y else ""
        return f"{exact(self.width)}x{exact(self.height)}{origin}"

    def for_range(self, sensing_range: float) -> "Field":
        """The field with its defaults filled in. The paper's cells are 2.5 by 1.25 ranges."""
        columns = max(1, int(self.width / (2.5 * sensing_range) + 0.5))
        rows = max(1, int(self.height / (1.25 * sensing_range) + 0.5))
        step = min(max(1.0, sensing_range / 50), sensing_range / 5)
        return replace(
            self,
            subregions=self.subregions or (columns, rows),
            grid_step=self.grid_step or step,
            nominal_range_m=self.nominal_range_m or sensing_range,
        )

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def grid_shape(self) -> tuple[int, int]:
        return self.points_along(self.grid_step or 1)

    def points_along(self, step: float) -> tuple[int, int]:
        """How many points at about this step lie along the width and the height, borders included."""
        return max(1, round(self.width / step)) + 1, max(1, round(self.height / step)) + 1

    def contains(self, x: Floats | float, y: Floats | float) -> Bools:
        centre_x, centre_y = self.centre
        return (np.abs(x - centre_x) <= self.width / 2 + 100 * TOLERANCE_M) & (
            np.abs(y - centre_y) <= self.height / 2 + 100 * TOLERANCE_M
        )

    def subregion_of(self, x: float, y: float) -> int:
        """Subregions count from 0, row by row from the lower left."""
        columns, rows = self.subregions or (1, 1)
        column = min(max(int((x - self.x) / self.width * columns), 0), columns - 1)
        row = min(max(int((y - self.y) / self.height * rows), 0), rows - 1)
        return row * columns + column

    def subregion(self, index: int) -> "Field":
        columns, rows = self.subregions or (1, 1)
        width, height = self.width / columns, self.height / rows
        row, column = divmod(index, columns)
        return Field(width, height, x=self.x + column * width, y=self.y + row * height)


def subregions_of(field: Field, places: Floats) -> Ints:
    """Field.subregion_of, for each (x, y) row."""
    cells = np.array(field.subregions or (1, 1))
    shares = (places - (field.x, field.y)) / (field.width, field.height)
    column, row = np.clip(shares * cells, 0, cells - 1).astype(np.int64).T
    return np.asarray(row * cells[0] + column)

"""The ground within an outline, and what its obstacles hide."""

from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ns3_peco.coverage.shapes import Polygon, as_geometry

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

# An obstacle is this much smaller than drawn, so that its border is open ground, and a line of
# sight may run along a wall or touch a corner.
SKIN_M = 1e-6


def edges_within(geometry: Any) -> Floats:
    """A row an edge, of x and y at its start and at its end, just inside the border."""
    core = geometry.buffer(-SKIN_M, join_style="mitre")
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(core))]
    return np.vstack([np.empty((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in rings)])


class Ground:
    def __init__(self, outline: Polygon, obstacles: tuple[Polygon, ...]) -> None:
        self.outline = as_geometry(outline) if outline else None
        self.obstacles = shapely.union_all([as_geometry(polygon) for polygon in obstacles])
        self._inside = self.outline.buffer(SKIN_M, join_style="mitre") if self.outline else None
        self._solid = self.obstacles.buffer(-SKIN_M, join_style="mitre")
        shapely.prepare([self._inside, self._solid])
        self._edges = edges_within(self.obstacles)
        ends = self._edges.reshape(-1, 2, 2)
        self._lows, self._highs = ends.min(axis=1), ends.max(axis=1)

    def in_outline(self, x: Any, y: Any) -> Bools:
        if self._inside is None:
            return np.ones(np.shape(x), bool)
        return np.asarray(shapely.contains_xy(self._inside, x, y))

    def in_obstacle(self, x: Any, y: Any) -> Bools:
        return np.asarray(shapely.contains_xy(self._solid, x, y))

    def is_open(self, x: Any, y: Any) -> Bools:
        return self.in_outline(x, y) & ~self.in_obstacle(x, y)

    def clear_share(self, x: float, y: float, to_x: Floats, to_y: Floats) -> Floats:
        """How much of the way to each point is before the first obstacle: infinite if all of it."""
        shares = np.full(len(to_x), np.inf)
        if not len(to_x):
            return shares
        low = min(x, to_x.min()), min(y, to_y.min())
        high = max(x, to_x.max()), max(y, to_y.max())
        near = self._edges[((self._highs >= low) & (self._lows <= high)).all(axis=1)]
        east, north = to_x - x, to_y - y
        at_once = max(1, 1_000_000 // len(to_x))
        for first in range(0, len(near), at_once):
            x0, y0, x1, y1 = (near[first : first + at_once] - (x, y, x, y)).T[:, :, None]
            with np.errstate(divide="ignore", invalid="ignore"):
                across = east * (y1 - y0) - north * (x1 - x0)
                way, along = (x0 * y1 - y0 * x1) / across, (x0 * north - y0 * east) / across
            # A little past its ends, so that no line slips between two edges at their corner.
            hits = (way >= 0) & (way <= 1) & (along >= -1e-12) & (along <= 1 + 1e-12)
            shares = np.minimum(shares, np.where(hits, way, np.inf).min(axis=0))
        return shares

    def sees(self, x: float, y: float, to_x: Floats, to_y: Floats) -> Bools:
        return np.asarray(np.isinf(self.clear_share(x, y, to_x, to_y)))


ground_of = lru_cache(16)(Ground)

"""Which nodes can reach each other."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ns3_peco.coverage.field import Floats, Ints


def connected_parts(places: Floats, reach: float) -> Ints:
    """A part's number for each (x, y) row, where nodes within reach are linked."""
    pairs = cKDTree(places).query_pairs(reach, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(places), len(places)))
    parts: Ints = connected_components(links, directed=False)[1]
    return parts

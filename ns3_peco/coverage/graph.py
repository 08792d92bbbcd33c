"""Which nodes can reach each other."""

import numpy as np
import scipy  # It loads a subpackage at first use, which a small network never needs

from ns3_peco.coverage.field import Bools, Floats, Ints

_FEW = 150  # Up to this many, a table of all pairs is quicker than building SciPy's structures
_FEW_TO_COUNT = 1000  # Pairs are counted only before a run, so a table need only beat loading SciPy


def is_connected(places: Floats, reach: float) -> bool:
    if not len(places):
        return False
    if len(places) > _FEW:
        return not connected_parts(places, reach).any()
    linked = _table_of_links(places, reach)
    reached = linked[0]
    while True:
        further = linked[reached].any(axis=0)
        if np.count_nonzero(further) == np.count_nonzero(reached):
            return bool(reached.all())
        reached = further


def connected_parts(places: Floats, reach: float) -> Ints:
    """A part's number for each (x, y) or (x, y, z) row, where nodes within reach are linked."""
    pairs = scipy.spatial.cKDTree(places).query_pairs(reach, output_type="ndarray")
    links = scipy.sparse.coo_array(
        (np.ones(len(pairs)), tuple(pairs.T)), shape=(len(places), len(places))
    )
    parts: Ints = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
    return parts


def pairs_within(places: Floats, reach: float) -> int:
    if len(places) <= _FEW_TO_COUNT:
        links = np.count_nonzero(_table_of_links(places, reach))
    else:
        tree = scipy.spatial.cKDTree(places)
        links = tree.count_neighbors(tree, reach)
    return (int(links) - len(places)) // 2  # Each node is linked to itself, and to others twice


def _table_of_links(places: Floats, reach: float) -> Bools:
    return np.asarray(sum((axis[:, None] - axis) ** 2 for axis in places.T) <= reach**2)

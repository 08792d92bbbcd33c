"""Where a scenario's sensors are put, when it gives no positions."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from ns3_peco.coverage.field import Bools, Floats
from ns3_peco.scenario.model import ScenarioModel

CANDIDATES = 5


def place(scenario: ScenarioModel, random: Callable[[tuple[int, ...]], Floats]) -> Floats:
    field, count = scenario.field, scenario.nodes
    size, origin = np.array([field.width, field.height]), np.array([field.x, field.y])

    def is_open(places: Floats) -> Bools:
        return field.ground.is_open(*(places + origin).T)

    def uniform(wanted: int) -> Floats:
        places = np.empty((0, 2))
        while len(places) < wanted:
            drawn = random((1000 if len(places) else wanted, 2)) * size
            places = np.vstack([places, drawn[is_open(drawn)]])
        return places[:wanted]

    def around(centres: Floats) -> Floats:
        # A normal distribution cut off at the border, so that no nodes pile up on it.
        low, high = (
            scipy.special.ndtr((edge - centres) / scenario.cluster_spread_m) for edge in (0, size)
        )
        offsets = scenario.cluster_spread_m * scipy.special.ndtri(
            low + (high - low) * random(centres.shape)
        )
        return np.asarray(np.clip(centres + offsets, 0, size))

    if scenario.deployment == "uniform":
        places = uniform(count)
    elif scenario.deployment == "even":
        places = _farthest_candidates(uniform(count * CANDIDATES).reshape(count, CANDIDATES, 2))
    elif scenario.deployment == "grid":
        places, spots = np.empty((0, 2)), count
        while len(places) < count:
            places = (lattice := _grid(spots, size))[is_open(lattice)]
            spots += max(1, spots // 50)
        places = places[np.linspace(0, len(places) - 1, count).round().astype(int)]
    else:
        centres = uniform(scenario.clusters)[np.arange(count) % scenario.clusters]
        places = around(centres)
        while not (fits := is_open(places)).all():
            places[~fits] = around(centres[~fits])
    return np.asarray(places + origin)


def _farthest_candidates(candidates: Floats) -> Floats:
    """Best-candidate sampling. Older nodes are looked up in a tree, which keeps it near linear."""
    places = np.empty((len(candidates), 2))
    batch = max(256, len(places) // 50)
    for first in range(0, len(places), batch):
        drawn = candidates[first : first + batch]
        to_older = np.full(drawn.shape[:2], np.inf)
        if first:  # A network of one batch need not wait for SciPy to load
            distances, _ = scipy.spatial.cKDTree(places[:first]).query(drawn)
            to_older = distances**2
        for node, (options, gaps) in enumerate(zip(drawn, to_older, strict=True), first):
            to_recent = ((options[:, None] - places[first:node]) ** 2).sum(axis=2)
            places[node] = options[
                np.argmax(np.minimum(gaps, to_recent.min(axis=1, initial=np.inf)))
            ]
    return places


def _grid(count: int, size: Floats) -> Floats:
    """Rows of equal spacing, which differ in length by one node at most."""
    width, height = size
    rows = min(count, max(1, round(math.sqrt(count * height / width))))
    lengths = [len(nodes) for nodes in np.array_split(range(count), rows)]
    places = [
        ((k + 0.5) / n, (row + 0.5) / rows) for row, n in enumerate(lengths) for k in range(n)
    ]
    return np.array(places) * size

"""What a leader charges for a sensor's period, and the cover that it then picks."""

from functools import lru_cache

import numpy as np

from ns3_peco.coverage.field import Disk, Field, Floats
from ns3_peco.optimize.program import Program
from ns3_peco.protocols.peco_plus.outlook import Outlook

# A price is a share of a disk's area: a sensor is woken only if it adds more. It moves in steps of
# 5 %, and the step fits in the 7 bits that a verdict has to spare.
FIRST_STEP, HIGHEST_STEP = 92, 127
NEIGHBOURHOOD = 0.8  # In sensing ranges


def price_at(step: float) -> float:
    return float(0.2 * 1.05 ** (step - 100))


def merge_verdicts(one: int, other: int) -> int:
    """A verdict is a price step above a bit for active. Of two, the one that covers more wins."""
    return min(one, other) & ~1 | (one | other) & 1


@lru_cache(8192)
def _neighbourhoods(disks: tuple[Disk, ...], field: Field, subregion: Field) -> Floats:
    """Row j turns the members' energies into an energy density around sensor j.

    A leader knows only its own members, so it takes the ground beyond its subregion to be as well
    stocked as the part inside. Ground beyond the field holds nothing.
    """
    x, y, radius = np.array(disks).T[:, :, None]
    reach = NEIGHBOURHOOD * radius
    # A sunflower's seeds sample a disk evenly.
    turn = np.arange(64)
    distance, angle = np.sqrt(turn / 64) * reach, turn * np.pi * (3 - np.sqrt(5))
    around = x + distance * np.cos(angle), y + distance * np.sin(angle)
    ours, ground = (
        np.maximum(area.contains(*around).sum(axis=1), 1) for area in (subregion, field)
    )
    seen = ours / ground
    near = np.hypot(x - x.T, y - y.T) <= reach
    return np.asarray(near / (np.pi * reach**2 * seen[:, None]))


def scarcity(
    disks: tuple[Disk, ...], periods_left: Floats, field: Field, subregion: Field
) -> Floats:
    """For each sensor, the square metres to each active period that is left around it."""
    return 1 / (_neighbourhoods(disks, field, subregion) @ periods_left)


def _by_what_they_add(
    outlook: Outlook,
    others: list[int],
    order: list[int],
    masks: list[int],
    prices: Floats,
    fixed: int,
) -> list[int]:
    """After the first few, each next is the best buy for the ground that those before leave bare.

    In a crowd, the best buys taken one by one all lie over the same hole.
    """
    chosen, rest = order[:fixed], order[fixed:]
    depth = outlook.depth([*others, *(masks[sensor] for sensor in chosen)])
    while rest:
        best = max(rest, key=lambda s: outlook.weigh(masks[s] & ~depth.full) / prices[s])
        if not masks[best] & ~depth.full:
            break
        rest.remove(best)
        chosen.append(best)
        depth.add(masks[best])
    return chosen + rest


def covering_program(
    outlook: Outlook,
    others: list[int],
    masks: list[int],
    prices: Floats,
    preferred: list[bool],
    most_entries: float,
    most_sensors: int,
    is_mending: bool,
) -> tuple[list[int], Program, int]:
    """The candidates, their program and its entries: least uncovered points plus prices.

    `others` and `masks` are what the other cells' active sensors, and this one's members, cover.
    The program is kept to what a leader can solve in its turn, by leaving out the worst buys.
    """
    prices = np.maximum(np.round(prices, 2), 0.01)
    depth = outlook.depth(others)
    open_points = [mask & ~depth.full for mask in masks]
    worth = np.array([outlook.weigh(points) for points in open_points]) / prices
    order = sorted(np.flatnonzero(worth >= 1).tolist(), key=lambda s: (not preferred[s], -worth[s]))
    if is_mending:
        order = _by_what_they_add(
            outlook, others, order, open_points, prices, sum(preferred[s] for s in order)
        )
    candidates: list[int] = []
    reached = 0
    for sensor in order:
        entries = (reached | open_points[sensor]).bit_count() * (len(candidates) + 1)
        if candidates and (entries > most_entries or len(candidates) == most_sensors):
            break
        candidates.append(sensor)
        reached |= open_points[sensor]
    # What the others already give to a point that needs several sensors is a free column each.
    given = depth.at_least[1:-1] if candidates else []
    flags = outlook.flags([*(open_points[sensor] for sensor in candidates), *given])
    wanted = flags[:, : len(candidates)].any(axis=1)
    weights = 1 if outlook.weights is None else outlook.weights[wanted]
    costs = np.concatenate([prices[candidates], np.zeros(len(given))])
    program = Program.build(flags[wanted], weights, 0, len(depth.at_least) - 1, costs)
    return candidates, program, int(wanted.sum()) * len(candidates)

"""How often each point of a lattice is covered, as far as the coverage level."""

from collections.abc import Iterable


class Depth:
    def __init__(self, level: int, masks: Iterable[int] = ()) -> None:
        self.at_least = [-1] + [0] * level  # Entry c has a bit for each point covered c times
        for mask in masks:
            self.add(mask)

    def add(self, mask: int) -> None:
        at_least = self.at_least
        for count in range(len(at_least) - 1, 0, -1):
            at_least[count] |= at_least[count - 1] & mask

    @property
    def full(self) -> int:
        return self.at_least[-1]

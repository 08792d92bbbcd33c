"""A shortcut that a node may offer the exchange. It is no part of what a protocol can count on."""

from abc import ABC, abstractmethod
from collections.abc import Callable


class Batching(ABC):
    @abstractmethod
    def hold(self, kind: int, callback: Callable[[memoryview], None]) -> None:
        """Payloads with this first byte come end to end, just before the node's next event."""

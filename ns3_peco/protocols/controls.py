"""Two controls that send nothing, and so have nothing to lose."""

import pydantic

from ns3_peco.protocols.base import Protocol, ProtocolSettings, Status


class AlwaysOn(Protocol):
    """Every node is active until it dies."""

    def start_period(self) -> None:
        self.node.set_status(Status.ACTIVE)


class Random(Protocol):
    """Each period, each node is active with a set probability."""

    class Settings(ProtocolSettings):
        probability: float = pydantic.Field(0.2, ge=0, le=1)
        """The chance that a node is active in a period."""

    def start_period(self) -> None:
        active = self.node.random() < self.settings.probability
        self.node.set_status(Status.ACTIVE if active else Status.SLEEP)

"""A control that sends nothing, and saves nothing."""

from ns3_peco.node.node import Status
from ns3_peco.node.protocol import Protocol


class AlwaysOn(Protocol):
    """Every node is active until it dies."""

    def start_period(self) -> None:
        self.node.set_status(Status.ACTIVE)

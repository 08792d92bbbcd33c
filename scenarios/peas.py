"""PEAS (Ye, Zhong, Cheng, Lu and Zhang, 2003) in periods: the tutorial for a protocol of your own.

Run it with: peco run --protocol scenarios/peas.py --set probing_range_m=4
"""

import math
import struct

import pydantic

from ns3_peco import Protocol, ProtocolSettings, Status

PROBE = struct.Struct("<ff")  # The prober's position
REPLY = b"!"
WAIT_S = 0.1  # For a reply to one probe


class PeasSettings(ProtocolSettings):
    probing_range_m: float = pydantic.Field(4.5, gt=0)
    """A node sleeps if a working node is within this distance."""
    probes: int = pydantic.Field(3, ge=1, le=10)
    """Frames get lost, so a node asks this often before it starts to work."""


class Peas(Protocol):
    """Wake at a random time, probe the neighbourhood, and sleep if anyone answers."""

    Settings = PeasSettings

    def start_period(self) -> None:
        self.working = False
        self.probes_left = self.settings.probes
        self.node.set_status(Status.SLEEP)
        latest_s = max(0, self.node.decision_s - (self.settings.probes + 1) * WAIT_S)
        self.node.set_timer(self.node.random() * latest_s, self.wake)

    def wake(self) -> None:
        self.node.set_status(Status.LISTENING)
        self.probe()

    def probe(self) -> None:
        if self.node.status != Status.LISTENING:
            return
        if self.probes_left:
            self.probes_left -= 1
            self.node.send(PROBE.pack(self.node.x, self.node.y))
            self.node.set_timer(WAIT_S, self.probe)
        else:
            self.working = True  # It listens on, and the deadline makes it ACTIVE

    def receive(self, sender: int, payload: bytes) -> None:
        node = self.node
        if payload == REPLY:
            if not self.working:
                node.set_status(Status.SLEEP)
            return
        distance = math.dist(PROBE.unpack(payload), (node.x, node.y))
        if self.working and distance <= self.settings.probing_range_m:
            node.set_timer(node.random() * WAIT_S / 2, lambda: node.send(REPLY, to=sender))

"""Frames that a plug-in sent with its radio off. Losing them saves energy, which flatters a result."""

import traceback
from collections.abc import Iterable
from pathlib import Path

from ns3_peco.sim.native import direct_calls

_SIM = Path(__file__).parent


class UnsentFrames:
    """How many there were from one plug-in on one node, and the first of them."""

    def __init__(self, node: int) -> None:
        self._node = node
        self.count = 0
        self.first_ns = 0
        self.first = ""

    def add(self, period: int, state: str) -> None:
        """Call it from within the send, so that it finds the plug-in's line."""
        if not self.count:
            stack = reversed(traceback.extract_stack())
            caller = next(frame for frame in stack if Path(frame.filename).parent != _SIM)
            self.first_ns = direct_calls().NowNs()
            self.first = (
                f"from node {self._node} in period {period}, when it was {state} "
                f"({Path(caller.filename).name}, line {caller.lineno})"
            )
        self.count += 1


def unsent_sentence(plug_in: str, records: Iterable[UnsentFrames]) -> str | None:
    records = [record for record in records if record.count]
    if not records:
        return None
    count = sum(record.count for record in records)
    first = min(records, key=lambda record: record.first_ns).first
    frames = "1 frame" if count == 1 else f"{count:,} frames"
    return (
        f"{plug_in} sent {frames} with the radio off, which nobody heard or paid for. The first was "
        f"{first}. Send before switching the radio off, or check first that it is still on."
    )

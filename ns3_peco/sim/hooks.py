"""Python callbacks for a script's events and traces, which cppyy cannot hand to ns-3 itself."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ns3_peco import limits
from ns3_peco.errors import InputError, suggest
from ns3_peco.protocols.base import Status
from ns3_peco.sim.native import ns3
from ns3_peco.sim.node import EVERYONE
from ns3_peco.sim.runtime import runtime


def schedule(delay: Any, callback: Callable[..., object], *arguments: Any) -> None:
    """Simulator.Schedule for a Python callable. The delay is an ns.Time, or seconds."""
    seconds = delay.GetSeconds() if isinstance(delay, ns3().Time) else delay
    if not 0 <= seconds <= limits.SIMULATED_S:
        raise InputError(f"A delay must be from 0 to {limits.SIMULATED_S:g} s, not {seconds}.")
    runtime().schedule_ns(round(seconds * 1e9), partial(callback, *arguments))


def trace(apps: Any, source: str, callback: Callable[..., object]) -> None:
    """Connects a Python callable to a trace source of every application in the container.

    Status: callback(node, before, after), where `before` is None at the start.
    Leader: callback(node, leader).
    Tx: callback(node, to, payload), where `to` is None for a broadcast.
    Rx: callback(node, sender, payload).
    """
    state = runtime()

    def on_frame(node: int, peer: int, size: int) -> None:
        callback(node, None if peer == EVERYONE else peer, state.shared_bytes(size))

    adapters: dict[str, Callable[[int, int, int], object]] = {
        "Status": lambda node, a, b: callback(
            node, Status(a) if a <= Status.DEAD else None, Status(b)
        ),
        "Leader": lambda node, leader, _: callback(node, leader),
        "Tx": on_frame,
        "Rx": on_frame,
    }
    if source not in adapters:
        hint = suggest(source, adapters) or f" There are {', '.join(adapters)}."
        raise InputError(f"Unknown trace source '{source}'.{hint}")
    token = state.register(adapters[source])
    for node in node_ids(apps):
        state.simulation.Trace(node, source, token)


def node_ids(apps: Any) -> list[int]:
    if not isinstance(apps, ns3().ApplicationContainer):
        raise InputError("Expected the ns.ApplicationContainer that a helper's Install returned.")
    ids = [runtime().simulation.NodeOf(apps, index) for index in range(apps.GetN())]
    if not ids or min(ids) < 0:
        raise InputError(
            "The container must hold applications of a live ns3_peco helper, and no others."
        )
    return ids

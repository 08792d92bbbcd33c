"""Python callbacks for a script's events and traces, which cppyy cannot hand to ns-3 itself."""

from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Any

from ns3_peco import limits
from ns3_peco.errors import InputError, suggest
from ns3_peco.node.node import Status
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

    - `Status` calls `callback(node, before, after)`, where `before` is None at the start.
    - `Leader` calls `callback(node, leader)`.
    - `Tx` calls `callback(node, to, payload)`, where `to` is None for a broadcast.
    - `Rx` calls `callback(node, sender, payload)`.
    - `Drop` calls `callback(node, device, packet)`, with the device's index on the node.
    """
    state = runtime()

    def on_frame(node: int, peer: int, size: int) -> None:
        callback(node, None if peer == EVERYONE else peer, state.shared_bytes(size))

    def on_status(node: int, before: int, after: int) -> None:
        if after <= Status.DEAD:  # An application that stops has no status
            callback(node, _status(before), Status(after))

    adapters: dict[str, Callable[[int, int, int], object]] = {
        "Status": on_status,
        "Leader": lambda node, leader, _: callback(node, leader),
        "Tx": on_frame,
        "Rx": on_frame,
        "Drop": lambda node, device, size: callback(node, device, state.shared_bytes(size)),
    }
    if source not in adapters:
        hint = suggest(source, adapters) or f" There are {', '.join(adapters)}."
        raise InputError(f"Unknown trace source '{source}'.{hint}")
    token = state.register(adapters[source])
    for node in node_ids(apps):
        state.simulation.Trace(node, source, token)


def status_of(node: Any) -> Status | None:
    """A node's status now, or None if it runs no protocol now. Takes a node, its id or its name."""
    state = runtime()
    if not isinstance(node, Integral):
        nodes = as_container(node)
        if nodes.GetN() != 1:
            raise InputError(f"status_of takes one node, not {nodes.GetN()}.")
        node = nodes.Get(0).GetId()
    return _status(state.direct.GetStatus(int(node))) if int(node) in state.nodes else None


def _status(number: int) -> Status | None:
    return Status(number) if number <= Status.DEAD else None


def as_container(nodes: Any) -> Any:
    ns = ns3()
    if isinstance(nodes, ns.NodeContainer):
        return nodes
    if isinstance(nodes, str):
        named = runtime().simulation.FindNamed(nodes)
        if not named.GetN():
            raise InputError(f"No node is named '{nodes}'. Name one with ns.Names.Add.")
        return named
    if not points_to(nodes, ns.Node):
        raise InputError(
            f"Expected an ns.NodeContainer, a node or its name, not {type(nodes).__name__}."
        )
    return ns.NodeContainer(nodes)


def points_to(thing: Any, kind: Any) -> bool:
    """cppyy shows a Ptr either as its object or as itself, by what was loaded first."""
    return isinstance(thing.__deref__() if hasattr(thing, "__deref__") else thing, kind)


def node_ids(apps: Any) -> list[int]:
    if not isinstance(apps, ns3().ApplicationContainer):
        raise InputError("Expected the ns.ApplicationContainer that a helper's Install returned.")
    ids = [runtime().simulation.NodeOf(apps, index) for index in range(apps.GetN())]
    if not ids or min(ids) < 0:
        raise InputError(
            "The container must hold applications of a live ns3_peco helper, and no others."
        )
    return ids

"""The one Python callable that C++ knows, and the state of the present simulation behind it."""

import gc
import itertools
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

from ns3_peco.errors import InputError, ProtocolError
from ns3_peco.node.finder import source_file
from ns3_peco.node.round.covering import forget_programs
from ns3_peco.sim.commons import Commons
from ns3_peco.sim.membership import Networks
from ns3_peco.sim.native import direct_calls, ns3, set_dispatcher
from ns3_peco.sim.node import SimNode

# peco::Event
_FRAME, _TIMER, _PERIOD, _DEADLINE, _ROUTING_FRAME, _HELD_FRAMES, _CALL, _DESTROYED = range(8)
_REFUSAL, _CONTROL_FRAME = 8, 9


class Runtime:
    def __init__(self) -> None:
        self.native = ns3().peco
        self.simulation = self.native.simulation
        self.direct = direct_calls()  # For what is called often. The other two go through cppyy
        self.nodes: dict[int, SimNode] = {}
        self.counts: Counter[tuple[int, str]] = Counter()  # By node and event
        self.commons = Commons()
        self.networks = Networks()
        self.recording: set[object] = set()  # The recorders whose nodes can still take part
        self.reportings: list[Any] = []  # One for each routing that was installed
        self.flushes: list[Callable[[], None]] = []  # Each writes out what an event log holds
        self.is_checked = False  # A scenario has shown its plug-ins the network already
        self.failure: BaseException | None = None
        self._calls: dict[int, Callable[[int, int, int], object]] = {}
        self._tokens = itertools.count()
        self._kept: list[object] = []
        self._watching = False
        shared = self.native.SharedBytes()
        shared.reshape((int(self.native.SHARED_BYTES),))
        self._shared = memoryview(shared).cast("B")
        self._dispatcher = self.dispatch  # C++ holds no reference of its own
        set_dispatcher(self._dispatcher)

    def open(self) -> None:
        """Makes sure that all of this is forgotten when the simulation is destroyed."""
        if not self._watching:
            self._watching = True
            self.simulation.NotifyOnDestroy()

    def keep(self, thing: object) -> None:
        """Keeps something from being collected until the simulation is destroyed."""
        self.open()
        self._kept.append(thing)

    def register(self, callback: Callable[[int, int, int], object]) -> int:
        """The token by which C++ can call back, with three numbers."""
        self.open()
        token = next(self._tokens)
        self._calls[token] = callback
        return token

    def schedule_ns(self, delay_ns: int, callback: Callable[[], object]) -> None:
        def once(*_: int) -> None:
            del self._calls[token]
            callback()

        token = self.register(once)
        self.simulation.Schedule(delay_ns, token)

    def run(self) -> None:
        """Simulator.Run(), raising a callback's own exception."""
        self.failure = None
        # A period makes and drops many small objects, nearly none of them in cycles.
        thresholds = gc.get_threshold()
        gc.set_threshold(100_000, *thresholds[1:])
        try:
            self.simulation.Run()
        except BaseException:
            if self.failure is None:
                raise
        finally:
            gc.set_threshold(*thresholds)
        if self.failure is not None:
            raise self.failure

    def shared_bytes(self, size: int) -> bytes:
        return self._shared[:size].tobytes()

    def dispatch(self, event: int, target: int, a: int, b: Any, c: int) -> int:
        """dispatcher.h says what each event's numbers are. For a frame, `b` is the payload."""
        try:
            if event == _CONTROL_FRAME:
                self.nodes[target].router.routing.receive(a, b)
            elif event == _TIMER:
                node = self.nodes[target]
                if b:
                    node.receive_held(self._shared[:b])
                if node.is_logging:
                    node.record_timer(a)
                node.timers[a]()
            elif event == _FRAME:
                node = self.nodes[target]
                node.accepted_bits = -1
                node.receive(a, b)
                return node.accepted_bits
            elif event == _ROUTING_FRAME:
                self.nodes[target].router.receive_report(a, b)
            elif event == _HELD_FRAMES:
                self.nodes[target].receive_held(self._shared[:a])
            elif event == _PERIOD:
                if target not in self.nodes:
                    raise InputError(
                        f"The SensorApplication on node {target} has no protocol. Install it with "
                        "PecoHelper or ProtocolHelper."
                    )
                self.nodes[target].begin_period(a, has_moved=bool(b), was_dead=bool(c))
            elif event == _DEADLINE:
                self.nodes[target].reach_deadline()
            elif event == _CALL:
                self._calls[target](a, b, c)
            elif event == _REFUSAL:
                raise InputError(f"{self.shared_bytes(a).decode()}.")
            else:
                self._forget()
        except BaseException as error:
            is_for_a_node = event not in (_CALL, _DESTROYED, _REFUSAL)
            self.fail(error, self.nodes.get(target) if is_for_a_node else None)
        return -1

    def fail(self, error: BaseException, node: SimNode | None) -> NoReturn:
        """Keeps the error, since cppyy adds a C++ signature to the copy that comes out of Run."""
        with suppress(InputError):  # What led up to the error is what a user will look for
            self._flush_logs()
        if isinstance(self.failure, InputError) and isinstance(error, InputError):
            raise self.failure  # A refusal, on its way out through a protocol's call
        if node is None or isinstance(error, InputError | KeyboardInterrupt):
            self.failure = error
            raise error
        frames = traceback.extract_tb(error.__traceback__)
        kind, plug_in = _culprit(node, {frame.filename for frame in frames})
        frame = next(
            (f for f in reversed(frames) if f.filename == source_file(plug_in)), frames[-1]
        )
        self.failure = ProtocolError(
            f"The {kind} {plug_in.__name__} failed on node {node.id} at "
            f"{self.direct.NowNs() / 1e9:.6f} s (period {node.period}): {type(error).__name__}: "
            f"{error} ({Path(frame.filename).name}, line {frame.lineno})"
        )
        raise self.failure from error

    def _flush_logs(self) -> None:
        for flush in self.flushes:
            flush()

    def _forget(self) -> None:
        with suppress(InputError):  # A run's own last write has raised it already
            self._flush_logs()
        self.flushes.clear()
        self.nodes.clear()
        self.counts.clear()
        self.commons.clear()
        self.networks = Networks()
        self.recording.clear()
        self.reportings.clear()
        self.is_checked = False
        self._calls.clear()
        self._kept.clear()
        self.failure = None
        self._tokens = itertools.count()
        self._watching = False
        forget_programs()
        gc.collect()  # A protocol's parts refer to each other


def _culprit(node: SimNode, files: set[str]) -> tuple[str, type]:
    """One file may hold both the protocol and the routing, which runs only after the deadline."""
    is_late = node.protocol is not None and node.elapsed_s >= node.decision_s
    routing, protocol = node.routing_class, node.protocol_class
    if (
        routing
        and is_late
        and (source_file(routing) in files or source_file(protocol) not in files)
    ):
        return "routing", routing
    return "protocol", protocol


@cache
def runtime() -> Runtime:
    return Runtime()

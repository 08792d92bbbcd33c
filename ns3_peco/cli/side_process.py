"""A second process, which imports a slow library while this one gets on with the run."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import TypeVar

Answer = TypeVar("Answer")


class SideProcess:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def begin(self, function: Callable[..., Answer], *arguments: object) -> Callable[[], Answer]:
        """Starts one call there. What it returns waits for the answer, and must come before the next."""
        with suppress(OSError):
            self._connection.send((function, arguments))

        def wait() -> Answer:
            with suppress(OSError, EOFError):
                answer: Answer = self._connection.recv()
                return answer
            # Whatever stopped that process is raised here, where it gets its message.
            return function(*arguments)

        return wait

    def call(self, function: Callable[..., Answer], *arguments: object) -> Answer:
        return self.begin(function, *arguments)()


@contextmanager
def side_process(module: str) -> Iterator[SideProcess]:
    """Enter it before any thread starts, since it forks."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(module, theirs, ours), daemon=True)
    process.start()
    theirs.close()
    try:
        yield SideProcess(ours)
    finally:
        process.kill()
        process.join()
        ours.close()


def _serve(module: str, connection: Connection, parents_end: Connection) -> None:
    parents_end.close()  # So that this process ends if its parent is killed
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        import_module(module)
        while True:
            function, arguments = connection.recv()
            connection.send(function(*arguments))
    except Exception:
        raise SystemExit(1) from None

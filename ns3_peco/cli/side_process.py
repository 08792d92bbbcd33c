"""A second process, which imports a slow library while this one gets on with the run."""

import ctypes
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import TypeVar

Answer = TypeVar("Answer")

_PR_SET_PDEATHSIG = 1  # Asks Linux for a signal when the parent process ends


class SideProcess:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def begin(self, function: Callable[..., Answer], *arguments: object) -> Callable[[], Answer]:
        """Starts one call there, and returns a function that waits for its answer.

        Wait for each answer before you begin another call.
        """
        with suppress(OSError):
            self._connection.send((function, arguments))

        def wait() -> Answer:
            try:
                answer: Answer = self._connection.recv()
                return answer
            except (OSError, EOFError):
                pass
            except BaseException:
                self._connection.close()  # Or the next call would be given this one's answer
                raise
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
    process = context.Process(target=_serve, args=(module, theirs, os.getpid()), daemon=True)
    process.start()
    theirs.close()
    try:
        yield SideProcess(ours)
    finally:
        process.kill()
        process.join()
        ours.close()


def _serve(module: str, connection: Connection, parent: int) -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != parent:  # It was killed before we asked
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        import_module(module)
        while True:
            function, arguments = connection.recv()
            connection.send(function(*arguments))
    except Exception:
        raise SystemExit(1) from None

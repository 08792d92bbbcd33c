"""Python as a guest in a C++ program: its start, its way in, and how an error ends the program.

models/helper/python.cc starts the interpreter and calls serve(). What it then asks is in cpp_calls.py.
"""

import ctypes
import gc
import io
import json
import os
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from ns3_peco.errors import InputError, InputWarning, PecoError
from ns3_peco.native.installation import use_module
from ns3_peco.native.library import library
from ns3_peco.sim.cpp_calls import Calls
from ns3_peco.sim.native import set_dispatcher
from ns3_peco.sim.runtime import runtime
from ns3_peco.sim.scripting import prepare_for_script

_Answerer = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_char_p, ctypes.c_char_p)
_servers: list["_Server"] = []  # C++ holds no reference of its own


def serve(module: str) -> None:
    """`module` is the file of ours that the program is linked to."""
    gc.set_threshold(100_000)  # A period makes and drops many small objects
    warnings.simplefilter("ignore")  # Libraries' warnings are not the user's to mend
    warnings.simplefilter("once", InputWarning)
    warnings.showwarning = lambda message, *_: print(f"Warning: {message}", file=sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):  # So that a protocol's prints come as they happen
        sys.stdout.reconfigure(line_buffering=True)
    try:
        use_module(Path(module))
        prepare_for_script()
    except Exception as error:
        print(f"Error: {_describe(error)}", file=sys.stderr, flush=True)
        os._exit(1)
    _servers.append(_Server())


class _Server:
    """No exception may leave it, since nothing in the program would catch one."""

    def __init__(self) -> None:
        self._calls = Calls()
        self._reply = ctypes.create_string_buffer(0)
        self._runtime = runtime()
        self._dispatcher, self._answerer = self._dispatch, _Answerer(self._answer)
        set_dispatcher(self._dispatcher)
        library().PecoSetAnswerer(self._answerer)

    def _answer(self, method: bytes, arguments: bytes) -> int:
        try:
            call = getattr(self._calls, method.decode())
            reply = call(**json.loads(os.fsdecode(arguments), strict=False))
            self._reply = ctypes.create_string_buffer(os.fsencode(reply or ""))
        except BaseException as error:
            self._end_program(error)
        return ctypes.addressof(self._reply)

    def _dispatch(self, event: int, target: int, a: int, b: Any, c: int) -> int:
        try:
            return self._runtime.dispatch(event, target, a, b, c)
        except BaseException as error:
            self._end_program(error)

    def _end_program(self, error: BaseException) -> NoReturn:
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        native = self._runtime.native
        status = native.BAD_INPUT if isinstance(error, InputError) else native.CANNOT_RUN
        native.EndProgram(os.fsencode(_describe(error)), status)
        raise AssertionError("EndProgram does not return")


def _describe(error: BaseException) -> str:
    if isinstance(error, PecoError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return f"{type(error).__name__}: {error}"

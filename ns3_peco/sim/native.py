"""Loading the compiled module, and as little of ns-3 as it needs, into cppyy."""

import ctypes
import os
import sys
import warnings
from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import Any

from ns3_peco.native.headers import PCH_VARIABLE, preamble, precompiled
from ns3_peco.native.installation import find_installation
from ns3_peco.native.library import cannot_load, library


@cache
def ns3() -> Any:
    """The C++ namespace ns3, the same that `from ns import ns` gives, before or after this."""
    found = find_installation()
    library()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cppyy
            import libcppyy

        libcppyy.AddSmartPtrType("Ptr")
        cppyy.add_include_path(str(found.ns3_headers))
        cppyy.add_library_path(str(found.libraries[0].parent))
        if not cppyy.gbl.gInterpreter.Declare(preamble(found)):
            raise ImportError(f"the headers in {found.our_headers} do not compile")
    except (ImportError, OSError, RuntimeError) as error:
        raise cannot_load(error) from error
    return cppyy.gbl.ns3


@cache
def direct_calls() -> Any:
    """The functions that models/bridge/python-functions.cc lists, which bypass cppyy."""
    module = ModuleType("peco")
    add_functions = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.py_object)
    add_functions(("PecoAddPythonFunctions", library()))(module)
    return module


def set_dispatcher(dispatch: Callable[[int, int, int, Any, int], int]) -> None:
    """Names the one callable that C++ calls. The caller must keep it alive."""
    library().PecoSetPythonDispatcher(ctypes.py_object(dispatch), ctypes.py_object(_find_thrower))


@cache
def _find_thrower() -> int:
    """The address of a function that throws Python's present error through C++."""
    import cppyy

    cppyy.cppdef("""
        #include "CPyCppyy/PyException.h"
        namespace peco_python {
        void Throw() { throw CPyCppyy::PyException(); }
        intptr_t FindThrow() { return reinterpret_cast<intptr_t>(&Throw); }
        }""")
    return int(cppyy.gbl.peco_python.FindThrow())


@cache
def native_event_log() -> Any:
    """The class peco::EventLog. Its header is parsed only for a run that keeps a log."""
    namespace = ns3()
    import cppyy

    cppyy.include(str(find_installation().our_headers / "observe" / "event-log.h"))
    return namespace.peco.EventLog


@cache
def load_quickly() -> None:
    """For a process of our own, in which cppyy needs only our headers and compiles only wrappers."""
    headers = None if "cppyy" in sys.modules else precompiled()
    if headers:
        os.environ[PCH_VARIABLE] = str(headers)
    ns3()
    if headers:
        del os.environ[PCH_VARIABLE]  # A child process may be a script of the user's
    import cppyy

    cppyy.gbl.gInterpreter.ProcessLine(".O 0")

"""The compiled module's plain functions, which need neither cppyy nor a simulation."""

import ctypes
import os
from functools import cache
from pathlib import Path

from ns3_peco.errors import PecoError
from ns3_peco.native.installation import check_is_alone, find_installation

INTERFACE = 11  # PecoInterfaceVersion(). Raise both when the calls between the two change


@cache
def library() -> ctypes.CDLL:
    found = find_installation()
    check_is_alone(found)
    try:
        # Each by its own path, so that it is found wherever it was installed.
        *_, ours = map(_open_lazily, found.libraries)
    except OSError as error:
        raise cannot_load(error) from error
    if not hasattr(ours, "PecoInterfaceVersion") or ours.PecoInterfaceVersion() != INTERFACE:
        raise PecoError(
            f"{found.libraries[-1]} was built from another revision of ns3-peco than its Python "
            "package. Build and install both from one checkout."
        )
    return ours


def _open_lazily(path: Path) -> ctypes.CDLL:
    """ctypes would resolve every symbol at once, and the wheel's ns-3 names some of GTK's."""
    loader = ctypes.CDLL(None)
    loader.dlopen.restype, loader.dlerror.restype = ctypes.c_void_p, ctypes.c_char_p
    if not (handle := loader.dlopen(bytes(path), os.RTLD_LAZY | os.RTLD_GLOBAL)):
        raise OSError(os.fsdecode(loader.dlerror()))
    return ctypes.CDLL(str(path), handle=handle)


def cannot_load(error: Exception) -> PecoError:
    cause = str(error).strip().splitlines()[0]
    return PecoError(
        f"ns-3 could not be loaded: {cause}. Reinstall ns3 and ns3-peco, or rebuild your tree."
    )

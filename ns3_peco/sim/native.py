"""Loading the compiled module, and as little of ns-3 as it needs, into cppyy."""

import importlib.util
import sys
import warnings
from functools import cache
from pathlib import Path
from typing import Any

from ns3_peco.errors import PecoError

NS3_VERSION = "3.44"
_DEFINES = ("NS3_ASSERT_ENABLE", "NS3_LOG_ENABLE", "NS3_BUILD_PROFILE_RELEASE", "__LINUX__")
_INSTALL_NS3 = f"Install it with: pip install ns3=={NS3_VERSION}.post0"


@cache
def ns3() -> Any:
    """The C++ namespace ns3, the same that `from ns import ns` gives, before or after this."""
    wheel, module = find_installation()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cppyy
            import libcppyy

        libcppyy.AddSmartPtrType("Ptr")
        cppyy.add_include_path(str(wheel / "include"))
        cppyy.add_library_path(str(wheel / "lib64"))
        # By its own path first, so that the library is found wherever the wheel was installed.
        for name in ("core", "network"):
            cppyy.load_library(str(wheel / "lib64" / f"libns{NS3_VERSION}-{name}.so"))
        cppyy.load_library(str(module / "libpeco.so"))
        cppyy.cppdef("".join(f"#ifndef {name}\n#define {name} 1\n#endif\n" for name in _DEFINES))
        cppyy.include(str(module / "include" / "peco-python.h"))
    except (ImportError, OSError, RuntimeError) as error:
        cause = str(error).strip().splitlines()[0]
        raise PecoError(
            f"ns-3 could not be loaded: {cause}. Reinstall ns3 and ns3-peco."
        ) from error
    return cppyy.gbl.ns3


def find_installation() -> tuple[Path, Path]:
    """The folders of ns-3 and of our module, or a PecoError that says what to install."""
    wheel, module = _find_ns3(), _find_package("ns3_peco_native", "libpeco.so")
    if module is None:
        raise PecoError("ns3-peco's C++ module is not built. Run `pip install .` in its folder.")
    return wheel, module


def _find_ns3() -> Path:
    if sys.platform != "linux":
        raise PecoError("Simulations need Linux, the only system for which ns-3 has a wheel.")
    wheel = _find_package("ns3", "lib64")
    cores = sorted((wheel / "lib64").glob("libns3*-core*.so")) if wheel else []
    if wheel is None or not cores:
        raise PecoError(f"ns-3 is not installed. {_INSTALL_NS3}")
    found = [core.name.removeprefix("libns").split("-")[0] for core in cores]
    if NS3_VERSION not in found:
        raise PecoError(
            f"ns-3 {found[0]} is installed, but ns3-peco needs {NS3_VERSION}. {_INSTALL_NS3}"
        )
    return wheel


def _find_package(name: str, holding: str) -> Path | None:
    """Both are namespace packages, to which any folder of the same name on the path belongs too."""
    spec = importlib.util.find_spec(name)
    folders = map(Path, spec.submodule_search_locations or []) if spec else []
    return next((folder for folder in folders if (folder / holding).exists()), None)

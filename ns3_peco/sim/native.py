"""Loading the compiled module, and as little of ns-3 as it needs, into cppyy."""

import warnings
from functools import cache
from typing import Any

from ns3_peco.errors import PecoError
from ns3_peco.sim.installation import check_is_alone, find_installation

INTERFACE = 3  # peco::InterfaceVersion(). Raise both when the calls between the two change


@cache
def ns3() -> Any:
    """The C++ namespace ns3, the same that `from ns import ns` gives, before or after this."""
    found = find_installation()
    check_is_alone(found)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cppyy
            import libcppyy

        libcppyy.AddSmartPtrType("Ptr")
        cppyy.add_include_path(str(found.ns3_headers))
        cppyy.add_library_path(str(found.libraries[0].parent))
        # Each by its own path, so that it is found wherever it was installed.
        for library in found.libraries:
            cppyy.load_library(str(library))
        cppyy.cppdef("".join(f"#ifndef {n}\n#define {n} 1\n#endif\n" for n in found.defines))
        cppyy.include(str(found.our_headers / "peco-python.h"))
        interface = cppyy.gbl.ns3.peco.InterfaceVersion()
    except (ImportError, OSError, RuntimeError, AttributeError) as error:
        cause = str(error).strip().splitlines()[0]
        raise PecoError(
            f"ns-3 could not be loaded: {cause}. Reinstall ns3 and ns3-peco, or rebuild your tree."
        ) from error
    if interface != INTERFACE:
        raise PecoError(
            f"{found.libraries[-1]} was built from another revision of ns3-peco than its Python "
            "package. Build and install both from one checkout."
        )
    return cppyy.gbl.ns3

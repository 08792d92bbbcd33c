"""scikit-build-core, but for a look at the machine before pip fetches and compiles ns-3's parts."""

from typing import Any

import preflight
from scikit_build_core import build
from scikit_build_core.build import *  # noqa: F403


def _ns3() -> list[str]:
    preflight.check()
    return [] if preflight.uses_source_tree() else ["ns3==3.44.post0"]


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    return [*_ns3(), *build.get_requires_for_build_wheel(config_settings)]


def get_requires_for_build_editable(config_settings: Any = None) -> list[str]:
    return [*_ns3(), *build.get_requires_for_build_editable(config_settings)]

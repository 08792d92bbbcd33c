"""Noticing when a campaign's runs come from different software."""

from contextlib import suppress

from ns3_peco.errors import PecoError, warn
from ns3_peco.results.stored import DECISIVE_VERSIONS
from ns3_peco.sim.versions import versions


class VersionWatch:
    """Compares with what is installed here or, where that cannot simulate, with the first run."""

    def __init__(self) -> None:
        self._expected: dict[str, str] = {}
        self._reported: set[tuple[str, str]] = set()
        with suppress(PecoError):
            self._expected = dict(versions(None))

    def check(self, found: dict[str, str], subject: str) -> None:
        for name in DECISIVE_VERSIONS:
            expected = self._expected.setdefault(name, found[name])
            if found[name] != expected and (name, found[name]) not in self._reported:
                self._reported.add((name, found[name]))
                warn(
                    f"{subject} {name} {found[name]}, and others use {expected}. Their results may "
                    "differ for that reason alone."
                )

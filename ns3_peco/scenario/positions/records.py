"""From what any reader found to checked sites."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ns3_peco import limits
from ns3_peco.errors import InputError
from ns3_peco.scenario.parts import Site
from ns3_peco.scenario.positions.numbers import NumberStyle
from ns3_peco.settings import validated

_NO_VALUE = {"", "-", "na", "n/a", "#n/a", "null", "none"}
_FOOTER = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?|summe|gesamt", re.IGNORECASE)
_MOST_NAMED = 5

Value = str | float


@dataclass
class Reading:
    path: Path
    kind: type[Site] = Site
    records: list[tuple[str, dict[str, Value]]] = field(default_factory=list)  # With where each is
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    comma_is_likely: bool = False

    def add(self, where: str, record: dict[str, Value]) -> None:
        if len(self.records) >= limits.NODES:
            raise InputError(f"{self.path} has more than the limit of {limits.NODES:,} nodes.")
        self.records.append((where, record))

    def error(self, where: str, problem: object) -> InputError:
        return InputError(f"{self.path}, {where}: {str(problem).rstrip('.')}.")

    def note(self, text: str) -> None:
        self.notes.append(f"{self.path.name}: {text}.")


def listed(items: list[str], most: int = _MOST_NAMED) -> str:
    more = len(items) - most
    return ", ".join(items[:most]) + (f" and {more} more" if more > 0 else "")


def to_sites(reading: Reading) -> list[Site]:
    texts = (
        v for _, r in reading.records for k, v in r.items() if k != "label" and isinstance(v, str)
    )
    style = NumberStyle(texts, reading.comma_is_likely)
    sites, unplaced = [], []
    for where, record in reading.records:
        label = str(record.pop("label", "")) or None
        if label and _FOOTER.fullmatch(label):
            reading.warnings.append(
                f"{reading.path.name}, {where}: '{label}' is left out as a summary row."
            )
            continue
        given = {k: v for k, v in record.items() if str(v).strip().lower() not in _NO_VALUE}
        lacking = {"x_m", "y_m"} - given.keys()
        if len(lacking) == 2:
            unplaced.append(f"{where} ({label:.40})" if label else where)
            continue
        if lacking:
            raise reading.error(where, f"{lacking.pop()[0]} is missing")
        try:
            numbers = {k: style.read(v) if isinstance(v, str) else v for k, v in given.items()}
            sites.append(validated(reading.kind, {"label": label, **numbers}))
        except ValueError as error:
            raise reading.error(where, str(error).replace("Bad setting", "bad value")) from None
    if not sites:
        raise InputError(f"{reading.path} has no record with x and y coordinates.")
    if unplaced:
        reading.warnings.append(
            f"{reading.path.name}: left out for having no coordinates: {listed(unplaced)}."
        )
    for name in sorted(reading.kind.model_fields.keys() - {"label"}):
        if 0 < (gaps := sum(getattr(site, name) is None for site in sites)) < len(sites):
            reading.note(f"{gaps} nodes have no {name}, and take the default")
    return sites

"""What a column's name means."""

import re
import unicodedata
from collections.abc import Sequence

from ns3_peco.scenario.parts import POWERS, Site


def _coordinate(axis: str, other_name: str) -> list[str]:
    words = ("pos", "position", "loc", "location", "coord", "coordinate")
    return [
        axis,
        other_name,
        *(f"{axis}{word}" for word in words),
        *(f"{word}{axis}" for word in words),
    ]


# Without spaces, punctuation and units. Of several that could be the label, the first here is.
_NAMES = {
    "x_m": _coordinate("x", "easting"),
    "y_m": _coordinate("y", "northing"),
    "energy_j": ["energy", "initialenergy", "initenergy", "battery"],
    "sensing_range_m": ["sensingrange", "sensingradius", "range", "radius", "rs"],
    **{power: [power.removesuffix("_mw"), power.replace("_mw", "power")] for power in POWERS},
    "label": [
        *("label", "name", "nodename", "networkaddress", "hostname", "mac", "eui64", "uid"),
        *("id", "moteid", "nodeid", "sensorid", "node", "mote", "sensor"),
    ],
}
_MEANINGS = {name: meaning for meaning, names in _NAMES.items() for name in names}
_UNITS = {
    "m": "m",
    "meters": "m",
    "metres": "m",
    "meter": "m",
    "metre": "m",
    "j": "j",
    "joules": "j",
    "joule": "j",
}
_SUFFIX = re.compile(
    r"(.+?)[\s_/-]+(?:in\s+)?([mck]?m|met[er]+s?|ft|feet|px|deg|[mk]?j|joules?|m?wh?|mah|pct|%)"
)
_DEGREES = {"lat", "latitude", "lon", "lng", "long", "longitude"}


def _split(column: str) -> tuple[str, str]:
    """The bare name, and its unit if it has one."""
    text = unicodedata.normalize("NFKC", column).strip().lower()
    match = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", text) or _SUFFIX.fullmatch(text)
    name, unit = match.groups() if match else (text, "")
    return re.sub(r"[\W_]", "", name), _UNITS.get(unit.strip(), unit.strip())


def meaning_of(column: str) -> str | None:
    name, unit = _split(column)
    meaning = _MEANINGS.get(name)
    # A column "active" is a flag, and a run's own "active_j" is energy spent.
    return (
        None
        if meaning in POWERS and not (unit.endswith("w") or name.endswith("power"))
        else meaning
    )


def is_header(cells: Sequence[str]) -> bool:
    return {"x_m", "y_m"} <= set(map(meaning_of, cells)) or in_degrees(cells)


def in_degrees(cells: Sequence[str]) -> bool:
    return len({_split(cell)[0] for cell in cells} & _DEGREES) >= 2


def assign(columns: Sequence[str], kind: type[Site]) -> dict[str, int]:
    """Which column has each meaning. Raises ValueError."""
    found: dict[str, int] = {}
    for index, column in enumerate(columns):
        meaning = meaning_of(column)
        if "weight" in kind.model_fields and _split(column)[0] in ("weight", "w", "priority"):
            found.setdefault("weight", index)
        if meaning is None or meaning == "label":
            continue
        unit, wanted = _split(column)[1], meaning.rpartition("_")[2]
        if unit and unit != wanted:
            spelt = {"m": "metres", "j": "joules", "mw": "milliwatts"}[wanted]
            raise ValueError(f"the column '{column}' is in {unit}; convert it to {spelt}")
        if meaning in found:
            raise ValueError(f"both '{columns[found[meaning]]}' and '{column}' could be {meaning}")
        found[meaning] = index
    if not {"x_m", "y_m"} <= found.keys() and in_degrees(columns):
        raise ValueError("positions are latitude and longitude; project them to metres, as x and y")
    labels = [index for index, column in enumerate(columns) if meaning_of(column) == "label"]
    if labels:
        found["label"] = min(labels, key=lambda i: _NAMES["label"].index(_split(columns[i])[0]))
    return found

"""Position files. The format is told from the content, never from the name."""

import json
import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from ns3_peco.errors import InputError, warn
from ns3_peco.files.text import read_text
from ns3_peco.scenario.parts import Site, TargetSite
from ns3_peco.scenario.positions.cooja import read_cooja
from ns3_peco.scenario.positions.delimited import read_delimited
from ns3_peco.scenario.positions.json_list import read_json_list
from ns3_peco.scenario.positions.records import Reading, to_sites
from ns3_peco.scenario.positions.setdest import read_setdest

# Also behind a comment or a code fence, so that it is JSON's parser that objects to those.
_JSON = re.compile(r'(?:(?://|#|```).*\n\s*){0,3}(?:\[\s*[\[{\]]|\{\s*["}])')


class Layout(NamedTuple):
    sites: list[Site]
    notes: list[str]
    warnings: list[str]
    settings: dict[str, Any]  # Those of the run that wrote the file, where they shape the network


def read_layout(path: Path, kind: type[Site] = Site) -> Layout:
    reading = Reading(path, kind)
    text = read_text(path, reading.warnings)
    start = text.lstrip()
    if not start:
        raise InputError(f"{path} is empty.")
    if start.startswith("<"):
        read_cooja(start, reading)
    elif _JSON.match(start):
        read_json_list(text, reading)
    elif re.search(r"\$node_?\(\s*\d+\s*\)", text, re.IGNORECASE):
        read_setdest(text, reading)
    else:
        read_delimited(text, reading)
    sites = to_sites(reading)
    return Layout(sites, reading.notes, reading.warnings, _settings_of_run(path, len(sites)))


def read_positions(path: str | os.PathLike[str], *, weights: bool = False) -> list[dict[str, Any]]:
    """A record for each node of a position file, with x_m, y_m and any other column that it gives.

    With `weights`, it is a file of targets, whose column `weight` is read too.
    """
    layout = read_layout(Path(path), TargetSite if weights else Site)
    for warning in layout.warnings:
        warn(warning)
    return [site.model_dump() for site in layout.sites]


def _settings_of_run(path: Path, nodes: int) -> dict[str, Any]:
    """Positions alone do not say where the field ends, but a run's own nodes.csv has a summary."""
    if path.name != "nodes.csv":
        return {}
    try:
        scenario = json.loads(path.with_name("summary.json").read_bytes())["scenario"]
        shapes = filter(scenario.get, ("outline", "obstacles", "targets"))
        names = ("field", "subregions", "grid_step_m", "comm_range_m", *shapes)
        return {name: scenario[name] for name in names} if scenario["nodes"] == nodes else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}

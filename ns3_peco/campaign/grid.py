"""A campaign's grid of scenarios."""

import hashlib
import itertools
import json
import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ns3_peco import limits
from ns3_peco.errors import InputError, warn
from ns3_peco.node.guards import stored_defaults
from ns3_peco.protocols.registry import PROTOCOLS, find_protocol
from ns3_peco.results.sweeps import sweep_notes
from ns3_peco.routing.registry import ROUTINGS
from ns3_peco.scenario.model import TABLES, ScenarioModel
from ns3_peco.scenario.options import FINDERS, OPTION_TABLES, check_is_no_routing
from ns3_peco.scenario.presets import preset_of
from ns3_peco.scenario.scenario import Scenario, merge
from ns3_peco.scenario.setting_files import read_settings, tidy_key

_AXIS_OF = {"protocol": "protocols", "seed": "seeds", "nodes": "nodes"}


class Run(NamedTuple):
    key: str
    scenario: dict[str, Any]
    files: dict[str, list[str]]  # By varied setting: the path and the digest of the file it named


class RunGrid:
    """The runs that a Campaign's arguments stand for."""

    def __init__(
        self,
        protocols: str | Sequence[Any] | None,
        nodes: int | str | Iterable[int] | None,
        seeds: int | str | Iterable[int],
        vary: Mapping[str, Iterable[Any]] | None,
        settings: dict[str, Any],
    ) -> None:
        for name in settings.keys() & _AXIS_OF.keys():
            raise InputError(f"A campaign takes '{_AXIS_OF[name]}', not '{name}'.")
        if not isinstance(options := settings.pop("options", {}), dict):
            raise InputError("options must be a table of the protocols' own settings.")
        self._fixed = options | settings
        self._seeds = whole_numbers(seeds, "seeds")
        self._axes = _axes(vary or {}, self._fixed)
        named = self._default_protocols() if protocols is None else _listed(protocols, "protocols")
        for protocol in named:
            check_is_no_routing(protocol)
        self.protocols = list(dict.fromkeys(map(PROTOCOLS.name_of, named)))
        if nodes is not None:
            self._axes.append([{"nodes": size} for size in whole_numbers(nodes, "nodes")])
        count = len(self.protocols) * len(self._seeds) * math.prod(len(axis) for axis in self._axes)
        if count > limits.CAMPAIGN_RUNS:
            raise InputError(
                f"The campaign has {count:,} runs; the limit is {limits.CAMPAIGN_RUNS:,}."
            )
        self.varied = [name for axis in self._axes for name in axis[0] if name != "nodes"]
        # By protocol: the settings that its first run was given, and that run's scenario.
        self.first: dict[str, tuple[dict[str, Any], Scenario]] = {}
        self.notes: list[str] = []  # What was assumed in reading the settings and their files
        self.runs = self._plan()
        self.routings = sorted({run.scenario["routing"] for run in self.runs} - {None})

    def _default_protocols(self) -> list[str]:
        varied = [value for axis in self._axes for value in axis if "preset" in value]
        usual = ScenarioModel.model_fields["protocol"].default
        return [preset_of(settings).get("protocol", usual) for settings in varied or [self._fixed]]

    def _cell(self, values: Iterable[dict[str, Any]]) -> dict[str, Any]:
        """The settings at one value of each axis."""
        given = self._fixed
        for value in values:
            given = merge(given, _nested(value))
        return given

    def _plan(self) -> list[Run]:
        cells = [self._cell(values) for values in itertools.product(*self._axes)]
        # A setting that no plug-in here has is passed on to all, so that Scenario names the mistake.
        known = {
            name
            for protocol in self.protocols
            for cell in cells
            for name in own_settings(protocol, cell)
        }
        points: dict[str, Run] = {}
        notes: dict[str, list[str]] = {}  # By the varied files that gave them
        for protocol in self.protocols:
            for cell in cells:
                others = known - own_settings(protocol, cell) - ScenarioModel.model_fields.keys()
                given = {name: value for name, value in cell.items() if name not in others}
                scenario = Scenario(protocol=protocol, seed=max(self._seeds), **given)
                self.first.setdefault(protocol, (given, scenario))
                settings = scenario.to_dict()
                point = Run(run_key(settings), settings, _files(given, self.varied))
                _warn_of_twins(points.setdefault(point.key, point), point)
                files = ", ".join(path for path, _ in point.files.values())
                notes.setdefault(files, []).extend(scenario.notes)
        self.notes = _each_once(notes)
        for note in sweep_notes(self.varied, (point.scenario for point in points.values())):
            warn(note)
        # Seed by seed, so that a campaign stopped early is still paired.
        return [
            Run(run_key(run := point.scenario | {"seed": seed}), run, point.files)
            for seed in self._seeds
            for point in points.values()
        ]


def _files(given: dict[str, Any], varied: list[str]) -> dict[str, list[str]]:
    files = {}
    for name in varied:
        value = given.get(name)
        may_be_file = name in TABLES or name not in ScenarioModel.model_fields
        is_path = isinstance(value, str | os.PathLike) and str(value).lower() != "none"
        if may_be_file and is_path and os.path.isfile(path := str(Path(str(value)))):
            with open(path, "rb") as file:
                files[name] = [path, hashlib.file_digest(file, "sha256").hexdigest()[:20]]
    return files


def _each_once(by_files: dict[str, list[str]]) -> list[str]:
    """A note that holds for only some of the varied files names them. Warnings were shown already."""
    once: dict[str, None] = {}
    for files, notes in by_files.items():
        for note in dict.fromkeys(notes):
            if not note.startswith("Warning:"):
                is_clear = files in note or all(note in others for others in by_files.values())
                once[note if is_clear else f"With {files}: {note}"] = None
    return list(once)


def _warn_of_twins(first: Run, second: Run) -> None:
    for name in first.files.keys() & second.files.keys():
        (kept, _), (twin, _) = first.files[name], second.files[name]
        if kept != twin:
            warn(f"{twin} gives the same {name} as {kept}, so their runs are done once, as {kept}.")


def read_campaign(path: Path) -> dict[str, Any]:
    """A scenario file is a campaign too."""
    values = read_settings(path)
    for single, plural in _AXIS_OF.items():
        if single in values and plural not in values:
            values[plural] = values.pop(single)
    return values


def run_key(scenario: dict[str, Any]) -> str:
    """Leaves out what is at its default, so that a later release's new settings change no key."""
    defaults = _defaults()
    changed = {name: value for name, value in scenario.items() if value != defaults[name]}
    changed["options"] = _changed_options(scenario, "protocol")  # Always there, as in format 1
    changed.pop("routing_options", None)
    if scenario["routing"] and (own := _changed_options(scenario, "routing")):
        changed["routing_options"] = own
    return hashlib.sha256(json.dumps(changed, sort_keys=True).encode()).hexdigest()[:20]


@cache
def _defaults() -> dict[str, Any]:
    return ScenarioModel().model_dump(mode="json")


def _changed_options(scenario: dict[str, Any], kind: str) -> dict[str, Any]:
    defaults = _defaults_of(FINDERS[kind].find(scenario[kind]))
    options = scenario[OPTION_TABLES[kind]]
    return {name: value for name, value in options.items() if value != defaults.get(name)}


@cache
def _defaults_of(plug_in: Any) -> dict[str, Any]:
    return stored_defaults(plug_in)


def own_settings(protocol: str, cell: dict[str, Any]) -> set[str]:
    """The names of the settings that the protocol and the cell's routing have."""
    names = set(find_protocol(protocol).Settings.model_fields)
    routing = cell.get("routing", preset_of(cell).get("routing"))
    if routing is not None and str(routing).lower() != "none":
        names |= ROUTINGS.find(ROUTINGS.name_of(routing)).Settings.model_fields.keys()
    return names


def _nested(values: dict[str, Any]) -> dict[str, Any]:
    """Turns "energy.active_mw" into a table."""
    nested: dict[str, Any] = {}
    for name, value in values.items():
        table, dot, inner = name.partition(".")
        nested = merge(nested, {table: {inner: value} if dot else value})
    return nested


def _listed(values: Any, name: str) -> list[Any]:
    if isinstance(values, str):
        values = [part.strip() for part in re.split("[,;]", values) if part.strip()]
    if not isinstance(values, Iterable):
        values = [values]
    values = list(itertools.islice(values, limits.CAMPAIGN_RUNS + 1))
    if not values:
        raise InputError(f"{name} is empty.")
    return list(values)


def whole_numbers(values: Any, name: str) -> list[int]:
    """Whole numbers, of which text may also give ranges, such as "1-25,40"."""
    numbers: list[int] = []
    for value in _listed(values, name):
        match = re.fullmatch(r"(0|[1-9]\d{0,11})(?:\s*(?:-|\u2013|\.\.)\s*(\d{1,12}))?", str(value))
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else None
        if not span:
            raise InputError(
                f"{name} should be whole numbers or rising ranges, such as 1-25,40, not '{value}'."
            )
        if len(numbers) + len(span) > limits.CAMPAIGN_RUNS:
            raise InputError(
                f"{name} has more values than the limit of {limits.CAMPAIGN_RUNS:,} runs."
            )
        numbers += span
    return list(dict.fromkeys(numbers))


def _axes(vary: Mapping[str, Iterable[Any]], fixed: dict[str, Any]) -> list[list[dict[str, Any]]]:
    if not isinstance(vary, Mapping):
        raise InputError("vary must be a table that gives each setting a list of values.")
    axes, seen = [], set(fixed)
    for key, values in vary.items():
        if isinstance(values, dict):  # How TOML reads `energy.active_mw = [...]`
            axes += _axes({f"{key}.{inner}": each for inner, each in values.items()}, fixed)
            continue
        names = [name.removeprefix("options.") for name in tidy_key(key).split(",")]
        for name in names:
            if name in _AXIS_OF:
                raise InputError(f"Give the values of {name} as '{_AXIS_OF[name]}', not in vary.")
            if name in seen:
                raise InputError(f"{name} is both varied and set. Leave one out.")
            seen.add(name)
        rows = [row if len(names) > 1 else [row] for row in _listed(values, key)]
        if any(not isinstance(row, list | tuple) or len(row) != len(names) for row in rows):
            raise InputError(f"Each value of '{key}' should be a list of {len(names)}.")
        axes.append([dict(zip(names, row, strict=True)) for row in rows])
    return axes

"""The settings that someone needs, beside the defaults, to repeat a campaign."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ns3_peco.node.guards import stored_defaults
from ns3_peco.protocols import registry as protocols
from ns3_peco.results.campaign_runs import CampaignRuns
from ns3_peco.results.names import value_text
from ns3_peco.routing import registry as routings
from ns3_peco.scenario.energy import profile_values
from ns3_peco.scenario.model import TABLES, ScenarioModel
from ns3_peco.scenario.options import FINDERS, OPTION_TABLES
from ns3_peco.scenario.presets import preset_of

_SAID_ELSEWHERE = ("protocol", "seed", *OPTION_TABLES.values())
_BUILT_IN = {"protocol": protocols.BUILT_IN, "routing": routings.BUILT_IN}
_LONGEST_LIST = 120  # Characters, beyond which its items are only counted


class Setting(NamedTuple):
    name: str
    values: str


class _Run(NamedTuple):
    point: dict[str, Any]  # Its place in the grid
    settings: dict[str, Any]


def values_of(result: CampaignRuns, name: str) -> str:
    """Every value that a scenario's setting has among the runs, in words."""
    return _in_words(result, _runs(result), name)


def changed_settings(result: CampaignRuns) -> list[Setting]:
    runs, defaults = _runs(result), ScenarioModel().model_dump(mode="json")
    if any(isinstance(run.settings["energy"], dict) for run in runs):
        runs = [run._replace(settings=_with_powers(run.settings)) for run in runs]
        defaults = _with_powers(defaults)
    names = [name for name in defaults if name not in _SAID_ELSEWHERE]
    return list(_changed(result, runs, names, defaults))


def changed_options(result: CampaignRuns, kind: str, plug_in: str) -> list[Setting]:
    """A report runs none of a user's code, so it lists all the settings of a user's plug-in."""
    runs = [
        run._replace(settings=run.settings.get(OPTION_TABLES[kind], {}))
        for run in _runs(result)
        if run.settings.get(kind) == plug_in
    ]
    defaults = {}
    if plug_in in _BUILT_IN[kind]:
        defaults = stored_defaults(FINDERS[kind].find(plug_in))
    names = list(dict.fromkeys(name for run in runs for name in run.settings))
    return list(_changed(result, runs, names, defaults))


def listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _runs(result: CampaignRuns) -> list[_Run]:
    scenarios = ((record["key"], record["summary"]["scenario"]) for record in result.records)
    return [_Run(result.point(key, scenario), scenario) for key, scenario in scenarios]


def _with_powers(settings: dict[str, Any]) -> dict[str, Any]:
    powers = profile_values(settings["energy"])
    others = {name: value for name, value in settings.items() if name != "energy"}
    return others | {f"energy.{name}": value for name, value in powers.items()}


def _changed(
    result: CampaignRuns, runs: list[_Run], names: Sequence[str], defaults: dict[str, Any]
) -> Iterator[Setting]:
    """One that was chosen is listed even at its default, since it may undo a preset's value."""
    chosen = set(result.varied)
    for entry in result.manifest["protocols"].values():
        chosen |= entry.get("settings", {}).keys()
    for run in runs:
        chosen |= preset_of(run.settings).keys() & {"routing"}
    for name in names:
        values = [run.settings[name] for run in runs if name in run.settings]
        if values and (
            name in chosen or name not in defaults or any(v != defaults[name] for v in values)
        ):
            yield Setting(name, _in_words(result, runs, name))


def _in_words(result: CampaignRuns, runs: list[_Run], name: str) -> str:
    """A setting that follows another says which value goes with which."""
    runs = [run for run in runs if name in run.settings]
    if name not in result.keys:  # Such as the sink's place, in a run without a sink
        runs = [run for run in runs if run.settings[name] is not None] or runs
    texts = [_text(run, name) for run in runs]
    distinct = list(dict.fromkeys(texts))
    if len(distinct) == 1 or name in result.keys:
        return listed(distinct, "or")
    for key in result.keys:
        causes = [result.names.of(key, run.point[key]) or "none" for run in runs]
        text_of = dict(zip(causes, texts, strict=True))
        if [text_of[cause] for cause in causes] == texts:
            where = {text: [c for c in text_of if text_of[c] == text] for text in distinct}
            return listed([f"{t} ({key} {listed(where[t], 'or')})" for t in distinct], "or")
    return listed(distinct, "or")


def _text(run: _Run, name: str) -> str:
    value = run.settings[name]
    if name in TABLES and value:
        return str(run.point.get(name, f"{len(value)} given"))
    if isinstance(value, list | dict) and value:
        text = _as_typed(value)
        return f"{len(value)} given" if len(text) > _LONGEST_LIST else text
    if value in (None, [], {}):
        return "none"
    return value if isinstance(value, str) else _as_typed(value)


def _as_typed(value: Any) -> str:
    """As `--set` takes it."""
    if isinstance(value, list):
        return f"[{', '.join(map(_as_typed, value))}]"
    if isinstance(value, dict):
        pairs = (f"{key}={_as_typed(each)}" for key, each in value.items() if each is not None)
        return f"{{{', '.join(pairs)}}}"
    return value_text(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)

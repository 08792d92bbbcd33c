"""A Result from what a recorder saw, and from what the plug-ins say of themselves."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ns3_peco.errors import InputError
from ns3_peco.metrics.history import History
from ns3_peco.metrics.summary import summarise
from ns3_peco.node.declared import as_sentences, declared_by, perimeter_of
from ns3_peco.node.facts import FinishedRun
from ns3_peco.node.guards import blaming
from ns3_peco.readers.source import listed
from ns3_peco.results.event_file import EventFile
from ns3_peco.results.result import Result
from ns3_peco.sim.reporting import Reporting
from ns3_peco.sim.teams import Team
from ns3_peco.sim.versions import versions

_OUR_KEYS = (
    "notes",
    "scenario",
    "versions",
    "declared",
    "knowledge",
    "position_step_s",
    "routing_declared",
    "routing_knowledge",
)


def write_up(
    history: History,
    teams: Sequence[Team],
    reporting: Reporting | None,
    position_step_s: float,
    keeps_radios_on: bool,
    remarks: Sequence[str],
    log: EventFile | None,
) -> Result:
    field = history.network.field
    nodes, schedule = history.nodes_table(), history.schedule_table()
    periods = history.periods_table()
    columns: dict[str, Any] = {}
    keys: dict[str, Any] = {}
    notes: list[str] = []
    plug_ins: list[Team | Reporting] = [*teams, reporting] if reporting else [*teams]
    for plug_in in plug_ins:
        run, facts = FinishedRun(field, periods, schedule, plug_in.instances()), plug_in.facts
        with blaming(plug_in.name):
            _gather(columns, _as_numbers(facts.columns(run), periods))
            _gather(keys, json.loads(json.dumps(dict(facts.summary(run)), default=_plain)))
            notes += as_sentences(facts.notes(run))
        if unsent := plug_in.unsent_sentence():
            notes.append(f"Warning: {unsent}")
    for team in teams:
        notes += team.what_it_ignores(field)
    _check_names(columns, set(periods), "column")
    periods = periods.assign(**columns)

    summary = summarise(periods, history.died_out)
    _check_names(keys, {*summary, *_OUR_KEYS}, "key")
    if knowledge := sorted({team.protocol.knowledge or "" for team in teams} - {""}):
        summary["knowledge"] = ", ".join(knowledge)
    summary |= keys
    if history.has_moved:
        summary["position_step_s"] = position_step_s
    if summary.get("frames_dropped") and not keeps_radios_on:
        summary["notes"].append(
            f"{summary['frames_dropped']:,} of the script's packets were dropped, since a "
            "node's radio is off while it is active too. To keep it on, set RadioOnWhenActive."
        )
    summary["notes"] += dict.fromkeys([*notes, *_name_unreachable(history), *remarks])
    summary["scenario"] = _describe(teams) | history.network.settings()
    if len(teams) == 1:
        summary["declared"] = declared_by(teams[0].protocol, teams[0].facts)
    else:
        name_of = {node.id: team.name for team in teams for node in team.nodes}
        nodes["protocol"] = nodes["node"].map(name_of)
    if reporting:
        summary["scenario"] |= reporting.settings()
        summary["routing_declared"] = declared_by(reporting.routing, reporting.facts)
        if reporting.routing.knowledge:
            summary["routing_knowledge"] = reporting.routing.knowledge
    solvers = [solver for team in teams if (solver := team.facts.solver())]
    summary["versions"] = versions(*dict.fromkeys(solvers))
    return Result(summary, nodes, periods, schedule, _log=log)


def _as_numbers(columns: Mapping[str, Any], periods: pd.DataFrame) -> dict[str, pd.Series]:
    """Campaigns average every column, so each must hold a number for each period."""
    return {
        name: pd.to_numeric(pd.Series(values, index=periods.index))
        for name, values in columns.items()
    }


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, for JSON."""
    return value.tolist()


def _gather(gathered: dict[str, Any], own: Mapping[str, Any]) -> None:
    """Where two teams give one name, the second's gets _2, and so on."""
    for name, value in own.items():
        free, number = name, 1
        while free in gathered:
            number += 1
            free = f"{name}_{number}"
        gathered[free] = value


def _check_names(added: Mapping[str, Any], ours: set[Any], kind: str) -> None:
    for name in added:
        if name in ours or not str(name).isidentifier():
            raise InputError(
                f"A plug-in's Facts add the {kind} {name!r}. Its name must be new to the results, "
                "and have only letters, digits and _."
            )


def _describe(teams: Sequence[Team]) -> dict[str, Any]:
    """Of several teams, `options` keeps only the settings on which none disagrees."""
    options = [team.options() for team in teams]
    agreed = {
        name: value
        for own in options
        for name, value in own.items()
        if all(other.get(name, value) == value for other in options)
    }
    names = dict.fromkeys(team.name for team in teams)
    described: dict[str, Any] = {"protocol": " + ".join(names), "options": agreed}
    if len(teams) > 1:
        described["protocols"] = [
            {"protocol": team.name, "options": own, "nodes": [node.id for node in team.nodes]}
            for team, own in zip(teams, options, strict=True)
        ]
        for team, entry in zip(teams, described["protocols"], strict=True):
            if perimeter := perimeter_of(team.facts):
                entry["perimeter"] = perimeter
    return described


def _name_unreachable(history: History) -> list[str]:
    targets, names = history.network.field.targets, []
    for number in history.unreachable_targets:
        x, y, _ = targets[number]
        names.append(f"{number} at ({x:g}, {y:g})")
    if not names:
        return []
    where = " where they started" if history.has_moved else ""
    return [
        f"Even all the sensors together{where} do not cover these targets: {listed(names, 20)}."
    ]

"""Sorting the settings that a user gives into the scenario's, the protocol's and the routing's."""

from collections.abc import Mapping
from typing import Any

from ns3_peco.errors import InputError, suggest
from ns3_peco.node.facts import ProtocolFacts
from ns3_peco.node.guards import facts_of, settings_of, stored_settings
from ns3_peco.protocols import registry as protocols
from ns3_peco.routing import registry as routings
from ns3_peco.scenario.model import ScenarioModel
from ns3_peco.scenario.synonyms import advice_on

# By the setting that names a plug-in: where its own settings go, and what finds it.
OPTION_TABLES = {"protocol": "options", "routing": "routing_options"}
FINDERS = {"protocol": protocols.PROTOCOLS, "routing": routings.ROUTINGS}
_BUILT_IN = {"protocol": protocols.BUILT_IN, "routing": routings.BUILT_IN}


def kind_of(name: str) -> str:
    """For a command that takes either. A file that holds both stands for its protocol."""
    name = routings.ROUTINGS.name_of(name)
    is_routing = routings.ROUTINGS.is_of_this_kind(name)
    return "routing" if is_routing and not protocols.PROTOCOLS.is_of_this_kind(name) else "protocol"


def settle_plug_ins(values: dict[str, Any], preset: Mapping[str, Any]) -> ProtocolFacts:
    """Leaves only a scenario's settings in `values`, with each plug-in's checked in its table."""
    for name in preset.keys() & ScenarioModel.model_fields.keys():
        values.setdefault(name, preset[name])
    values.setdefault("protocol", ScenarioModel.model_fields["protocol"].default)
    check_is_no_routing(values["protocol"])
    classes = {}
    for kind, finder in FINDERS.items():
        if kind in values:
            values[kind] = finder.name_of(values[kind])
            classes[kind] = finder.find(values[kind])

    tables = {kind: _take_table(values, kind) for kind in classes}
    for name in [name for name in values if name not in ScenarioModel.model_fields]:
        tables[_owner_of(name, classes, values)][name] = values.pop(name)
    settings = {}
    for kind, plug_in in classes.items():
        own = plug_in.Settings.model_fields
        for name in tables[kind].keys() - own.keys():
            raise _unknown(name, {kind: plug_in}, values)
        from_preset = {
            name: value
            for name, value in preset.items()
            if name in own and name not in ScenarioModel.model_fields
        }
        settings[kind] = settings_of(plug_in, from_preset | tables[kind])
        values[OPTION_TABLES[kind]] = stored_settings(plug_in, settings[kind])
    return facts_of(classes["protocol"], settings["protocol"])


def check_is_no_routing(protocol: Any) -> None:
    """The literature calls LEACH and its rivals protocols."""
    if isinstance(protocol, str) and (name := protocol.strip().lower()) in routings.BUILT_IN:
        raise InputError(
            f"Here {name} is a routing, which goes with any scheduling protocol. Give it as the "
            f"routing, as in --routing {name}; --preset leach-2000 sets up the classic experiment."
        )


def _take_table(values: dict[str, Any], kind: str) -> dict[str, Any]:
    table = values.pop(OPTION_TABLES[kind], {})
    if not isinstance(table, dict):
        raise InputError(f"{OPTION_TABLES[kind]} must be a table of the {kind}'s own settings.")
    return dict(table)


def _owner_of(name: str, classes: Mapping[str, Any], values: Mapping[str, Any]) -> str:
    owners = [kind for kind, plug_in in classes.items() if name in plug_in.Settings.model_fields]
    if not owners:
        raise _unknown(name, classes, values)
    if len(owners) > 1:
        raise InputError(
            f"The protocol and the routing both have a setting '{name}'. Say which is meant: "
            f"options.{name} or routing_options.{name}."
        )
    return owners[0]


def _unknown(name: str, classes: Mapping[str, Any], values: Mapping[str, Any]) -> InputError:
    for kind, finder in FINDERS.items():
        owners = [n for n in _BUILT_IN[kind] if name in finder.find(n).Settings.model_fields]
        if owners and values.get(kind) not in owners:
            chosen = values.get(kind, "a run without routing")
            return InputError(f"'{name}' is a setting of {', '.join(owners)}, but not of {chosen}.")
    own = [setting for plug_in in classes.values() for setting in plug_in.Settings.model_fields]
    hint = advice_on(name) or suggest(name, [*ScenarioModel.model_fields, *own])
    return InputError(f"Unknown setting '{name:.80}'.{hint}")

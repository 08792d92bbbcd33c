"""What a user's own script needs to be in place before it builds anything."""

import json
from functools import cache
from typing import Any

from ns3_peco.errors import InputError
from ns3_peco.node.guards import stored_defaults
from ns3_peco.node.protocol import Protocol
from ns3_peco.protocols.registry import BUILT_IN, find_protocol
from ns3_peco.scenario.setting_files import parse_value
from ns3_peco.sim.runtime import runtime


def camel_case(name: str) -> str:
    return name.title().replace("_", "")


@cache
def prepare_for_script() -> None:
    """Registers our TypeIds, and mends two stock helpers for the rest of the process."""
    import cppyy

    declare = runtime().native.defaults.Declare
    for protocol in map(find_protocol, BUILT_IN):
        defaults = stored_defaults(protocol)
        for name, field in protocol.Settings.model_fields.items():
            initial = json.dumps(defaults[name]).strip('"')
            help_line = (field.description or "").replace("\n", " ")
            declare(_type_name(protocol), camel_case(name), help_line, initial)

    # cppyy calls the hook when it first binds a class, which the script may already have made it do.
    cppyy.py.add_pythonization(_mend, "ns3")
    for name, bound in list(vars(cppyy.gbl.ns3).items()):
        _mend(bound, name)


def configured_settings(protocol: type[Protocol]) -> dict[str, Any]:
    """Those that Config.SetDefault or the command line has given a built-in protocol."""
    is_declared = runtime().native.defaults.IsDeclared(_type_name(protocol))
    if not is_declared or protocol not in map(find_protocol, BUILT_IN):
        return {}
    names = {camel_case(name): name for name in protocol.Settings.model_fields}
    changed = [str(text) for text in runtime().native.defaults.ListChanged(_type_name(protocol))]
    try:
        return {names[a]: _parse(v) for a, v in zip(changed[::2], changed[1::2], strict=True)}
    except InputError as error:
        raise InputError(f"A default of {_type_name(protocol)} is wrong. {error}") from None


def _parse(text: str) -> Any:
    """ConfigStore's files spell a setting that is not set as JSON does."""
    return None if text == "null" else parse_value(text)


def _type_name(protocol: type[Protocol]) -> str:
    return f"ns3::peco::{protocol.__name__}"


def _mend(bound: Any, name: str) -> None:
    if name not in ("LrWpanHelper", "GenericBatteryModelHelper"):
        return
    install = bound.Install

    def install_and_keep(helper: Any, *arguments: Any) -> Any:
        devices = install(helper, *arguments)
        runtime().keep(helper)  # When it is collected, it disposes of its channel
        return devices

    def install_and_attach(helper: Any, *arguments: Any) -> Any:
        made = install(helper, *arguments)  # It alone does not tell a node of its battery
        runtime().keep(made)  # One of its containers disposes of the batteries when collected
        for source in map(made.Get, range(made.GetN())) if hasattr(made, "GetN") else [made]:
            runtime().simulation.AttachToNode(source)
        return made

    bound.Install = install_and_keep if name == "LrWpanHelper" else install_and_attach

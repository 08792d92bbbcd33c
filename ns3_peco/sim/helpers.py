"""Helpers that put a protocol on the nodes of an ns-3 script."""

from typing import Any

import numpy as np

from ns3_peco.coverage.field import Field
from ns3_peco.errors import InputError, suggest
from ns3_peco.node.guards import settings_of
from ns3_peco.protocols.registry import PROTOCOLS, ProtocolClass, find_protocol
from ns3_peco.scenario.energy import EnergyProfile, Profile
from ns3_peco.settings import Settings, validated
from ns3_peco.sim.hooks import as_container, points_to
from ns3_peco.sim.native import ns3
from ns3_peco.sim.node import SimNode
from ns3_peco.sim.runtime import runtime
from ns3_peco.sim.scripting import camel_case, configured_settings


class _Hardware(Settings):
    energy: Profile


def power_attributes(profile: EnergyProfile) -> dict[str, float]:
    return {camel_case(name): value for name, value in profile}


class ProtocolHelper:
    """Installs any protocol, named as for `peco run --protocol` or given as a class.

    The keywords are the protocol's settings, and `energy`: a profile's name, or an EnergyProfile.
    """

    def __init__(
        self,
        protocol: str | ProtocolClass,
        field: Field,
        *,
        energy: str | EnergyProfile | None = None,
        **settings: Any,
    ) -> None:
        if not isinstance(field, Field):
            raise InputError("A helper needs the field first, such as Field(50, 25).")
        self._protocol = find_protocol(PROTOCOLS.name_of(protocol))
        self._field = field
        self._given = settings
        settings_of(self._protocol, settings)
        self._attributes: dict[str, Any] = {}
        if energy is not None:
            self._attributes |= power_attributes(validated(_Hardware, {"energy": energy}).energy)

    def SetAttribute(self, name: str, value: Any) -> None:
        """Sets an attribute of the application, or a setting of the protocol spelt as in `Alpha`.

        The value is an ns-3 one, such as `ns.DoubleValue(7)`, or plain: a time is then in seconds.
        """
        ns = ns3()
        settings = {camel_case(name): name for name in self._protocol.Settings.model_fields}
        is_wrapped = isinstance(value, ns.AttributeValue)
        if name in settings:
            changed = self._given | {settings[name]: _unwrap(value) if is_wrapped else value}
            settings_of(self._protocol, changed)
            self._given = changed
            return
        attributes = str(runtime().simulation.ListAttributes()).split()
        if name not in attributes:
            raise InputError(
                f"Unknown attribute '{name}'.{suggest(name, [*attributes, *settings])}"
            )
        plain = given = _unwrap(value) if is_wrapped else value
        if is_wrapped and isinstance(plain, str):  # As in ns.StringValue("30min")
            plain = runtime().simulation.ParseNumber(name, plain)
        if not isinstance(plain, int | float) or not runtime().simulation.Accepts(
            name, float(plain)
        ):
            raise InputError(f"The attribute {name} cannot take the value {given!r}.")
        self._attributes[name] = float(plain)

    def Exempt(self, devices: Any) -> None:
        """Leaves a NetDeviceContainer's devices, or one device, to the script. Call it before Install.

        No protocol then uses, switches off, bills or counts them.
        """
        ns = ns3()
        if points_to(devices, ns.NetDevice):
            devices = ns.NetDeviceContainer(devices)
        if not isinstance(devices, ns.NetDeviceContainer):
            raise InputError(
                f"Expected an ns.NetDeviceContainer or a device, not {type(devices).__name__}."
            )
        if not runtime().simulation.Exempt(devices):
            raise InputError("It is too late to exempt a device once its node's protocol has it.")

    def Install(self, nodes: Any) -> Any:
        """Takes a NodeContainer, a node or its name, each with a position, radio and energy source.

        Returns an ns.ApplicationContainer.
        """
        ns, state = ns3(), runtime()
        nodes = as_container(nodes)
        settings = settings_of(self._protocol, configured_settings(self._protocol) | self._given)
        if state.simulation.HasRepeats(nodes):
            raise InputError("Cannot install the protocol: the container holds a node twice.")
        for index in range(nodes.GetN()):  # All first, so that a refusal leaves nothing half done
            if reason := self._why_unfit(nodes, index):
                raise InputError(f"Cannot install the protocol: {reason}.")
        state.open()
        apps, network = ns.ApplicationContainer(), None
        for index in range(nodes.GetN()):
            node_id = state.simulation.Install(nodes, index, apps)
            set_attributes(node_id, self._attributes)
            if network is None:
                first = state.native.node.Describe(node_id)
                network = state.networks.find(
                    self._protocol, self._field, first.sensingRangeM, first.mainsPowered
                )
            state.nodes[node_id] = SimNode(node_id, network, settings, state.counts, state.commons)
        for member in network.roles if network else ():  # Its base station may have come first
            state.nodes[member].field = state.nodes[member].network.field
        return apps

    def _why_unfit(self, nodes: Any, index: int) -> str:
        simulation = runtime().simulation
        is_mains_powered = bool(
            self._attributes.get("MainsPowered", simulation.IsMainsPoweredByDefault())
        )
        if reason := str(simulation.WhyUnfit(nodes, index, is_mains_powered)):
            return reason
        place = simulation.PositionOf(nodes, index)
        if is_mains_powered or simulation.CanMove(nodes, index):
            return ""
        misplaced = self._field.find_misplaced(np.array([place.x]), np.array([place.y]))
        if not misplaced:
            return ""
        _, where = misplaced
        return f"the node {where}"

    def AssignStreams(self, nodes: Any, stream: int) -> int:
        """Fixes the random streams of the applications on the nodes. Returns how many it used."""
        if not 0 <= stream < 2**62:
            raise InputError(f"A stream's number must be zero or more, not {stream}.")
        return int(runtime().simulation.AssignStreams(as_container(nodes), stream))


def set_attributes(node_id: int, attributes: dict[str, float]) -> None:
    set_number = runtime().simulation.SetNumber
    for name, value in attributes.items():
        if not set_number(node_id, name, float(value)):
            raise InputError(f"The attribute {name} cannot take the value {value!r}.")


def _unwrap(value: Any) -> Any:
    plain = value.Get() if hasattr(value, "Get") else value
    if isinstance(plain, ns3().Time):
        return plain.GetSeconds()
    return plain if isinstance(plain, int | float) else str(plain)

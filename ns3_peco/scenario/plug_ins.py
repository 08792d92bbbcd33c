"""What a scenario's plug-ins declare, given their settings."""

from ns3_peco.node.facts import ProtocolFacts
from ns3_peco.node.guards import facts_of, settings_of
from ns3_peco.node.routing import RoutingFacts
from ns3_peco.protocols.registry import find_protocol
from ns3_peco.routing.registry import find_routing
from ns3_peco.scenario.model import ScenarioModel


def protocol_facts(scenario: ScenarioModel) -> ProtocolFacts:
    protocol = find_protocol(scenario.protocol)
    return facts_of(protocol, settings_of(protocol, scenario.options))


def routing_facts(scenario: ScenarioModel) -> RoutingFacts | None:
    if scenario.routing is None:
        return None
    routing = find_routing(scenario.routing)
    return facts_of(routing, settings_of(routing, scenario.routing_options))

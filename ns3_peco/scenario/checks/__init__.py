"""Settings that are each valid, but wrong together."""

from ns3_peco.node.declared import as_sentences
from ns3_peco.node.facts import ProtocolFacts
from ns3_peco.node.guards import blaming
from ns3_peco.node.timing import check_timing
from ns3_peco.scenario.checks.coverage import check_coverage
from ns3_peco.scenario.checks.deployed import check_deployed
from ns3_peco.scenario.checks.energy import check_battery, check_harvest
from ns3_peco.scenario.checks.mobility import check_mobility
from ns3_peco.scenario.checks.network import check_failures, check_network, check_starts
from ns3_peco.scenario.checks.radio import check_radio, check_relays, check_routing
from ns3_peco.scenario.derive import setup_of
from ns3_peco.scenario.model import ScenarioModel


def check(scenario: ScenarioModel, facts: ProtocolFacts, warnings: list[str]) -> None:
    check_timing(scenario.period_s, scenario.decision_s, facts.settings, scenario.clock_drift_ppm)
    check_network(scenario, warnings)
    check_starts(scenario, warnings)
    check_coverage(scenario, warnings)
    check_mobility(scenario, warnings)
    check_battery(scenario, warnings)
    check_harvest(scenario)
    check_radio(scenario)
    check_routing(scenario, warnings)
    check_relays(scenario, facts.settings, warnings)
    check_failures(scenario)
    with blaming(scenario.protocol):
        warnings += as_sentences(facts.check(setup_of(scenario)))
    check_deployed(scenario, facts, warnings)

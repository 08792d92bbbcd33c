"""A rough estimate of a run's time and memory, fitted as docs/deployments.md says."""

from typing import NamedTuple

from ns3_peco.coverage.graph import pairs_within
from ns3_peco.scenario.bound import active_periods
from ns3_peco.scenario.density import program_entries
from ns3_peco.scenario.derive import harvests
from ns3_peco.scenario.model import ScenarioModel
from ns3_peco.scenario.plug_ins import protocol_facts
from ns3_peco.scenario.survey import Survey

# Processor time on one core of a shared AMD EPYC. A link is a pair of sensors within Rc.
_START_S = 1.5
_NODE_S = 45e-6  # For each node in each period
_USUAL_LINK_S = 20e-6  # PeCO's, for a protocol that declares no cost of its own
_BY_LINK = {"lr-wpan": 1.0, "ideal": 0.4, "wifi": 2.0}
_REPORT_S = 150e-6  # On lr-wpan, for a report of one frame and few hops
_CROWD = 200  # With this many neighbours, collisions double the cost of a link
_ENTRY_S = 0.12e-6  # For each entry of the programs of perimeters, in each period
_LIFE_BY_DEPTH = 0.3  # A life costs as much as this many first periods, times depth, times budget
_START_MB, _NODE_MB, _ENTRY_MB = 370, 0.04, 30e-6  # The last is for the largest program


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    is_measured: bool  # Or the protocol is taken to cost what PeCO does


def estimate_cost(scenario: ScenarioModel, network: Survey) -> Cost:
    facts = protocol_facts(scenario)
    deployment, nodes = network.deployment, scenario.nodes
    links = pairs_within(deployment.places, scenario.comm_range_m)
    entries = list(program_entries(scenario, facts, deployment).values())
    declared_s = facts.seconds_per_link
    link_s = (_USUAL_LINK_S if declared_s is None else declared_s) * _BY_LINK[scenario.link]
    crowding = 1 + 2 * links / nodes / _CROWD
    period_s = _NODE_S * nodes + link_s * links * crowding + _ENTRY_S * sum(entries)

    turns = max(1, _LIFE_BY_DEPTH * network.depth) if facts.takes_turns else 1
    periods = turns * float(active_periods(scenario, deployment).mean())
    if scenario.routing:
        reports = scenario.report_window_s / scenario.report_interval_s
        period_s += _REPORT_S * _BY_LINK[scenario.link] * reports * nodes / turns
        # A first-order life ends by its reports: on average a node sends and receives each once.
        bit_j = (scenario.energy.transmit_bit_nj + scenario.energy.receive_bit_nj) / 1e9
        if period_j := reports * 8 * scenario.report_bytes * bit_j:
            periods = min(periods, turns * float(deployment.energy_j.mean()) / period_j)
    if scenario.periods:
        periods = scenario.periods if harvests(scenario) else min(periods, scenario.periods)
    return Cost(
        _START_S + periods * period_s,
        _START_MB + _NODE_MB * nodes + _ENTRY_MB * max(entries, default=0),
        declared_s is not None,
    )

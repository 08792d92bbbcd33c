"""A script's network, checked as a scenario's is before it runs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ns3_peco.node.declared import as_sentences
from ns3_peco.node.facts import Setup
from ns3_peco.node.guards import blaming
from ns3_peco.scenario.checks import doubts
from ns3_peco.sim.node import SimNode
from ns3_peco.sim.reporting import Reporting
from ns3_peco.sim.roster import Roster
from ns3_peco.sim.runtime import runtime


def warnings_about(
    roster: Roster, reporting: Reporting | None, sink: SimNode | None, moves: bool
) -> Iterator[str]:
    """Each plug-in may refuse the network too."""
    field, facts = roster.field, roster.facts
    longest_m = max(own.sensingRangeM for own in facts)
    yield from doubts.short_radio_range(min(own.communicationRangeM for own in facts), longest_m)
    yield from doubts.too_few_sensors(
        field, len(facts), longest_m, f"SensingRangeM = {longest_m:g}"
    )
    yield from doubts.stray_obstacle(field, longest_m)
    yield from doubts.idle_sensing_settings(field)
    if (field.certain_range_m or 0) > longest_m:
        yield "certain_range_m is beyond SensingRangeM, past which nothing is detected."
    if reporting and reporting.sink.wakes_relays:
        yield from doubts.needless_relays(reporting.name, reporting.facts.keeps_to_range)
    if sink and not moves and (not reporting or reporting.facts.keeps_to_range):
        yield from doubts.sink_out_of_range(
            np.array([(own.x, own.y, own.z) for own in facts]),
            _place_of(sink),
            facts[0].communicationRangeM,
            "CommunicationRangeM",
            "Reports will arrive only if your channel reaches farther.",
        )
    if sink:
        yield from _sink_as_a_sensor(roster, sink)
    yield from _of_plug_ins(roster, reporting, sink, moves)


def poor_nodes(nodes: Sequence[SimNode], facts: Sequence[Any]) -> Iterator[str]:
    """For sensors that have yet to spend anything."""
    poor = [
        (node, own)
        for node, own in zip(nodes, facts, strict=True)
        if not own.mainsPowered and node.energy_j < own.thresholdJ
    ]
    if poor:
        node, own = poor[0]
        yield (
            f"{len(poor)} of {len(facts)} nodes start below their threshold, and count as dead. "
            f"Node {node.id} has {node.energy_j:.4g} J, and its EnergyThresholdJ is "
            f"{own.thresholdJ:.4g}."
        )


def has_heights(roster: Roster, sink: SimNode | None) -> bool:
    heights = {own.z for own in roster.facts}
    return len(heights | {_place_of(sink)[2]} if sink else heights) > 1


def _place_of(node: SimNode) -> tuple[float, float, float]:
    facts = runtime().native.node.Describe(node.id)
    return facts.x, facts.y, facts.z


def _sink_as_a_sensor(roster: Roster, sink: SimNode) -> Iterator[str]:
    """A protocol with global knowledge is told which node is the sink."""
    for team in roster.teams:
        knows_of_sink = team.protocol.knowledge or team.facts.runs_on_sink()
        if team.network is sink.network and not knows_of_sink:
            yield (
                f"The sink, node {sink.id}, runs {team.name} with the sensors, which may count on it "
                "to sense or put it to sleep. Its coverage is not measured. Install the protocol on "
                "the sensors alone."
            )


def _of_plug_ins(
    roster: Roster, reporting: Reporting | None, sink: SimNode | None, moves: bool
) -> Iterator[str]:
    setup = Setup(
        field=roster.field,
        node_ids=frozenset(runtime().nodes),
        longest_sensing_range_m=max(own.sensingRangeM for own in roster.facts),
        comm_range_m=roster.facts[0].communicationRangeM,
        routing=reporting.facts if reporting else None,
        window=reporting.window if reporting else None,
        position_error_m=max(own.positionErrorM for own in roster.facts),
        has_heights=has_heights(roster, sink),
    )
    start_of = {node.id: own.startNs for node, own in zip(roster.nodes, roster.facts, strict=True)}
    for team in roster.teams:
        starts = {start_of[node.id] for node in team.nodes}
        own_setup = replace(setup, field=team.network.field, starts_late=len(starts) > 1)
        with blaming(team.name):
            warnings = as_sentences(team.facts.check(own_setup))
        yield from warnings
    if reporting:
        # Only a routing is told of movement: a protocol may refuse it, and a script's nodes that
        # can move need not.
        own_setup = replace(setup, moves=moves, starts_late=len(set(start_of.values())) > 1)
        with blaming(reporting.name):
            warnings = as_sentences(reporting.facts.check(own_setup))
        yield from warnings

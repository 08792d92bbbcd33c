"""The nodes of one network that have the same settings. A script may have several such teams."""

from collections.abc import Iterator, Sequence
from typing import Any

from ns3_peco.coverage.field import Field
from ns3_peco.metrics.summary import COVERAGE_NOTE
from ns3_peco.node.guards import facts_of, stored_settings
from ns3_peco.sim.node import SimNode
from ns3_peco.sim.unsent import unsent_sentence


class Team:
    def __init__(self, first: SimNode) -> None:
        self.network, self.protocol = first.network, first.protocol_class
        self.name = self.protocol.__name__
        self.facts = facts_of(self.protocol, first.settings)
        self.nodes = [first]

    def has_place_for(self, node: SimNode) -> bool:
        settings = self.facts.settings
        is_set_alike = node.settings is settings or node.settings == settings
        return node.network is self.network and is_set_alike

    def options(self) -> dict[str, Any]:
        return stored_settings(self.protocol, self.facts.settings)

    def instances(self) -> list[Any]:
        return [node.protocol for node in self.nodes if node.protocol]

    def unsent_sentence(self) -> str | None:
        return unsent_sentence(self.name, (node.unsent for node in self.nodes))

    def what_it_ignores(self, field: Field) -> Iterator[str]:
        given = field.coverage_settings()
        if ignored := ", ".join(setting for setting in self.facts.ignores if setting in given):
            yield f"{COVERAGE_NOTE} with the {ignored}, which {self.name} ignores by design."
        level = self.facts.coverage_level()
        if level not in (None, field.coverage_level):
            yield (
                f"{COVERAGE_NOTE} at coverage_level = {field.coverage_level}, but {self.name} "
                f"schedules for level = {level}."
            )


def teams_of(nodes: Sequence[SimNode]) -> list[Team]:
    teams: list[Team] = []
    for node in nodes:
        if team := next((team for team in teams if team.has_place_for(node)), None):
            team.nodes.append(node)
        else:
            teams.append(Team(node))
    return teams

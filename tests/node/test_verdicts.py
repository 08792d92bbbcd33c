"""Orders of events that only heavy loss brings about, staged over the ideal link."""

import pytest

from ns3_peco import Protocol, Scenario, Status, run
from ns3_peco.coverage.field import Disk
from ns3_peco.node.round import messages
from ns3_peco.node.round.exchange import Exchange, ExchangeSettings
from ns3_peco.node.round.verdicts import Verdicts

LEADER, RIVAL, MEMBER = range(3)


class AskedJustBeforeAnnouncing(Protocol):
    """The member misses its verdict. The rival overhears it, is asked for it, and then leads."""

    Settings = ExchangeSettings

    def start_period(self):
        node = self.node
        exchange = Exchange(node, self.settings, node.field)
        self.verdicts = Verdicts(node, self.settings, exchange, lambda: None)
        if node.id == LEADER:
            self.verdicts.announce_after(0.1, {LEADER: 1, MEMBER: 0})
        elif node.id == MEMBER:
            self.verdicts.expect(1)

    def receive(self, sender, payload):
        if self.node.id == MEMBER and self.node.elapsed_s < 1:
            return
        self.verdicts.receive(sender, payload)
        if self.node.id == RIVAL and payload[0] == messages.VERDICT_WANTED:
            self.verdicts.announce_after(0, {RIVAL: 1})

    def deadline(self):
        self.node.set_status(Status.SLEEP if self.verdicts.plan == 0 else Status.ACTIVE)


def test_a_second_leader_leaves_the_first_one_to_answer_for_its_verdicts():
    scenario = Scenario(
        protocol=AskedJustBeforeAnnouncing,
        positions=[(1, 1), (5, 3), (9, 1)],
        field="10x6",
        link="ideal",
        periods=1,
    )
    assert list(run(scenario).schedule["status"]) == ["active", "active", "sleep"]


@pytest.mark.parametrize("plans", [(1, 0), (0, 1)])
def test_of_two_verdicts_active_wins_whichever_comes_first(plans):
    class TwoLeaders(AskedJustBeforeAnnouncing):
        def start_period(self):
            node = self.node
            self.verdicts = Verdicts(
                node, self.settings, Exchange(node, self.settings, node.field), lambda: None
            )
            if node.id != MEMBER:
                self.verdicts.announce_after(2 + node.id, {node.id: 0, MEMBER: plans[node.id]})

    result = run(
        Scenario(protocol=TwoLeaders, positions=[(1, 1), (5, 3), (9, 1)], field="10x6", periods=1)
    )
    assert list(result.schedule["status"]) == ["sleep", "sleep", "active"]
    assert result.summary["second_verdict_count"] == 1


@pytest.mark.parametrize("max_hops", [1, 2, 3])
def test_a_verdict_travels_its_hops_and_no_further(max_hops):
    class Line(AskedJustBeforeAnnouncing):
        """All know the whole line, and node 0 sends everyone to sleep."""

        def start_period(self):
            node = self.node
            exchange = Exchange(node, self.settings, node.field)
            for other in range(5):
                exchange.directory.add(other, Disk(9 * other, 1, 5))
            self.verdicts = Verdicts(node, self.settings, exchange, lambda: None)
            exchange.members = dict.fromkeys([node.id - 1, node.id + 1])
            if node.id == 0:
                self.verdicts.announce_after(0, dict.fromkeys(range(5), 0))

        def receive(self, sender, payload):
            self.verdicts.receive(sender, payload)

    line = {"positions": [(9 * n, 1) for n in range(5)], "field": "36x2", "subregions": "1x1"}
    result = run(Scenario(protocol=Line, link="ideal", periods=1, max_hops=max_hops, **line))
    assert list(result.schedule["status"] == "sleep") == [n <= max_hops for n in range(5)]


def test_a_member_whose_leader_fails_stays_active():
    trio = {"positions": [(1, 1), (2, 1), (3, 1)], "field": "12x6", "periods": 1}
    result = run(Scenario(**trio, fail_leaders=[{"period": 1}]))
    assert sorted(result.schedule["status"]) == ["active", "active", "dead"]
    assert result.summary["no_verdict_count"] == 2

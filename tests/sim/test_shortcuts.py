"""What only saves time, against the plain way of doing the same."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from support import small

from ns3_peco import run
from ns3_peco.coverage.graph import connected_parts, is_connected, pairs_within
from ns3_peco.node.round import messages
from ns3_peco.protocols.desk import Desk
from ns3_peco.scenario.placing import _farthest_candidates

_SHUFFLE = """
#include "ns3/simulator.h"
#include "ns3/object-factory.h"
#include <random>
std::vector<int> orderOfEvents(std::string scheduler) {
    using namespace ns3;
    Simulator::SetScheduler(ObjectFactory(scheduler));
    std::mt19937 random(1);
    std::vector<int> order;
    std::vector<EventId> events;
    std::function<void()> add = [&] {
        const int number = events.size();
        events.push_back(Simulator::Schedule(MilliSeconds(random() % 12), [&, number] {
            order.push_back(number);
            for (int i = 0; i < 2 && events.size() < 5000; ++i) add();
            if (random() % 3 == 0) Simulator::Remove(events[events.size() - 1 - random() % 20]);
        }));
    };
    for (int i = 0; i < 20; ++i) add();
    Simulator::Run();
    return order;
}"""


def test_our_event_queue_runs_events_as_the_stock_one_does(ns):
    import cppyy

    cppyy.cppdef(_SHUFFLE)
    stock, ours = (
        list(cppyy.gbl.orderOfEvents(name))
        for name in ("ns3::MapScheduler", "ns3::peco::EventQueue")
    )
    assert 3000 < len(stock) < 4900
    assert ours == stock


def test_small_graphs_are_connected_when_scipy_finds_one_part():
    random, answers = np.random.default_rng(1), []
    for _ in range(200):
        places = random.integers(0, 12, (random.integers(1, 30), 2)).astype(float)
        answers.append(is_connected(places, 5))  # Whole metres, so that some are just in reach
        assert answers[-1] == (not connected_parts(places, 5).any())
    assert 20 < sum(answers) < 180


@pytest.mark.parametrize("nodes", [2, 200, 1100])
def test_pairs_in_reach_are_counted_alike_in_a_table_and_in_a_tree(nodes):
    places = np.random.default_rng(1).integers(0, nodes, (nodes, 2)).astype(float)
    assert pairs_within(places, 25) == np.count_nonzero(pdist(places) <= 25) > 0


@pytest.mark.parametrize("nodes", [40, 300])
def test_each_evenly_spread_node_is_the_candidate_farthest_from_all_before_it(nodes):
    candidates = np.random.default_rng(1).uniform(0, 50, (nodes, 5, 2))
    places = [candidates[0, 0]]
    for options in candidates[1:]:
        places.append(options[cdist(options, places).min(axis=1).argmax()])
    assert np.array_equal(_farthest_candidates(candidates), places)


@pytest.mark.parametrize("link", ["ideal", "lr-wpan"])
@pytest.mark.parametrize("protocol", ["peco", "desk"])
def test_frames_sent_and_sifted_in_cpp_change_nothing(monkeypatch, protocol, link):
    from ns3_peco.sim.node import SimNode

    def by_timer(node, delay_s, payload, group, bits):
        node.set_timer(delay_s, lambda: node.send(payload, group=group, bits=bits))

    def unless_for_others(desk, sender, payload, receive=Desk.receive):
        if payload[0] != messages.ASK_TO_SLEEP or desk.node.id in messages.unpack_ids(payload):
            receive(desk, sender, payload)
        else:
            desk.node.accept_only(0)

    scenario = small(protocol=protocol, link=link, frame_loss=0.2)
    quick = run(scenario)
    monkeypatch.setattr(SimNode, "send_after", by_timer)
    monkeypatch.setattr(SimNode, "sift", lambda node, kind: None)
    monkeypatch.setattr(Desk, "receive", unless_for_others)
    assert run(scenario).schedule.equals(quick.schedule)

"""What every protocol must do, on both links. PECO_PROTOCOLS=a,b tests others in their place."""

import os
from collections import Counter

import pandas as pd
import pytest
from support import PEAS, active_in, assert_energy_balances, coverage_of, small

from ns3_peco import Status, run
from ns3_peco.protocols.registry import BUILT_IN

PROTOCOLS = os.environ.get("PECO_PROTOCOLS", ",".join([*BUILT_IN, PEAS])).split(",")
RADIO_ON = {Status.LISTENING, Status.COMPUTATION, Status.COMMUNICATION}
SILENT = {"always-on", "random"}


@pytest.fixture(params=PROTOCOLS, ids=os.path.basename)
def protocol(request):
    return request.param


@pytest.fixture(params=["ideal", "lr-wpan"])
def scenario(request, protocol):
    return small(protocol=protocol, link=request.param, periods=5)


def test_repeatable_after_another_run(scenario):
    first = run(scenario)
    run(scenario.replace(seed=9, nodes=20, periods=1))
    again = run(scenario)
    for table in ("nodes", "periods", "schedule"):
        pd.testing.assert_frame_equal(
            getattr(first, table), getattr(again, table), check_exact=True
        )


@pytest.mark.parametrize("energy", ["paper", "cc2420"])
def test_energy_balances_down_to_empty_batteries(scenario, energy):
    result = run(scenario.replace(energy=energy, energy_min_j=0, energy_max_j=60, threshold_j=0))
    assert_energy_balances(result)
    assert (result.nodes["final_energy_j"] < 1e-6).any()


def test_the_dead_are_silent_and_sleepers_deaf(scenario, traced):
    failures = [{"node": node, "at_s": 0.3 + 0.6 * node} for node in range(12)]
    _, events = traced(scenario.replace(fail_nodes=failures))
    status, frames = {}, Counter()
    for _, source, node, *rest in events:
        if source == "Status":
            assert status.get(node) != Status.DEAD
            status[node] = rest[1]
        elif source in ("Tx", "Rx"):
            assert status[node] in RADIO_ON
            frames[source] += 1
    assert all(status[node] == Status.DEAD for node in range(12))
    assert len(frames) == (0 if scenario.protocol in SILENT else 2)


def test_all_decide_by_the_deadline_when_every_frame_is_lost(scenario, traced):
    result, events = traced(scenario.replace(frame_loss=1, periods=2))
    assert result.summary["frames_received"] == 0
    for period in (0, 1):
        deadline = period * scenario.period_s + scenario.decision_s
        latest = {e[2]: e[4] for e in events if e[1] == "Status" and e[0] <= deadline + 1e-9}
        assert len(latest) == scenario.nodes
        assert not RADIO_ON & set(latest.values())
    if scenario.protocol != "random":  # A node that hears nobody must not count on anybody
        assert result.periods["coverage_pct"].min() > 95


def test_reported_coverage_is_that_of_the_schedule(scenario):
    result = run(
        scenario.replace(field="24x12", periods=2, sensing_range_spread=0.3, power_spread=0.1)
    )
    for row in result.periods.itertuples():
        active = active_in(result, row.period)
        assert row.coverage_pct == pytest.approx(coverage_of(result, active, 24, 12))
        assert row.active_pct == pytest.approx(100 * len(active) / scenario.nodes)


@pytest.mark.filterwarnings("ignore:Even with every node")
def test_a_lone_node_and_twins_end_normally(protocol):
    for positions in ([(5, 5)], [(5, 5)] * 3, [(5, 5), (15, 5), (25, 5)]):
        result = run(small(protocol=protocol, nodes=None, positions=positions, energy_max_j=80))
        assert result.summary["died_out"]
        assert result.periods["coverage_pct"].max() > 0

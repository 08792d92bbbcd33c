"""Each metric on a network or a table whose answer can be told by eye."""

import numpy as np
import pandas as pd
import pytest

from ns3_peco import Protocol, Scenario, Status, run
from ns3_peco.metrics.lifetimes import early_mean, energy_per_period, is_censored
from ns3_peco.metrics.statistics import aligned, estimate

pytestmark = pytest.mark.filterwarnings("ignore:Even with every node")
ROW = {
    "positions": [(2, 2), (10, 2), (18, 2)],
    "field": "20x4",
    "link": "ideal",
    "protocol": "always-on",
}


@pytest.mark.parametrize(("gap_m", "connected"), [(10, True), (10.01, False)])
def test_connected_means_within_the_radios_range(gap_m, connected):
    result = run(Scenario(**ROW | {"positions": [(2, 2), (2 + gap_m, 2)]}, periods=1))
    assert list(result.periods["connected"]) == [connected]
    assert result.summary["lifetime_50_connected"] == int(connected)
    assert result.summary["lifetime_50"] == 1


def test_a_relay_that_dies_in_a_period_disconnects_it_and_an_end_does_not():
    for node, connected in ((1, [True, False, False]), (2, [True, True, True])):
        periods = run(Scenario(**ROW, periods=3, fail_nodes=[{"node": node, "at_s": 5000}])).periods
        assert list(periods["connected"]) == connected
        assert (
            list(periods["alive_pct"])
            == list(periods["active_pct"])
            == pytest.approx([100, 100, 200 / 3])
        )


def test_sleepers_are_alive_and_connect_nothing():
    class MiddleSleeps(Protocol):
        def start_period(self):
            self.node.set_status(Status.SLEEP if self.node.id == 1 else Status.ACTIVE)

    result = run(Scenario(**ROW | {"protocol": MiddleSleeps}, periods=1))
    row = result.periods.iloc[0]
    assert round(result.summary["early_active_pct"]) == 67
    assert (row["connected"], row["alive_pct"], round(row["active_pct"])) == (False, 100, 67)


def test_energy_a_period_is_the_mean_over_that_lifetime_alone():
    periods = pd.DataFrame(
        {"coverage_pct": [99, 97, 60, 40, 99], "energy_j": [10, 20, 60, 1, 1000]}
    )
    assert [energy_per_period(periods, level) for level in (99, 95, 50)] == [None, 15, 30]


def test_early_means_take_fourteen_periods():
    periods = pd.DataFrame({"x": np.arange(1.0, 21)})
    assert early_mean(periods, "x", True) == early_mean(periods, "x", False) == 7.5
    assert (early_mean(periods[:7], "x", True), early_mean(periods[:7], "x", False)) == (2, 4)


def test_only_a_lifetime_that_reaches_the_end_of_a_living_network_is_censored():
    periods = pd.DataFrame({"coverage_pct": [99, 99]})
    assert [is_censored(periods, *case) for case in ((2, False), (2, True), (1, False))] == [
        True,
        False,
        False,
    ]


def test_the_summarys_delay_and_hops_weigh_each_period_by_its_reports():
    failure = [{"node": 1, "at_s": 3600}]
    result = run(Scenario(**ROW, routing="tree", sink_x_m=-6, periods=2, fail_nodes=failure))
    assert list(result.periods["hops"]) == [2, 1] and list(result.periods["reports_delivered"]) == [
        9,
        3,
    ]
    assert (result.summary["hops"], result.summary["delivery_pct"]) == (21 / 12, 100 * 12 / 15)
    assert result.summary["delay_s"] == pytest.approx(
        np.average(result.periods["delay_s"], weights=[9, 3])
    )


def test_an_interval_by_hand():
    assert estimate([1, 2, 3, np.nan]) == pytest.approx(
        (3, 2, 2 - 4.302653 / 3**0.5, 2 + 4.302653 / 3**0.5)
    )
    assert aligned([np.ones(2), np.ones(3)], [False, False]).shape == (2, 2)
    assert aligned([np.ones(1), np.ones(3)], [True, False]).tolist() == [[1, 0, 0], [1, 1, 1]]


def test_a_sensor_that_fails_a_fifth_of_the_way_covers_for_a_fifth():
    lone = ROW | {
        "positions": [(2, 2)],
        "field": "4x4",
        "fail_nodes": [{"node": 0, "at_s": 30 + 714}],
    }
    assert run(Scenario(**lone)).periods["coverage_pct"][0] == pytest.approx(20)


def test_delay_is_over_the_reports_that_arrived():
    island = ROW | {"positions": [(2, 2), (19, 2)], "sink_x_m": 0}
    row = run(Scenario(**island, routing="tree", periods=1)).periods.iloc[0]
    assert (row["delivery_pct"], row["delay_s"]) == pytest.approx((50, (20 + 2 + 5 + 17) * 32e-6))

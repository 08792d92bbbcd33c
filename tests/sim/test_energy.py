import pytest
from support import assert_energy_balances, small

from ns3_peco import Protocol, Scenario, Status, run

LONE = {"positions": [{"x_m": 5, "y_m": 5, "energy_j": 600}], "field": "10x10", "subregions": "1x1"}
AIRTIME_S = (100 + 5 + 17) * 32e-6  # Payload, our header, and 802.15.4's


class Chatter(Protocol):
    """Node 0 sends ten frames of 100 bytes; all are active from the second second."""

    def start_period(self):
        if self.node.id == 0:
            for frame in range(10):
                self.node.set_timer(0.1 * (frame + 1), lambda: self.node.send(bytes(100)))
        self.node.set_timer(2, lambda: self.node.set_status(Status.ACTIVE))


class Napper(Protocol):
    """Node 1 falls asleep in the middle of a frame from node 0."""

    def start_period(self):
        if self.node.id == 0:
            self.node.set_timer(1, lambda: self.node.send(bytes(109)))
        self.node.set_timer(
            2 if self.node.id == 0 else 1.0035, lambda: self.node.set_status(Status.SLEEP)
        )


def pair(**settings):
    return run(Scenario(positions=[(1, 1), (4, 1)], field="10x10", periods=1, **settings))


@pytest.mark.parametrize("link", ["ideal", "lr-wpan"])
def test_a_lone_peco_node_drains_by_the_closed_form(link):
    periods = run(Scenario(link=link, periods=3, **LONE)).periods
    # The exchange, then the wait for stragglers; between them is a random pause of up to 0.2 s.
    radio_on_s = 3.9 + 1.6
    for row in list(periods.itertuples())[1:]:
        active_s = row.active_j / 9.72e-3
        assert 3600 - radio_on_s - 0.2 <= active_s <= 3600 - radio_on_s
        expected_j = 20.05e-3 * (3600 - active_s) + 9.72e-3 * active_s + 112 * 0.2575e-3
        assert row.energy_j == pytest.approx(expected_j, abs=1e-6)


def test_an_always_on_node_lives_as_long_as_arithmetic_says():
    result = run(Scenario(protocol="always-on", **LONE))
    periods = int((600 - 36) / 34.992) + 1
    assert result.summary["periods"] == periods == 17
    assert result.nodes["final_energy_j"][0] == pytest.approx(600 - periods * 34.992, abs=1e-6)


@pytest.mark.parametrize("link", ["ideal", "lr-wpan", "wifi"])
def test_the_paper_profile_bills_each_bit_at_both_ends(link):
    result = pair(protocol=Chatter, link=link, energy="paper")
    nodes = result.nodes
    assert list(nodes["communication_j"]) == pytest.approx([10 * 800 * 0.2575e-3] * 2)
    assert list(nodes["listening_j"]) == pytest.approx([2 * 20.05e-3] * 2)
    total_j = 2 * (8000 * 0.2575e-3 + 2 * 20.05e-3 + 3598 * 9.72e-3)
    assert result.periods["energy_j"][0] == pytest.approx(total_j)


@pytest.mark.parametrize("link", ["ideal", "lr-wpan"])
def test_cc2420_bills_time_in_each_radio_state(link):
    sender, receiver = pair(protocol=Chatter, link=link, energy="cc2420").nodes["listening_j"]
    assert receiver == pytest.approx(2 * (9.72 + 56.4) * 1e-3)
    turnaround_s = 192e-6 if link == "lr-wpan" else 0
    assert receiver - sender == pytest.approx(10 * (AIRTIME_S + turnaround_s) * 4.2e-3, rel=1e-3)


def test_wifi_bills_time_in_each_radio_state():
    nodes = pair(protocol=Chatter, link="wifi").nodes
    sender, receiver = nodes["listening_j"] - 2 * (9.72 + 819) * 1e-3
    # 141 bytes at 6 Mb/s are 48 symbols of 4 us, with 6 us of silence after and a 20 us preamble.
    assert sender == pytest.approx(10 * 218e-6 * (1140 - 819) * 1e-3, rel=1e-3)
    assert receiver == pytest.approx(10 * 198e-6 * (939 - 819) * 1e-3, rel=1e-3)
    assert list(nodes["active_j"]) == pytest.approx([3598 * 9.72e-3] * 2)


def test_a_radio_put_to_sleep_during_a_reception_really_sleeps():
    result = pair(protocol=Napper, energy="cc2420")
    assert (result.summary["frames_sent"], result.summary["frames_received"]) == (1, 0)
    assert result.nodes["sleep_j"][1] == pytest.approx(3599 * 0.02006e-3, rel=1e-3)


@pytest.mark.parametrize("link", ["ideal", "lr-wpan", "wifi"])
@pytest.mark.parametrize("joules", [0, 0.001])
@pytest.mark.parametrize("threshold", [None, 0])
def test_empty_batteries_end_normally(link, joules, threshold):
    result = run(small(link=link, energy_min_j=joules, energy_max_j=joules, threshold_j=threshold))
    assert result.summary["periods"] == (1 if joules and threshold == 0 else 0)
    assert (result.lifetime(50), result.is_censored(50)) == (0, False)
    assert_energy_balances(result)


def test_a_battery_that_empties_mid_period_counts_for_the_time_it_lasted():
    site = {"x_m": 5, "y_m": 5, "energy_j": 9.72e-3 * 1815}
    result = run(Scenario(**LONE | {"positions": [site]}, protocol="always-on", threshold_j=0))
    assert result.periods["coverage_pct"][0] == pytest.approx(0.5 * 100 * 81 / 121)
    assert result.periods["end_coverage_pct"][0] == 0


def test_each_sensor_draws_its_own_power():
    positions = [{"x_m": 1, "y_m": 1, "active_mw": 5}, {"x_m": 2, "y_m": 2}]
    nodes = run(Scenario(protocol="always-on", positions=positions, field="10x10", periods=1)).nodes
    assert list(nodes["active_j"]) == pytest.approx([18, 34.992])

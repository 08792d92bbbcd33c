"""The periods before the first, the middle and the last death."""

from ns3_peco import Scenario, run

NAMES = ("first_death", "half_death", "last_death")


def deaths(**settings):
    # An always active node spends 35 J a period, and needs 36 J to begin one.
    sites = [{"x_m": n, "y_m": n, "energy_j": 10 + 35 * n} for n in (2, 4, 5, 7)]
    scenario = Scenario(protocol="always-on", positions=sites, **settings)
    summary = run(scenario).summary
    return [(summary[name], summary[f"{name}_censored"]) for name in NAMES]


def test_they_count_whole_periods():
    assert deaths() == [(2, False), (4, False), (7, False)]


def test_a_period_in_which_a_node_fails_does_not_count():
    assert deaths(fail_nodes=[{"node": 3, "at_s": 5000}]) == [(1, False), (2, False), (5, False)]


def test_a_stopped_run_censors_those_that_it_did_not_see():
    assert deaths(periods=3) == [(2, False), (3, True), (3, True)]

import itertools

import pytest
from support import active_in, small

from ns3_peco import Scenario, run
from ns3_peco.protocols.peco_plus import pricing


def test_plus_outlives_the_papers_protocols():
    scenario = Scenario(
        preset="published", link="ideal", energy_min_j=150, energy_max_j=210, seed=201
    )
    lives = {
        name: run(scenario.replace(protocol=name, periods=30)).lifetime(95)
        for name in ("peco-plus", "peco", "dilco", "gaf")
    }
    assert lives.pop("peco-plus") > 1.3 * max(lives.values())


def test_plus_holds_whatever_target_it_is_given_with_fewer_sensors_for_less():
    runs = {
        target: run(
            Scenario(protocol="peco-plus", target_pct=target, preset="published", periods=10)
        )
        for target in (80, 99)
    }
    for target, result in runs.items():
        assert result.periods["coverage_pct"].min() > target
    assert runs[80].periods["active_pct"].iloc[-1] < 0.75 * runs[99].periods["active_pct"].iloc[-1]


def test_plus_works_on_a_field_wider_than_its_horizon():
    scenario = Scenario(
        protocol="peco-plus",
        preset="published",
        nodes=300,
        field="150x12.5",
        link="ideal",
        periods=3,
    )
    periods = run(scenario).periods
    assert periods["coverage_pct"].min() > 95
    assert periods["active_pct"].max() < 17


@pytest.mark.parametrize(
    "settings",
    [{"subregions": "2x2"}, {"subregions": "2x1"}, {"subregions": "12x12"}, {"subregions": "5x5"}, {"nodes": 40, "field": "40x1"},
     {"nodes": 300, "field": "25x12.5"}, {"sensing_range_m": 8}],
    ids=str,
)  # fmt: skip
def test_plus_holds_its_target_for_any_subregions_and_density(settings):
    result = run(Scenario(protocol="peco-plus", link="ideal", periods=3, seed=7, **settings))
    assert result.periods["coverage_pct"].min() > 95
    assert (result.summary["target_missed_count"], result.summary["leader_agreement_pct"]) == (
        0,
        100,
    )
    has_own_cells = settings.get("subregions") in ("2x2", "2x1", "12x12")
    assert any("cells of its own" in note for note in result.summary["notes"]) == has_own_cells


def test_plus_says_when_the_sensors_cannot_reach_its_target():
    result = run(Scenario(protocol="peco-plus", nodes=25, link="ideal", periods=3))
    assert list(result.periods["target_missed_count"]) == [1, 1, 1]
    assert "missed the target of 95 % in 3 of 3 periods" in " ".join(result.summary["notes"])


def test_two_verdicts_merge_into_a_price_that_one_of_them_gave(monkeypatch):
    for one, other in itertools.product(range(256), repeat=2):
        merged = pricing.merge_verdicts(one, other)
        assert divmod(merged, 2) == (min(one // 2, other // 2), max(one % 2, other % 2))
    merges, merge = [], pricing.merge_verdicts
    monkeypatch.setattr(
        pricing, "merge_verdicts", lambda *plans: merges.append(plans) or merge(*plans)
    )
    result = run(small(protocol="peco-plus", frame_loss=0.7, repair_rounds=0, periods=4))
    assert len(merges) == result.summary["second_verdict_count"] > 0


@pytest.mark.parametrize("rich", [0, 1])
def test_plus_spares_the_sensor_that_has_less_energy_around_it(rich):
    """Either covers the whole field, and they are too far apart to be each other's surroundings."""
    sites = [{"x_m": 6 * n, "y_m": 0.5, "energy_j": 700 if n == rich else 100} for n in (0, 1)]
    result = run(
        Scenario(protocol="peco-plus", positions=sites, field="6x1", sensing_range_m=7, periods=1)
    )
    assert active_in(result, 1) == {rich}

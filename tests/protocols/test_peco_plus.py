from ns3_peco import Scenario, run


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

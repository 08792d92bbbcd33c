import pandas as pd

from ns3_peco import Campaign, run_campaign
from ns3_peco.metrics.statistics import Estimate
from ns3_peco.paper import claims, numbers
from ns3_peco.paper.reproduce import paper_campaigns, write_comparison
from ns3_peco.paper.samples import Samples


def test_verdicts_are_computed_from_the_intervals():
    def interval(low, high):
        return Estimate(5, (low + high) / 2, low, high)

    assert [
        numbers.verdict(interval(*i), 10, 1) for i in ((9, 11), (10.2, 10.8), (11, 12), (0, 30))
    ] == ["matches", "near", "differs", "differs"]
    above, across, below = interval(1, 2), interval(-1, 2), interval(-2, -1)
    assert [claims.verdict(parts) for parts in ([above], [above, across], [across, below])] == [
        "holds",
        "unclear",
        "fails",
    ]


def test_the_papers_grid_and_its_comparison_on_small_batteries(tmp_path):
    full, quick = paper_campaigns(False), paper_campaigns(True)
    assert [len(campaign) for campaign in full.values()] == [4 * 5 * 25, 10 * 25]
    assert {run.key for run in quick["protocols"]._runs} < {
        run.key for run in full["protocols"]._runs
    }

    brief = {
        "seeds": "1-2",
        "link": "ideal",
        "preset": "published",
        "solver": "exhaustive",
        "energy_min_j": 60,
        "energy_max_j": 70,
    }
    protocols = Campaign(protocols="peco,dilco,gaf,desk", nodes=[100, 200], **brief)
    weights = Campaign(nodes=200, vary={"alpha,beta": [(0.1, 0.9), (0.9, 0.1)]}, **brief)
    samples = Samples(
        run_campaign(protocols, tmp_path / "p", jobs=1),
        run_campaign(weights, tmp_path / "w", jobs=1),
    )
    write_comparison(samples, tmp_path)
    assert {f"figure{n}.pdf" for n in ("5", "6", "7", "8a", "8b", "9a", "9b", "10")} <= {
        p.name for p in tmp_path.iterdir()
    }
    lifetime = (
        pd.read_csv(tmp_path / "numbers.csv").set_index("figure").loc["PeCO Lifetime50, alpha 0.6"]
    )
    assert (lifetime["paper"], lifetime["verdict"]) == (94, "differs")
    assert (
        lifetime["mean"]
        == samples.protocols.runs.query("protocol == 'peco' and nodes == 200")["lifetime_50"].mean()
    )
    assert len(pd.read_csv(tmp_path / "claims.csv")) == 20

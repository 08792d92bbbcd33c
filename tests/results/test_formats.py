"""Files that a release stored must open in every later one. Never regenerate tests/formats."""

import shutil
from pathlib import Path

import pandas as pd

from ns3_peco import Campaign, CampaignResult, Result, Scenario, run_campaign

V1 = Path(__file__).parents[1] / "formats" / "v1"


def test_a_result_of_format_1():
    result = Result.load(V1 / "run")
    assert result.lifetime(50) == result.summary["lifetime_50"] > 0
    assert len(result.schedule) == len(result.nodes) * len(result.periods)
    assert result.plot().axes
    assert Scenario.load(V1 / "run/summary.json") == Scenario.load(V1 / "scenario.toml")


def test_a_campaign_of_format_1_opens_and_is_already_complete(tmp_path):
    folder = shutil.copytree(V1 / "campaign", tmp_path / "campaign")
    rows = pd.read_csv(V1 / "campaign/runs.csv")
    pd.testing.assert_frame_equal(CampaignResult.load(folder).runs[rows.columns], rows)
    progress = []
    run_campaign(
        Campaign.load(V1 / "campaign.toml"), folder, on_progress=lambda *p: progress.append(p)
    )
    assert progress == [(len(rows), len(rows))]

import json
import re
import shutil
import subprocess

import pandas as pd
import pytest
from PIL import Image
from support import ROOT, assert_refused, peco, python

from ns3_peco import Result, Scenario, run

TINY = (
    "--nodes",
    30,
    "--field",
    "25x12.5",
    "--set",
    "energy_min_j=80",
    "--set",
    "energy_max_j=160",
)
TABLES = ("nodes.csv", "periods.csv", "schedule.csv")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("run") / "out"
    return peco(
        "run", *TINY, "--out", out, "--pcap", "--netanim", "--animate", "--programs", "lp"
    ), out


def test_a_good_run_is_quiet_and_writes_its_files(finished):
    done, out = finished
    assert (done.returncode, done.stderr) == (0, "")
    summary = json.loads((out / "summary.json").read_text())
    assert re.search(rf"Lifetime50 +{summary['lifetime_50']} periods", done.stdout)
    assert (
        summary["format_version"] == 1
        and {"ns3-peco", "ns-3", "solver"} <= summary["versions"].keys()
    )
    assert {path.name for path in out.iterdir()} == {
        *TABLES,
        "summary.json",
        "run.png",
        "frames.pcap",
        "netanim.xml",
        "life.gif",
        "leader-programs",
    }
    assert Image.open(out / "life.gif").n_frames == summary["periods"]


def test_another_process_gives_the_same_bytes_from_the_summary(finished, tmp_path):
    out = finished[1]
    result = run(Scenario.load(out / "summary.json"))
    result.save(tmp_path)
    for name in TABLES:
        assert (tmp_path / name).read_bytes() == (out / name).read_bytes()
    loaded = Result.load(out)
    assert loaded.summary == result.summary
    for table in ("nodes", "periods", "schedule"):
        pd.testing.assert_frame_equal(
            getattr(loaded, table), getattr(result, table), check_exact=True
        )


def test_results_are_not_overwritten_unasked(finished, tmp_path):
    out = shutil.copytree(finished[1], tmp_path / "out")
    before = (out / "periods.csv").read_bytes()
    assert_refused(peco("run", "--out", out), "already holds results")
    assert_refused(peco("run", "--out", out, "--overwrite", "--link", "ideal", "--pcap"), "ideal")
    assert (out / "periods.csv").read_bytes() == before
    (out / "mine.txt").write_text("keep")
    done = peco("run", *TINY, "--periods", 1, "--out", out, "--overwrite")
    assert "at least 1" in done.stdout
    assert {path.name for path in out.iterdir()} == {*TABLES, "summary.json", "run.png", "mine.txt"}


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
@pytest.mark.parametrize(("suffix", "flag"), [("lp", "--lp"), ("mps", "--freemps")])
def test_glpk_solves_an_exported_program_to_the_papers_objective(tmp_path, suffix, flag):
    from ns3_peco.coverage.field import Disk
    from ns3_peco.coverage.perimeter import coverage_intervals

    scenario = Scenario(nodes=10, field="12.5x6.25", periods=1)
    result = run(scenario, programs=tmp_path / "programs", program_format=suffix)
    (path,) = (tmp_path / "programs").iterdir()
    subprocess.run(
        ["glpsol", flag, path, "-o", tmp_path / "answer"], check=True, capture_output=True
    )
    found = float(re.search(r"Objective: .* = (\S+)", (tmp_path / "answer").read_text())[1])
    disks = [Disk(x, y, 5) for x, y in result.nodes[["x_m", "y_m"]].to_numpy()]
    depth = (
        coverage_intervals(disks, scenario.field)
        .covered_by[:, result.schedule["status"] == "active"]
        .sum(axis=1)
    )
    assert found == pytest.approx(0.6 * (depth == 0).sum() + 0.4 * (depth - 1).clip(0).sum())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "--set", "alpah=1"], "Did you mean 'alpha'"),
        (["run", "--nodes", 5, "--set", "nodes=6"], "different values"),
        (["run", "--routing", "aodv"], "IPv4"),
        (["run", "--pcap"], "--out"),
        (["run", "nowhere.toml"], "Cannot read"),
        (["run", "--out", ROOT / "README.md"], "a file is in the way"),
        (["report", ROOT / "docs"], "not a campaign"),
        (["bound", "--level", 150], "from 0 to 100"),
    ],
)
def test_bad_input_gets_one_line(arguments, words):
    assert_refused(peco(*arguments), words)


def test_bound_prints_the_bound():
    from ns3_peco import lifetime_bound

    assert (
        f"more than {lifetime_bound(Scenario(nodes=100), 90)} periods"
        in peco("bound", "--nodes", 100, "--level", 90).stdout
    )


@pytest.mark.parametrize(
    ("library", "words"), [(None, "is not installed"), ("libns3.45-core.so", "3.45 is installed")]
)
def test_a_missing_or_unsupported_ns3_gets_one_line(tmp_path, library, words):
    (tmp_path / "ns3/lib64").mkdir(parents=True)
    (tmp_path / "ns3/__init__.py").touch()
    (tmp_path / "ns3/lib64" / (library or "other")).touch()
    done = python(
        "import sys; from ns3_peco.cli.main import main; sys.argv[1:] = ['run']; main()",
        PYTHONPATH=str(tmp_path),
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert words in done.stderr


def test_help_and_reading_results_load_no_ns3(finished):
    code = f"""if True:
        import sys, ns3_peco.cli.main
        print("numpy" in sys.modules)
        ns3_peco.Result.load({str(finished[1])!r}).plot(), ns3_peco.CampaignResult, ns3_peco.Scenario()
        print(sorted({{"cppyy", "cvxpy"}} & sys.modules.keys()))
    """
    assert python(code).stdout == "False\n[]\n"

"""The scripts in scenarios/, as a user runs them."""

import re
import runpy
import sys

import pytest
from support import SCENARIOS


@pytest.fixture
def example(script, capsys, monkeypatch):
    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        return runpy.run_path(str(SCENARIOS / name)), capsys.readouterr().out

    return run


def test_udp_to_a_sink(example):
    _, printed = example("udp_to_sink.py")
    received, sent = map(
        int, re.search(r"received (\d+) of the active sensors' (\d+)", printed).groups()
    )
    assert 0.98 * sent <= received <= sent < 0.3 * 40 * 180


def test_aodv_against_olsr(example):
    _, printed = example("aodv_against_olsr.py")
    rows = re.findall(r"(\w+): (\d+) of (\d+) reports", printed)
    assert [name for name, _, _ in rows] == ["AODV", "OLSR"]
    assert all(0.7 * int(sent) <= int(received) <= int(sent) for _, received, sent in rows)


def test_solar_rovers(example):
    result = example("solar_rovers.py")[0]["result"]
    alive = result.periods["alive_pct"]
    assert (len(alive), alive[:10].min(), alive[14]) == (48, 0, 100)
    assert result.schedule.groupby("node")["x_m"].nunique().min() == 48

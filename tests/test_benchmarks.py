"""The benchmarks' yardsticks do the same work as the product. Nothing is timed here."""

import json

from support import ROOT, python

SET_UP = """
from benchmarks import floor, reference
from benchmarks.measure import PAPER
from ns3_peco import run
scenario = PAPER.replace(nodes=30, field="25x12.5", periods=3)
"""


def pair_from(code):
    """The yardsticks load their own C++, so they get a process of their own."""
    done = python(f"{SET_UP}\nprint([{code}])", PYTHONPATH=str(ROOT))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_floor_sends_every_frame_of_the_run():
    ours, replayed = pair_from(
        "run(scenario).summary['frames_sent'], floor.replay(scenario, floor.record(scenario)).frames"
    )
    assert replayed == ours > 30


def test_the_straightforward_port_keeps_as_many_sensors_active():
    ours, ported = pair_from(
        "way(scenario).periods['active_pct'].tolist() for way in (run, reference.run_reference)"
    )
    assert ported == ours
    assert len(ours) == 3

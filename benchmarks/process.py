"""Start-up, memory over many runs, and a second worker."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.measure import PAPER, in_turns, seconds
from ns3_peco import Campaign, run, run_campaign

# The first call into a protocol ends the process.
FIRST_PERIOD = """
import os, sys
from ns3_peco.cli.main import main
from ns3_peco.protocols.peco import Peco
Peco.start_period = lambda self: os._exit(0)
sys.argv[1:] = ["run", "--preset", "published"]
main()
"""


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def main() -> None:
    python = partial(subprocess.run, check=True, capture_output=True)
    commands = {
        "peco --help": partial(python, [sys.executable, "-m", "ns3_peco", "--help"]),
        "until the first period": partial(python, [sys.executable, "-c", FIRST_PERIOD]),
    }
    for name, time_s in in_turns(commands, rounds=3).median().items():
        print(f"{name}: {time_s:.2f} s")

    started = time.perf_counter()
    for number in range(1, 101):
        run(PAPER.replace(nodes=100, seed=number, periods=2))
        if number in (10, 50, 100):
            print(
                f"after {number} runs ({time.perf_counter() - started:.0f} s): {resident_mb():.0f} MB"
            )

    campaign, times = Campaign(preset="published", seeds="1-8"), []
    for jobs in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            times.append(seconds(partial(run_campaign, campaign, folder, jobs=jobs)))
    print(
        f"8 lives: {times[0]:.1f} s on one worker, {times[1]:.1f} s on two, {times[0] / times[1]:.2f} x"
    )

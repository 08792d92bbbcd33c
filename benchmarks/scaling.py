"""Time and memory as the network grows at the paper's density, and in one crowded subregion."""

import math
import re
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from benchmarks.measure import PAPER, seconds, warm_up
from ns3_peco import Scenario, run

PERIODS = 3
SMALL, MEDIUM, LARGE = 200, 2000, 10_000


def at_density(nodes: int) -> Scenario:
    scale = math.sqrt(nodes / PAPER.nodes)
    return PAPER.replace(nodes=nodes, field=(round(50 * scale), round(25 * scale)), periods=PERIODS)


def cost(nodes: int) -> tuple[float, float]:
    """Seconds and receptions a period. Clearing up is left out: its fixed part would flatter us."""
    ended, started = [], time.perf_counter()
    periods = run(at_density(nodes), on_period=lambda _: ended.append(time.perf_counter())).periods
    receptions = (periods["frames_received"] + periods["frames_lost"]).mean()
    return (ended[-1] - started) / PERIODS, receptions


def against_small(nodes: int) -> tuple[float, float, float]:
    """Seconds a period, and the ratios of time and of receptions to the small network's.

    Small runs come before and after, since one alone may fall in a fast spell of the machine.
    """
    costs = [cost(size) for size in (*[SMALL] * 5, nodes, *[SMALL] * 5)]
    period_s, receptions = costs.pop(5)
    small_s, small_receptions = map(statistics.mean, zip(*costs, strict=True))
    return period_s, period_s / small_s, receptions / small_receptions


def peak_mb(nodes: int) -> float:
    run(at_density(nodes))
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(peak[1]) / 1024 if peak else math.nan


def main() -> None:
    warm_up()
    for nodes in (MEDIUM, MEDIUM, MEDIUM, LARGE):
        period_s, slower, busier = against_small(nodes)
        print(
            f"{nodes:6} nodes  {period_s:6.2f} s a period against {period_s / slower:.2f}  "
            f"{slower:5.1f} x  receptions {busier:5.1f} x"
        )
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for nodes in (SMALL, MEDIUM, LARGE):
            print(f"{nodes:6} nodes  peak {fresh.submit(peak_mb, nodes).result():.0f} MB")
    crowd = Scenario(nodes=100, field="12.5x6.25", periods=1)
    print(f"one subregion of 100: {seconds(partial(run, crowd)):.1f} s for its first period")

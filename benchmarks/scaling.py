"""Time and memory as the network grows at the paper's density, for us and for the floor."""

import math
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.floor import record, replay
from benchmarks.measure import PAPER, seconds, spread, warm_up
from ns3_peco import Scenario, run

SMALL, MEDIUM, LARGE = 200, 2000, 10_000
LONG, SHORT = 41, 4  # The last period. The first, with its set-up, is never timed
PAUSE_EVERY = 8  # Periods


def at_density(nodes: int, periods: int) -> Scenario:
    scale = math.sqrt(nodes / PAPER.nodes)
    return PAPER.replace(nodes=nodes, field=(round(50 * scale), round(25 * scale)), periods=periods)


def ours_s(scenario: Scenario) -> float:
    ended: list[float] = []
    run(scenario, on_period=lambda _: ended.append(time.perf_counter()))
    return ended[-1] - ended[0]


def growth(small: Scenario, large: Scenario, elsewhere: Executor) -> float:
    """The machine's speed swings, so the large run pauses now and then for a whole small one.

    That needs another process, since ns-3 has one simulation in each.
    """
    small_s: list[float] = []
    large_s: list[float] = []
    resumed_at = 0.0

    def on_period(row: dict[str, Any]) -> None:
        nonlocal resumed_at
        large_s.append(time.perf_counter() - resumed_at)
        if row["period"] % PAUSE_EVERY == 1:
            small_s.append(elsewhere.submit(ours_s, small).result())
        resumed_at = time.perf_counter()

    run(large, on_period=on_period)
    return sum(large_s[1:]) / statistics.mean(small_s)


def floor_timer(scenario: Scenario) -> Callable[[], float]:
    steps = record(scenario)
    return lambda: replay(scenario, steps, scenario.period_s).seconds


def peak_mb(nodes: int) -> float:
    run(at_density(nodes, 3))
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(peak[1]) / 1024 if peak else math.nan


def main() -> None:
    warm_up()
    small, medium = at_density(SMALL, LONG), at_density(MEDIUM, LONG)
    with ProcessPoolExecutor(1, get_context("spawn"), initializer=warm_up) as elsewhere:
        ratios = pd.Series([growth(small, medium, elsewhere) for _ in range(3)])
    print(f"{MEDIUM} over {SMALL} nodes, periods 2 to {LONG}: {spread(ratios)}", flush=True)

    for nodes, turns in ((SMALL, 9), (MEDIUM, 3), (LARGE, 1)):
        floor_s = floor_timer(scenario := at_density(nodes, SHORT))
        times = pd.DataFrame([{"ours": ours_s(scenario), "floor": floor_s()} for _ in range(turns)])
        each = times.median() / (SHORT - 1)
        print(
            f"{nodes:6} nodes, periods 2 to {SHORT}: {each['ours']:.3f} s a period, floor "
            f"{each['floor']:.3f} s, {spread(times['ours'] / times['floor'])} x floor",
            flush=True,
        )
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for nodes in (SMALL, MEDIUM, LARGE):
            print(f"{nodes:6} nodes  peak {fresh.submit(peak_mb, nodes).result():.0f} MB")
    crowd = Scenario(nodes=100, field="12.5x6.25", periods=1)
    print(f"one subregion of 100: {seconds(partial(run, crowd)):.1f} s for its first period")

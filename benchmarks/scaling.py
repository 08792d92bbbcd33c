"""Time and memory as the network grows at the paper's density, and in one crowded subregion."""

import math
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from benchmarks.measure import PAPER, seconds, warm_up
from ns3_peco import Scenario, run

PERIODS = 3


def at_density(nodes: int) -> Scenario:
    scale = math.sqrt(nodes / 200)
    return PAPER.replace(nodes=nodes, field=(round(50 * scale), round(25 * scale)), periods=PERIODS)


def cost(nodes: int, repeats: int) -> tuple[float, float, float]:
    """Seconds a period with the set-up, receptions a period, and the process's peak megabytes."""
    warm_up()
    rows: list[dict[str, float]] = []
    life = partial(run, at_density(nodes), on_period=rows.append)
    time_s = min(seconds(life) for _ in range(repeats))
    receptions = sum(row["frames_received"] + row["frames_lost"] for row in rows) / len(rows)
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return time_s / PERIODS, receptions, int(peak[1]) / 1024 if peak else math.nan


def main() -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        costs = {
            nodes: fresh.submit(cost, nodes, repeats).result()
            for nodes, repeats in ((200, 3), (2000, 2), (10_000, 1))
        }
    for nodes, (period_s, receptions, megabytes) in costs.items():
        print(
            f"{nodes:6} nodes  {period_s:6.2f} s a period  {period_s / costs[200][0]:5.1f} x  "
            f"receptions {receptions / costs[200][1]:5.1f} x  peak {megabytes:.0f} MB"
        )
    warm_up()
    crowd = Scenario(nodes=100, field="12.5x6.25", periods=1)
    print(f"one subregion of 100: {seconds(partial(run, crowd)):.1f} s for its first period")

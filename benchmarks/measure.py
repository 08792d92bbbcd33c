"""Timing, shared by the benchmarks."""

import statistics
import time
from collections.abc import Callable, Mapping

from ns3_peco import Scenario, run

PAPER = Scenario(preset="published", nodes=200, seed=1)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def medians(contenders: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [{name: seconds(work) for name, work in contenders.items()} for _ in range(repeats)]
    return {name: statistics.median(times[name] for times in rounds) for name in contenders}


def warm_up() -> None:
    """Imports and compiles what a first run would, which the `process` benchmark measures."""
    run(PAPER.replace(nodes=30, periods=1))

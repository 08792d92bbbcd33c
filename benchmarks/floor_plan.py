"""A 200-node life among 30 walls, against the same life on open ground."""

from functools import partial
from pathlib import Path

from benchmarks.measure import PAPER, in_turns, warm_up
from ns3_peco import run

OFFICE = PAPER.replace(obstacles=Path(__file__).parents[1] / "scenarios/office.wkt")


def main() -> None:
    warm_up()
    # Each round has a seed of its own, so that none finds the last one's geometry in a cache.
    seeds = {"open": iter(range(1, 99)), "office": iter(range(1, 99))}
    periods = {"open": 0, "office": 0}

    def live(name: str) -> None:
        scenario = (OFFICE if name == "office" else PAPER).replace(seed=next(seeds[name]))
        periods[name] += run(scenario).summary["periods"]

    times = in_turns({name: partial(live, name) for name in seeds}, rounds=3)
    ratios = times["office"] / times["open"]
    for name, time in times.median().items():
        print(f"{name:7} {time:6.2f} s, {periods[name] / len(times):.0f} periods")
    print(f"office over open: {ratios.median():.2f} ({ratios.min():.2f} to {ratios.max():.2f})")

"""A whole LEACH life on the ideal link, against its peers and a 200-node `peco run`, as commands."""

import re
import subprocess
import sys

import pandas as pd

from benchmarks.commands import LONG_ROUNDS, OURS, ROUNDS, cost_of
from benchmarks.measure import spread

LEACH = "run --preset leach-2000"
PEERS = {
    "LEACH on wsnsimpy": (sys.executable, "-m benchmarks.peers.on_wsnsimpy"),
    "LEACH in NumPy": (sys.executable, "-m benchmarks.peers.on_numpy"),
}
OTHERS = {"peco run": (OURS, "run"), **PEERS}
ENDLESS = f"{LEACH} --set energy_min_j=5 --set energy_max_j=5 --periods"  # No node dies
SHORT, LONG = 500, 5000  # Periods


def compare_with_others() -> None:
    commands = {"ours": (OURS, LEACH), **OTHERS}
    seconds = pd.DataFrame(
        {name: cost_of(*command).seconds for name, command in commands.items()}
        for _ in range(ROUNDS)
    )
    print(f"A LEACH life takes {seconds['ours'].median():.1f} s.")
    for name in OTHERS:
        ratios = spread(seconds[name] / seconds["ours"])
        print(f"{name}: {seconds[name].median():.2f} s, {ratios} x as long", flush=True)


def show_deaths() -> None:
    """They differ only by chance, as long as the three do the same work."""
    for program, arguments in ((OURS, LEACH), *PEERS.values()):
        printed = subprocess.check_output([program, *arguments.split()], text=True)
        print(arguments, *re.findall("the first after.*", printed), sep=": ", flush=True)


def show_growth() -> None:
    """A run of one period stands for the start-up, which is taken off."""
    each_ms, each_kb = [], []
    for _ in range(LONG_ROUNDS):
        start = cost_of(OURS, ENDLESS, "1")
        costs = {periods: cost_of(OURS, ENDLESS, str(periods)) for periods in (SHORT, LONG)}
        each_ms.append({n: 1e3 * (cost.seconds - start.seconds) / n for n, cost in costs.items()})
        each_kb.append({n: 1024 * (cost.peak_mb - start.peak_mb) / n for n, cost in costs.items()})
    for unit, each in (("ms", pd.DataFrame(each_ms)), ("kB", pd.DataFrame(each_kb))):
        print(
            f"A period takes {each[SHORT].median():.1f} {unit} over {SHORT} periods, and "
            f"{spread(each[LONG] / each[SHORT])} x that over {LONG}.",
            flush=True,
        )


def main() -> None:
    show_deaths()
    compare_with_others()
    show_growth()

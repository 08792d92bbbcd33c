"""Whole commands against the same ones of an earlier release, in time, memory and results.

PECO_RELEASED is the path of that release's `peco`, in an environment of its own.
"""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.measure import spread

ROUNDS, LONG_ROUNDS = 7, 3  # The second is for what takes a minute or more
OURS = str(Path(sys.executable).with_name("peco"))
RUN = "run --preset published --protocol"
REPORTS = (
    "run --protocol always-on --nodes 100 --periods 300 --routing tree --link ideal "
    "--set comm_range_m=25 --set energy_min_j=20000 --set energy_max_j=20000"
)
RUNS = {
    "300 periods with tree": REPORTS,
    "5 nodes for one period": "run --nodes 5 --periods 1",
    "PeCO": f"{RUN} peco",
    "DESK": f"{RUN} desk",
}
CAMPAIGN = "campaign --preset published --link ideal --protocols peco,dilco,gaf,desk --seeds 1-8"


class Cost(NamedTuple):
    seconds: float
    peak_mb: float  # Of the largest process


def cost_of(program: str, arguments: str, *more: str) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen(
        [program, *arguments.split(), *more], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{program} {arguments} failed.")
    return Cost(time.perf_counter() - started, usage.ru_maxrss / 1024)


def periods_in(folder: Path) -> dict[str, object]:
    """What each run of a campaign did in each period, but for the rounding of floats."""
    records = {
        p.name: json.loads(gzip.decompress(p.read_bytes())) for p in folder.glob("runs/*.gz")
    }
    columns = ("coverage_pct", "active_pct", "alive_pct", "frames_sent")
    return {
        name: [[round(value, 9) for value in record["periods"][c]] for c in columns]
        for name, record in records.items()
    }


def compare(name: str, pairs: list[tuple[Cost, Cost]], is_same: bool) -> None:
    before, now = (pd.DataFrame(costs) for costs in zip(*pairs, strict=True))
    print(
        f"{name}: {before['seconds'].median():.1f} s and {now['seconds'].median():.1f} s, "
        f"{spread(before['seconds'] / now['seconds'])} x as fast; {before['peak_mb'].max():.0f} MB "
        f"and {now['peak_mb'].max():.0f} MB; the same results: {is_same}",
        flush=True,
    )


def main() -> None:
    if not (released := os.environ.get("PECO_RELEASED")):
        return print("Skipped: set PECO_RELEASED to an earlier release's peco.")
    with tempfile.TemporaryDirectory() as scratch:

        def folder(name: str) -> Path:
            return Path(scratch, name)

        for name, arguments in RUNS.items():
            schedules = []
            for when, peco in (("before", released), ("now", OURS)):  # These also warm the disk
                cost_of(peco, arguments, "--out", str(out := folder(f"{name} {when}")))
                schedules.append(pd.read_csv(out / "schedule.csv")[["status", "leader"]])
            pairs = [
                (cost_of(released, arguments), cost_of(OURS, arguments)) for _ in range(ROUNDS)
            ]
            compare(f"peco run, {name}", pairs, schedules[0].equals(schedules[1]))

        ratios = [
            cost_of(OURS, f"{RUN} peco-plus").seconds / cost_of(OURS, f"{RUN} peco").seconds
            for _ in range(ROUNDS)
        ]
        print(f"peco run, peco-plus over peco: {spread(pd.Series(ratios))}", flush=True)

        pairs = [
            (
                cost_of(released, CAMPAIGN, "--out", str(folder(f"before{turn}"))),
                cost_of(OURS, CAMPAIGN, "--out", str(folder(f"now{turn}"))),
            )
            for turn in range(LONG_ROUNDS)
        ]
        before, now = (periods_in(folder(f"{name}0")) for name in ("before", "now"))
        compare("peco campaign", pairs, len(before) == 32 and before == now)

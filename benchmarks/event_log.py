"""What an event log adds to a 200-node life, in time and on the disk."""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import PAPER, in_turns, spread, warm_up
from ns3_peco import run


def main() -> None:
    warm_up()
    for link in ("lr-wpan", "ideal"):
        plain = partial(run, PAPER.replace(link=link))
        logged = partial(plain, events=True)
        times = in_turns({"plain": plain, "logged": logged}, rounds=3)
        with tempfile.TemporaryDirectory() as scratch:
            periods = len(plain(events=(log := Path(scratch, "events.csv"))).periods)
            each_mb = log.stat().st_size / 1e6 / periods
        ratios = spread(times["logged"] / times["plain"])
        print(f"{link}: {ratios} x as long, and {each_mb:.2f} MB a period", flush=True)

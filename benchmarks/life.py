"""A 200-node life on lr-wpan: the reference, our defaults and the floor."""

from functools import partial

from benchmarks.floor import record, replay
from benchmarks.measure import PAPER, in_turns, seconds, warm_up
from benchmarks.reference import run_reference
from ns3_peco import run


def main() -> None:
    warm_up()
    run_reference(PAPER.replace(nodes=30, periods=1))
    steps, exhaustive = record(PAPER), PAPER.replace(solver="exhaustive")
    ours = run(PAPER)
    print(f"frames: ours {ours.summary['frames_sent']}, floor {replay(PAPER, steps)}")
    print(
        f"scip and exhaustive give the same schedule: {ours.schedule.equals(run(exhaustive).schedule)}"
    )

    def reference() -> None:
        result = run_reference(PAPER)
        print(f"Lifetime50: ours {ours.lifetime(50)}, reference {result.lifetime(50)}")

    reference_s = seconds(reference)
    times = in_turns(
        {
            "scip": partial(run, PAPER),
            "exhaustive": partial(run, exhaustive),
            "floor": partial(replay, PAPER, steps),
        },
        rounds=9,
    )
    print(f"reference   {reference_s:6.2f} s")
    for name, time in times.median().items():
        over_floor = times[name] / times["floor"]
        print(
            f"{name:11} {time:6.2f} s  {over_floor.median():5.2f} x floor "
            f"({over_floor.min():.2f} to {over_floor.max():.2f})  "
            f"{reference_s / time:5.1f} x faster than the reference"
        )

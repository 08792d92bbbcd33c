"""The time and memory that `peco check` estimates, against those of the runs themselves."""

from typing import Any

import pandas as pd

from benchmarks.commands import OURS, cost_of
from benchmarks.measure import spread
from ns3_peco import Scenario
from ns3_peco.scenario.cost import estimate_cost
from ns3_peco.scenario.survey import survey

PROTOCOLS = "peco dilco gaf desk ogdc ccp peas peco-plus always-on random"
RUNS: list[dict[str, Any]] = [
    *({"protocol": name} for name in PROTOCOLS.split()),
    {"link": "ideal"},
    {"link": "wifi", "periods": 20},
    {"routing": "tree", "periods": 20},
    {"nodes": 300},
    {"nodes": 600, "periods": 5},
    {"nodes": 2000, "field": "158x79", "periods": 5},
]


def main() -> None:
    rows = []
    for settings in RUNS:
        options = " ".join(f"--set {name}={value}" for name, value in settings.items())
        true = cost_of(OURS, f"run --preset published {options}")
        scenario = Scenario(preset="published", **settings)
        estimate = estimate_cost(scenario, survey(scenario))
        print(
            f"{options}: {true.seconds:.1f} s and {true.peak_mb:.0f} MB, estimated as "
            f"{estimate.seconds:.1f} s and {estimate.megabytes:.0f} MB",
            flush=True,
        )
        rows.append((estimate.seconds / true.seconds, estimate.megabytes / true.peak_mb))
    for name, ratios in pd.DataFrame(rows, columns=["time", "memory"]).items():
        print(f"The estimate is {spread(ratios)} x the true {name}.")

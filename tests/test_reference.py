"""A digest of each protocol's run, so that a change in results is always a decision.

After a change that is meant, raise the package's version and run this file as a script.
"""

import hashlib
import json
from pathlib import Path

import pytest
from support import small

from ns3_peco import run
from ns3_peco.protocols.registry import BUILT_IN

REFERENCE = Path(__file__).with_name("reference.json")
CASES = {
    **{
        f"{name} on {link}": {"protocol": name, "link": link}
        for name in BUILT_IN
        for link in ("ideal", "lr-wpan")
    },
    **{
        f"{name} under loss": {"protocol": name, "frame_loss": 0.3}
        for name in ("peco", "desk", "peco-plus")
    },
    "peco, published, cc2420, tree": {"preset": "published", "energy": "cc2420", "routing": "tree"},
    "peco, every frame billed": {"billing": "every-frame"},
    "peco on wifi": {"link": "wifi", "periods": 2},
}


def digest(settings):
    """Who was active and who led is exact. The rest is rounded, and says what has changed."""
    result = run(small(**settings))
    schedule = result.schedule[["status", "leader"]].to_csv(index=False, lineterminator="\n")
    return {
        "schedule": hashlib.sha256(schedule.encode()).hexdigest()[:16],
        "periods": len(result.periods),
        "frames_sent": result.summary["frames_sent"],
        "coverage_pct": round(result.periods["coverage_pct"].mean(), 4),
        "energy_j": round(result.periods["energy_j"].sum(), 4),
    }


@pytest.mark.parametrize("case", CASES)
def test_the_run_is_as_it_was(case):
    assert digest(CASES[case]) == pytest.approx(json.loads(REFERENCE.read_text())[case], abs=2e-4)


if __name__ == "__main__":
    rows = [
        f" {json.dumps(case)}: {json.dumps(digest(settings))}" for case, settings in CASES.items()
    ]
    REFERENCE.write_text("{\n" + ",\n".join(rows) + "\n}\n")

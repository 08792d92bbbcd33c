"""python -m benchmarks [NAME ...], from the project's root, on an otherwise idle machine."""

import os
import subprocess
import sys

NAMES = (
    "commands",
    "life",
    "gathering",
    "reference",
    "floor_plan",
    "solvers",
    "scaling",
    "estimate",
    "event_log",
    "process",
    "viewer",
)

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the peco command does
# With it, a release that does not compile its source at install would do so at every start.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
chosen = sys.argv[1:] or NAMES
if unknown := set(chosen) - set(NAMES):
    sys.exit(f"Unknown benchmark {unknown.pop()}. There are {', '.join(NAMES)}.")
for name in chosen:
    print(f"\n## {name}", flush=True)
    # Each has a process of its own, since a child's peak memory is never less than its parent's.
    code = f"from benchmarks.{name} import main; main()"
    if status := subprocess.call([sys.executable, "-c", code]):
        sys.exit(status)

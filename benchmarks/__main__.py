"""Run every benchmark, or those that are named."""

import subprocess
import sys

from .timing import DATA, SCRATCH

BENCHMARKS = (
    "topology",
    "measurement",
    "pairs",
    "windows",
    "big_maps",
    "analysis",
    "flow",
    "scanlines",
    "sequential",
    "images",
    "growth",
)

if not DATA.is_dir():
    raise SystemExit(f"The benchmarks need the field data in {DATA}.")
SCRATCH.mkdir(parents=True, exist_ok=True)
for name in sys.argv[1:] or BENCHMARKS:
    if name not in BENCHMARKS:
        raise SystemExit(f"There is no benchmark '{name}'; choose from: {' '.join(BENCHMARKS)}")
    # Each has a process of its own, so that its peak memory is its own.
    subprocess.run(
        [sys.executable, "-c", f"from benchmarks.{name} import main; main()"], check=True
    )

"""Run every benchmark, or those that are named."""

import sys
from importlib import import_module

from .timing import DATA, SCRATCH

BENCHMARKS = ("topology", "pairs", "scanlines", "sequential", "survey", "scale")

if not DATA.is_dir():
    raise SystemExit(f"The benchmarks need the field data in {DATA}.")
SCRATCH.mkdir(parents=True, exist_ok=True)
for name in sys.argv[1:] or BENCHMARKS:
    import_module(f".{name}", __package__).main()

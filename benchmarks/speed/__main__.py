"""Run every benchmark of speed, or those that are named."""

import sys

from ..parts import run_parts

PARTS = (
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

run_parts(__package__, PARTS, sys.argv[1:])

"""Run every benchmark of speed, or the parts and groups that are named."""

import argparse
import os

from ..parts import run_parts
from . import commits, peers

GROUPS = {
    "real": ["small_maps", "lilstock_analysis", "lilstock_topology"],
    "peers": ["topology", "big_maps", "pairs", "scanlines", "sequential"],
    "costs": ["measurement", "windows", "analysis", "flow", "growth"],
    "longest": ["images", "every_algorithm"],
}

parser = argparse.ArgumentParser(
    prog="python -m benchmarks.speed",
    description=__doc__,
    epilog=" ".join(f"Group {name}: {', '.join(parts)}." for name, parts in GROUPS.items()),
)
parser.add_argument("names", nargs="*", metavar="NAME[:ARGUMENT,...]")
parser.add_argument(
    "--alone", action="store_true", help="leave out the peers that are slow or need installing"
)
parser.add_argument("--commit", help="time the code of this commit instead of the working tree's")
given = parser.parse_args()

if given.alone:
    os.environ[peers.LEFT_OUT] = "1"
run_parts(
    __package__,
    [part for parts in GROUPS.values() for part in parts],
    [part for name in given.names for part in GROUPS.get(name, [name])],
    commits.environment_of(given.commit) if given.commit else None,
)

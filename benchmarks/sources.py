"""Where the benchmarks find their data, and keep their files."""

from __future__ import annotations

import gzip
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from fracpattern import core

ROOT = Path(__file__).resolve().parents[1]
SCRATCH = ROOT / "build" / "bench"
DATA = ROOT.parent / "shared" / "data"
SMALL_MAPS = ("kb11", "kl2", "Hornelen")


def from_tests(name: str) -> Any:
    """Import one of the tests' helper modules."""
    if (tests := str(ROOT / "tests" / "tools")) not in sys.path:
        sys.path.append(tests)
    return import_module(name)


def map_files(name: str) -> dict[str, str]:
    """Return the INPUT and the WINDOW of a small map."""
    return dict(from_tests("field_data").map_files(name.lower()))


def lilstock_text() -> bytes:
    return gzip.decompress((DATA / "lilstock" / "edges.txt.gz").read_bytes())


def lilstock_edges() -> core.Lines:
    return core.read_fracpaq(lilstock_text()).lines


def real_map(name: str) -> core.Network:
    """Lilstock stands for the 20 m square at the middle of that map."""
    if name != "Lilstock":
        return from_tests("field_data").network(name.lower())
    lines = core.join_segments(lilstock_edges()).lines
    middle = np.median(lines.xy, axis=0)
    return core.Network.from_lines(lines, core.Window.rectangle(*(middle - 10), *(middle + 10)))

"""What the permeability of all of Lilstock costs, beside its topology."""

from __future__ import annotations

import gzip
from functools import partial

from fracpattern import core

from . import in_qgis
from .timing import DATA, SCRATCH, heading, in_turns, peak_memory, row


def _topology(lines: core.Lines, window: core.Window) -> core.Network:
    return core.Network.from_lines(core.Lines(lines.xy, lines.offsets), window, tolerance=0.001)


def _solve(lines: core.Lines, window: core.Window) -> float:
    return core.permeability(_topology(lines, window)).k1


def main() -> None:
    heading("Flow in all of Lilstock", "Its topology")
    text = gzip.decompress((DATA / "lilstock" / "edges.txt.gz").read_bytes())
    lines = core.read_fracpaq(text).lines
    given = lines, core.trace_outline(lines).window
    with peak_memory() as memory:
        times = in_turns(partial(_solve, *given), partial(_topology, *given))
    row(f"Topology and permeability, in the core ({memory[0]})", *times, cost=True)

    (SCRATCH / "lilstock.txt").write_bytes(text)
    files = in_qgis.geopackages("INPUT", "BRANCHES", "CELLS", "NODES")
    in_qgis.run("importtraces", INPUT=str(SCRATCH / "lilstock.txt"), OUTPUT=files["INPUT"])
    flow, topology = (
        partial(in_qgis.run, name, INPUT=files["INPUT"]) for name in ("permeability", "topology")
    )
    with peak_memory() as memory:
        times = in_turns(flow, topology)
    row(f"Through Processing, numbers only ({memory[0]})", *times, cost=True)
    flow = partial(flow, CELLS=files["CELLS"], OUTPUT_HTML=str(SCRATCH / "lilstock.html"))
    with peak_memory() as memory:
        times = in_turns(
            partial(flow, BRANCHES=files["BRANCHES"]),
            partial(topology, BRANCHES=files["BRANCHES"], NODES=files["NODES"]),
            turns=1,
        )
    row(f"The same, each with its usual outputs ({memory[0]})", *times, cost=True)

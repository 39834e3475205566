"""What the permeability of all of Lilstock costs, beside its topology."""

from __future__ import annotations

from functools import partial

from fracpattern import core

from .. import in_qgis
from ..sources import SCRATCH, lilstock_edges, lilstock_text
from .timing import heading, in_turns, memory_alone, row, uncached


def _topology(lines: core.Lines, window: core.Window) -> core.Network:
    return core.Network.from_lines(uncached(lines), window, tolerance=0.001)


def _solve(lines: core.Lines, window: core.Window) -> float:
    return core.permeability(_topology(lines, window)).k1


def _lilstock() -> tuple[core.Lines, core.Window]:
    lines = lilstock_edges()
    return lines, core.trace_outline(lines).window


def _read_and_solve() -> float:
    return _solve(*_lilstock())


def main() -> None:
    heading("Flow in all of Lilstock", "Its topology")
    given = _lilstock()
    times = in_turns(partial(_solve, *given), partial(_topology, *given))
    memory = memory_alone(_read_and_solve)
    row(f"Topology and permeability, in the core ({memory})", *times, cost=True)

    files = in_qgis.geopackages("INPUT", "BRANCHES", "CELLS", "NODES")
    (text := SCRATCH / "lilstock.txt").write_bytes(lilstock_text())
    in_qgis.run("importtraces", INPUT=str(text), OUTPUT=files["INPUT"])
    flow, topology = (
        partial(in_qgis.run, name, INPUT=files["INPUT"]) for name in ("permeability", "topology")
    )
    times = in_turns(flow, topology)
    row(f"Through Processing, numbers only ({memory_alone(flow)})", *times, cost=True)
    page = str(SCRATCH / "lilstock.html")
    flow = partial(flow, BRANCHES=files["BRANCHES"], CELLS=files["CELLS"], OUTPUT_HTML=page)
    topology = partial(topology, BRANCHES=files["BRANCHES"], NODES=files["NODES"])
    times = in_turns(flow, topology, turns=1)
    row(f"The same, each with its usual outputs ({memory_alone(flow)})", *times, cost=True)

"""Whole runs through Processing on simulated maps of growing size."""

from __future__ import annotations

from functools import partial

import numpy as np

from .. import in_qgis
from ..sources import SCRATCH
from .timing import best_time, heading, peak_memory, row


def simulated(count: int) -> dict[str, str]:
    files, side = in_qgis.geopackages("INPUT", "WINDOW"), np.sqrt(count / 0.2)
    made = {"OUTPUT": files["INPUT"], "OUTPUT_WINDOW": files["WINDOW"]}
    in_qgis.run("simulatetraces", EXTENT=f"0,{side},0,{side}", P20=0.2, LENGTH=5, **made)
    return files


def analysis(count: int) -> tuple[float, str]:
    """Return the time and memory of `analyse` with its defaults, from GeoPackage to report."""
    files, report = simulated(count), str(SCRATCH / f"analysis-{count}.html")
    with peak_memory() as memory:
        seconds, _ = best_time(partial(in_qgis.run, "analyse", **files, OUTPUT_HTML=report))
    return seconds, memory[0]


def main() -> None:
    heading("Simulated maps, through Processing", "Beside")
    (base, _), (seconds, memory) = analysis(30_000), analysis(300_000)
    row(f"`analyse` on 300,000 traces ({memory}), beside 30,000", seconds, base, cost=True)
    bare = partial(in_qgis.run, "topology", **simulated(100_000))
    written = partial(bare, **in_qgis.geopackages("TRACES", "NODES", "BRANCHES"))
    work = "`topology` on 100,000 traces, writing three GeoPackages, beside writing none"
    row(work, best_time(written)[0], best_time(bare)[0], cost=True)

"""Topology beside fractopo."""

from __future__ import annotations

import json
import os
import subprocess
from functools import cache, partial
from typing import Any

from osgeo import gdal
from shapely.geometry import shape

from fracpattern import core

from .. import in_qgis
from ..sources import DATA, ROOT, SCRATCH
from .timing import best_time, heading, require_agreement, row


def files(name: str) -> list[str]:
    return [str(DATA / name / f"{part}.geojson") for part in ("traces", "window")]


@cache
def trace_map(name: str) -> tuple[core.Lines, list[Any]]:
    shapes = []
    for path in files(name):
        with open(path, encoding="utf-8") as file:
            shapes.append([shape(feature["geometry"]) for feature in json.load(file)["features"]])
    return core.Lines.from_arrays(shapes[0]), shapes[1]


def network_of(name: str) -> core.Network:
    """Build from nothing but coordinates: the window, the clipping and the sets are included."""
    lines, polygons = trace_map(name)
    return core.Network.from_lines(core.Lines(lines.xy, lines.offsets), polygons, tolerance=0.001)


@cache
def fractopo(name: str) -> dict[str, Any]:
    python, script = (
        ROOT / ".cache/fractopo/bin/python",
        ROOT / "benchmarks/speed/peers/run_fractopo.py",
    )
    done = subprocess.run(
        [python, "-I", script, *files(name)],
        env={**os.environ, "FRACTOPO_DISABLE_CACHE": "1"},
        cwd=SCRATCH,
        capture_output=True,
        text=True,
        check=True,
    )
    return dict(json.loads(done.stdout.splitlines()[-1]))


def main() -> None:
    heading("Topology", "fractopo 0.9.2")
    peer = fractopo("kl2")
    trace_map("kl2")
    seconds, network = best_time(lambda: network_of("kl2"))
    difference = max(abs(network.nodes.count(kind) - peer["nodes"][kind]) for kind in "IYXE")
    require_agreement("Node counts of kl2", difference, 1)
    row("kl2, in the core", seconds, peer["seconds"])
    shuffle = partial(core.k_function, network.node_points("X"), distances=[1, 2], simulations=99)
    row(
        "99 shuffled-trace runs on kl2, beside one topology", best_time(shuffle)[0], peer["seconds"]
    )
    row("kl2, through Processing, GeoPackage in and out", _through_processing(), peer["seconds"])


def _through_processing() -> float:
    given = in_qgis.geopackages("INPUT", "WINDOW", "TRACES", "NODES", "BRANCHES")
    for name, path in zip(("INPUT", "WINDOW"), files("kl2")):
        gdal.VectorTranslate(given[name], path)
    run = partial(in_qgis.run, "topology", **given, TOLERANCE=0.001)
    seconds, results = best_time(run, budget=5)
    require_agreement(
        "Y nodes through Processing", abs(results["N_Y"] - fractopo("kl2")["nodes"]["Y"]), 1
    )
    return seconds

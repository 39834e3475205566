"""Topology beside fractopo."""

from __future__ import annotations

from functools import partial

from osgeo import gdal

from fracpattern import core

from .. import in_qgis
from ..sources import from_tests, map_files
from . import peers
from .timing import best_time, heading, require_agreement, row, uncached


def network_of(name: str) -> core.Network:
    """Build from nothing but coordinates: the window, the clipping and the sets are included."""
    lines, window = from_tests("field_data").trace_map(name)
    return core.Network.from_lines(uncached(lines), window.polygon, tolerance=0.001)


def main() -> None:
    heading("Topology", "fractopo 0.9.2")
    peer = peers.fractopo("kl2") if peers.are_wanted() else {}
    theirs = peer.get("seconds")
    seconds, network = best_time(partial(network_of, "kl2"))
    row("kl2, in the core", seconds, theirs)

    shuffle = partial(core.k_function, network.node_points("X"), distances=[1, 2], simulations=99)
    row("99 shuffled-trace runs on kl2, beside one topology", best_time(shuffle)[0], theirs)

    files = in_qgis.geopackages("INPUT", "WINDOW", "TRACES", "NODES", "BRANCHES")
    for name, path in map_files("kl2").items():
        gdal.VectorTranslate(files[name], path)
    run = partial(in_qgis.run, "topology", **files, TOLERANCE=0.001)
    seconds, results = best_time(run, budget=5)
    row("kl2, through Processing, GeoPackage in and out", seconds, theirs)

    for kind in "IYXE" if peer else "":
        for ours in (network.nodes.count(kind), results[f"N_{kind}"]):
            require_agreement(f"{kind} nodes of kl2", abs(ours - peer["nodes"][kind]), 1)

"""What a fit costs, and a realisation beside the topology of its map."""

from __future__ import annotations

from functools import partial

from fracpattern import core

from .. import in_qgis
from ..sources import SMALL_MAPS, map_files, real_map
from .timing import best_time, heading, in_turns, row


def main() -> None:
    heading("A realisation", "The map's topology")
    for name in (*SMALL_MAPS, "Lilstock"):
        network = real_map(name)
        window, model = network.window, core.fit_traces(network, simulations=0)
        topology = partial(
            core.Network.from_lines, network.traces.lines, window, tolerance=network.tolerance
        )
        row(name, *in_turns(partial(model.realisations, window), topology), cost=True)
    files = {**map_files("kl2"), **in_qgis.geopackages("OUTPUT")}
    seconds, _ = best_time(partial(in_qgis.run, "fittraces", **files))
    print(f"\nfittraces on kl2, with its verdict: {seconds:.0f} s")

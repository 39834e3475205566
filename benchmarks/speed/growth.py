"""What a fit costs, and a realisation beside the topology of its map."""

from __future__ import annotations

from functools import partial

from fracpattern import core

from .. import in_qgis
from ..sources import from_tests, real_map
from .timing import best_time, heading, in_turns, row


def main() -> None:
    heading("A realisation", "The map's topology")
    for name in ("kb11", "kl2", "Hornelen", "Lilstock"):
        network = real_map(name)
        window, model = network.window, core.fit_traces(network, simulations=0)
        topology = partial(
            core.Network.from_lines, network.traces.lines, window, tolerance=network.tolerance
        )
        row(name, *in_turns(partial(model.realisations, window), topology), cost=True)
    files = from_tests("field_data").map_files("kl2")
    seconds = best_time(lambda: in_qgis.run("fittraces", **files, **in_qgis.geopackages("OUTPUT")))[
        0
    ]
    print(f"\nfittraces on kl2, with its verdict: {seconds:.0f} s")

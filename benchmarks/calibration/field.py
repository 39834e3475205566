"""Our figures on the field data, for comparison with those of papers and peers."""

from __future__ import annotations

import numpy as np

from fracpattern import core

from ..markdown import print_head, print_row
from ..sources import SMALL_MAPS, from_tests, real_map


def trace_maps() -> None:
    print_head("Map", "Traces", *"IYXE", "P20", "P21", "Sets")
    networks = {name: real_map(name) for name in SMALL_MAPS}
    rebuilt = core.reconstruct_network(networks["kb11"])
    networks |= {"kb11, shuffled": rebuilt.shuffled, "kb11, reconstructed": rebuilt.network}
    for name, network in networks.items():
        row, sets = core.summarise(network)[0], ", ".join(network.sets.names)
        nodes = map(network.nodes.count, "IYXE")
        print_row(name, row.count, *nodes, f"{row.p20:.3f}", f"{row.p21:.6f}", sets)


def spatstat() -> None:
    print_head("Largest difference from spatstat", "K", "K along 60", "g", "Marks", "Variogram")
    for name, bandwidth in (("hornelen", 0.1), ("kb11", 0.25)):
        columns = from_tests("field_data").beside_spatstat(name, bandwidth)
        del columns["k_none"]
        errors = (np.abs(ours / theirs - 1).max() for ours, theirs in columns.values())
        print_row(name, *(f"{error:.1e}" for error in errors))


def main() -> None:
    trace_maps()
    spatstat()

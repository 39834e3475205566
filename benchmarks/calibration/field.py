"""Our figures on the field data, for comparison with those of papers and peers."""

from __future__ import annotations

import numpy as np

from fracpattern import core

from ..sources import from_tests

field_data = from_tests("field_data")


def trace_maps() -> None:
    print("| Map | Traces | I | Y | X | E | P20 | P21 | Sets |\n" + "|---" * 9 + "|")
    networks = {name: field_data.network(name) for name in ("kb11", "kl2", "hornelen")}
    rebuilt = core.reconstruct_network(networks["kb11"])
    networks |= {"kb11, shuffled": rebuilt.shuffled, "kb11, reconstructed": rebuilt.network}
    for name, network in networks.items():
        row, sets = core.summarise(network)[0], ", ".join(network.sets.names)
        nodes = " | ".join(str(network.nodes.count(kind)) for kind in "IYXE")
        print(f"| {name} | {row.count} | {nodes} | {row.p20:.3f} | {row.p21:.6f} | {sets} |")


def spatstat() -> None:
    print("\n| Largest difference from spatstat | K | K along 60 | g | Marks | Variogram |")
    print("|---" * 6 + "|")
    for name, bandwidth in (("hornelen", 0.1), ("kb11", 0.25)):
        columns = field_data.beside_spatstat(name, bandwidth)
        del columns["k_none"]
        errors = (np.abs(ours / theirs - 1).max() for ours, theirs in columns.values())
        print(f"| {name} | {' | '.join(f'{error:.1e}' for error in errors)} |")


def main() -> None:
    trace_maps()
    spatstat()

"""The cost of a fine grid, and agreement with fractopo on what we both compute."""

from __future__ import annotations

from fracpattern import core

from .timing import best_time, heading, require_agreement, row
from .topology import fractopo, network_of

#: Our summary's row and field for each of fractopo's names.
SHARED = {
    "Fracture Intensity P21": (0, "p21"),
    "Areal Frequency P20": (0, "p20_nodes"),
    "Areal Frequency B20": (1, "p20_nodes"),
    "Connections per Trace": (0, "c_trace"),
    "Connections per Branch": (0, "c_branch"),
    "Branch Mean Length": (1, "mean_len"),
}


def main() -> None:
    heading("Grid", "Its topology")
    topology, network = best_time(lambda: network_of("kl2"))
    seconds, cells = best_time(lambda: core.grid_map(network, 0.8))
    row(f"{len(cells.set_p21):,} cells on kl2", seconds, topology, cost=True)

    print("\n| Quantity | kb11 | fractopo | kl2 | fractopo |\n|---|---|---|---|---|")
    tables = {
        name: [r for r in core.summarise(network_of(name)) if r.set == "all"]
        for name in ("kb11", "kl2")
    }
    for quantity, (objects, field) in SHARED.items():
        values = []
        for name, rows in tables.items():
            values += [getattr(rows[objects], field), fractopo(name)["figures"][quantity]]
            require_agreement(quantity, abs(values[-2] / values[-1] - 1), 0.01)
        print(f"| {quantity} | {' | '.join(f'{value:.4f}' for value in values)} |")

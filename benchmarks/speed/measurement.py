"""The cost of a fine grid, and agreement with fractopo on what we both compute."""

from __future__ import annotations

from fracpattern import core

from ..markdown import print_head, print_row
from . import peers
from .timing import best_time, heading, require_agreement, row
from .topology import network_of

#: Our summary's row and field for each of fractopo's names.
SHARED = {
    "Fracture Intensity P21": (0, "p21"),
    "Areal Frequency P20": (0, "p20_nodes"),
    "Areal Frequency B20": (1, "p20_nodes"),
    "Connections per Trace": (0, "c_trace"),
    "Connections per Branch": (0, "c_branch"),
    "Branch Mean Length": (1, "mean_len"),
}


def agreement() -> None:
    names = ("kb11", "kl2")
    print_head("Quantity", *(title for name in names for title in (name, "fractopo")))
    tables = {
        name: [one for one in core.summarise(network_of(name)) if one.set == "all"]
        for name in names
    }
    for quantity, (objects, field) in SHARED.items():
        values = []
        for name, rows in tables.items():
            values += [getattr(rows[objects], field), peers.fractopo(name)["figures"][quantity]]
            require_agreement(quantity, abs(values[-2] / values[-1] - 1), 0.01)
        print_row(quantity, *(f"{value:.4f}" for value in values))


def main() -> None:
    heading("Grid", "Its topology")
    topology, network = best_time(lambda: network_of("kl2"))
    seconds, cells = best_time(lambda: core.grid_map(network, 0.8))
    row(f"{len(cells.set_p21):,} cells on kl2", seconds, topology, cost=True)
    if peers.are_wanted():
        agreement()

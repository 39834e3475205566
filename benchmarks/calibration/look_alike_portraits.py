"""How often the realisations of a model get the portrait of the map that it was fitted to."""

from __future__ import annotations

from typing import Any

from fracpattern import core

from ..markdown import print_head, print_row
from .known_maps import NINE_KINDS, placed

KINDS = ("ladder", "corridors", "en echelon", "Gilbert network")
MAPS, REALISATIONS = 3, 8


def verdicts(network: core.Network) -> list[Any]:
    """Leave out `aligned`, which traces in corridors are on some maps and not on others."""
    read = core.portrait(network)
    return [read.fabric.kind] + [
        (one.set, one.across, one.along == "en echelon", one.period > 0, one.age_rank)
        for one in read.sets[1:]
    ]


def main() -> None:
    print_head("Map", f"Realisations with its portrait, of {MAPS * REALISATIONS}")
    for name in KINDS:
        same = 0
        for seed in range(MAPS):
            network = placed(NINE_KINDS[name], seed).network
            grown = core.fit_traces(network).simulate(network.window, count=REALISATIONS)
            same += [verdicts(one) for one in grown].count(verdicts(network))
        print_row(name, same)

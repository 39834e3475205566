"""Rerun the experiments of Bonneau et al. (2016), and print our figures beside theirs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fracpattern import core
from fracpattern.core.inference.laws import PowerLaw

from ..markdown import print_head, print_row

BOX, CENTRE = core.Density.over([0] * 3, [90] * 3), core.Density.over([30] * 3, [60] * 3)
UPRIGHT = core.Angles(90)
SETS = {
    "one set": [core.DiscSet("a", core.Angles(90, 10), UPRIGHT)],
    "two sets": [core.DiscSet(str(s), core.Angles(s, 5), UPRIGHT) for s in (30, 150)],
    "random": [core.DiscSet("a", None, core.Angles(45, 45))],
}
#: Orientations, sequences, g, h, and the paper's dimension (its Table 1, and Figures 8 and 11).
EXPERIMENTS = [
    ("random", 1, 100, 100, 3.00),
    ("one set", 1000, 100, 100, 2.47),
    ("two sets", 1000, 100, 100, 2.55),
    ("random", 1000, 100, 100, 2.58),
    ("random", 1000, 10, 100, 2.61),
    ("random", 1000, 100, 10, 2.76),
    ("random", 1000, 10, 10, 2.79),
    ("random", 100, 10, 10, 2.79),
    ("random", 10, 10, 10, 2.81),
]
#: The paper does not say what its zones are multiples of. Ours are of the radius.
READINGS = {"diameter": 2.0, "radius": 1.0, "half the radius": 0.5}
ORDERS = {"largest first": True, "at random": False}


def dimensions(sets: Sequence[core.DiscSet], rule: core.Sequential, realisations: int) -> list[str]:
    """Fit up to 10 m: edge-corrected in the whole box, and plain in the central cube."""
    fits = []
    for seed in range(realisations):
        discs = core.simulate_discs(core.DiscModel(BOX, sets, rule), seed=seed)
        inner = discs.centre[replace(discs, box=CENTRE).is_in_box]
        points = core.PointPattern.from_points(inner, core.Window.rectangle(30, 30, 60, 60))
        plain = core.correlation_dimension(
            points, z=inner[:, 2], fit_from=2, fit_to=10, edge_correction=False
        )
        fits.append((core.disc_dimension(discs, 1, 10).dimension, plain.dimension))
    return [f"{np.mean(one):.2f} ± {np.std(one, ddof=1):.2f}" for one in zip(*fits)]


def print_dimensions(order: str, realisations: int) -> None:
    print(f"\nSizes {order}")
    settings = "Orientations", "Sequences", "g", "h", "Zones scale with"
    print_head(*settings, "Corrected", "Central cube, plain", "Paper")
    readings = ["radius", "half the radius"] if ORDERS[order] else ["radius"]
    runs = [(*one, reading) for reading in readings for one in EXPERIMENTS]
    runs.append((*EXPERIMENTS[3], "diameter"))
    for name, sequences, g, h, paper, reading in runs:
        k = READINGS[reading]
        rule = core.Sequential(sequences, g, h, (k, k), (2 * k, k / 2), ORDERS[order])
        found = dimensions(SETS[name], rule, realisations)
        print_row(name, f"{sequences:,}", g, h, reading, *found, f"{paper:.2f}")


def print_thresholds(order: str, realisations: int) -> None:
    print_head("Sequences", "Percolation threshold")
    sets = [replace(SETS["random"][0], size=PowerLaw(3, 1, 30))]
    for sequences in (1, 10, 100):
        rule = core.Sequential(sequences, largest_first=ORDERS[order])
        model = core.DiscModel(core.Density.over([0] * 3, [30] * 3), sets, rule)
        curve = core.percolation_curve(model, [1.5, 2, 2.5, 3, 4, 5], realisations=6 * realisations)
        print_row(sequences, f"{curve.threshold:.2f}")


def main(realisations: str | int = 5) -> None:
    for order in ORDERS:
        print_dimensions(order, int(realisations))
        print_thresholds(order, int(realisations))

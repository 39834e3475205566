"""Cut holes in kb11, fill them, and count the nodes that come back beside those that were lost."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import Point

from fracpattern import core
from fracpattern.core.base.randomness import generator

from ..markdown import print_head, print_row
from ..sources import real_map

HOLES, RADIUS, REALISATIONS = 30, 4.0, 2
#: The limits of rings of a hole, from its centre. The last ring is the half metre at its edge.
RINGS = np.array([0, 2.5, 3.5, RADIUS + 0.01])


def amounts(network: core.Network, centre: np.ndarray) -> np.ndarray:
    """Return for each ring its free tips, abutments, crossings and length."""
    found: list[Any] = [(network.nodes.xy[network.nodes.kind == kind], None) for kind in "IYX"]
    found.append(network.traces.lines.samples(0.02)[:2])
    return np.array(
        [np.histogram(np.hypot(*(xy - centre).T), RINGS, weights=weight)[0] for xy, weight in found]
    )


def main() -> None:
    whole = real_map("kb11")
    inner = core.Window(whole.window.polygon.buffer(-RADIUS - 0.5))
    lost, filled = np.zeros((2, 4, len(RINGS) - 1))
    for seed, centre in enumerate(inner.sample(HOLES, generator(1))):
        mapped = whole.within(
            core.Window(whole.window.polygon.difference(Point(centre).buffer(RADIUS)))
        )
        model = core.fit_traces(mapped, simulations=0)
        lost += amounts(whole, centre)
        for one in core.fill_gaps(mapped, model=model, count=REALISATIONS, seed=seed):
            filled += amounts(one.network, centre) / REALISATIONS
    area = HOLES * np.pi * np.diff(RINGS**2)
    print_head(
        "Per m², filled (and true)", "Middle", "0.5 to 1.5 m from the edge", "The last 0.5 m"
    )
    for name, made, true in zip(
        ("Free tips", "Abutments", "Crossings", "Length"), filled / area, lost / area
    ):
        print_row(name, *(f"{a:.2f} ({b:.2f})" for a, b in zip(made, true)))

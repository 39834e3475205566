"""What many directions, and a window of many vertices, add to the cost of a curve."""

from __future__ import annotations

from functools import partial

import numpy as np
from shapely.geometry import Point, Polygon
from shapely.ops import unary_union

from fracpattern import core

from .pairs import SQUARE, STEPS, random_points
from .timing import heading, in_turns, row


def ragged_shape() -> Polygon:
    """Return a wavy disc with four holes: 10,000 vertices, and about the area of the square."""
    turn = np.linspace(0, 2 * np.pi, 9000, endpoint=False)
    radius = 0.56 + 0.03 * np.sin(9 * turn) + 0.003 * np.sin(200 * turn)
    holes = unary_union([Point(x, y).buffer(0.04, 62) for x in (-0.2, 0.2) for y in (-0.2, 0.2)])
    return Polygon(np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])) - holes


def envelope(shape: Polygon, correction: str) -> core.Curves:
    points = random_points(2000, core.Window(shape))  # a new window, with no table made yet
    return core.k_function(points, distances=STEPS, correction=correction, simulations=99)


def main() -> None:
    heading("Directions and windows", "Beside")
    g = partial(core.pair_correlation, random_points(20_000), distances=STEPS)
    times = in_turns(partial(g, azimuths=range(0, 180, 10)), partial(g, azimuths=[0]))
    row("g of 20,000 points in 18 directions, beside one", *times, cost=True)
    for correction in ("translation", "area"):
        times = in_turns(
            partial(envelope, ragged_shape(), correction),
            partial(envelope, SQUARE.polygon, correction),
        )
        work = f"K envelope of 2,000 points, {correction}: 10,000 vertices, beside a rectangle"
        row(work, *times, cost=True)

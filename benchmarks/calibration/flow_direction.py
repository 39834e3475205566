"""How often `analyse` claims a direction of easiest flow, with and without one in the rock."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from shapely.geometry import box

from fracpattern import core
from fracpattern.core.base.arrays import Floats
from fracpattern.core.geometry.vectors import azimuth_difference, direction_of

from ..markdown import print_head, print_row
from .known_maps import CONCAVE, NINE_KINDS, SQUARE

STRIP = box(0, 15, 40, 23)
Draw = Callable[[np.random.Generator], Any]


def sticks(
    count: int,
    length: float,
    strikes: tuple[float, ...] = (),
    *,
    power_law: bool = False,
    clumped: bool = False,
) -> Draw:
    """Draw about `count` in the square, with strikes at random or about the given ones."""

    def draw(rng: np.random.Generator) -> core.Lines:
        number = rng.poisson(4 * count)
        xy: Floats = rng.uniform(-20, 60, (number, 2))
        if clumped:
            xy = xy[rng.integers(number // 10, size=number)] + rng.normal(0, 1.5, xy.shape)
        strike = (
            rng.normal(rng.choice(strikes, number), 8) if strikes else rng.uniform(0, 180, number)
        )
        size = length * (np.minimum(rng.pareto(1.5, number) + 1, 40) if power_law else 1)
        half = direction_of(strike) * np.reshape(size, (-1, 1)) / 2
        return core.Lines.from_ends(xy - half, xy + half)

    return draw


def known(kind: str) -> Draw:
    return lambda rng: NINE_KINDS[kind].draw(int(rng.integers(2**31)))


#: How to draw each, its window, and the true azimuth if it has one.
MAPS: dict[str, tuple[Draw, Any, float | None]] = {
    "Random, dense": (sticks(1500, 4), SQUARE, None),
    "Random, barely joined": (sticks(1100, 3), SQUARE, None),
    "Random, a few long traces": (sticks(40, 30), SQUARE, None),
    "Random, power-law lengths": (sticks(1200, 1.2, power_law=True), SQUARE, None),
    "Random, in clumps": (sticks(1500, 4, clumped=True), SQUARE, None),
    "Random, in a strip of 5 to 1": (sticks(1000, 4), STRIP, None),
    "Random, in a concave window": (sticks(1000, 4), CONCAVE, None),
    "Random, with no window": (sticks(300, 8), None, None),
    "Two equal sets at right angles": (sticks(1200, 4, (30, 120)), SQUARE, None),
    "Polygons": (known("polygons"), SQUARE, None),
    "Two sets 60° apart": (sticks(1500, 4, (20, 80)), SQUARE, 50),
    "Two to one, at right angles": (sticks(1500, 4, (30, 30, 120)), SQUARE, 30),
    "The same, in the strip": (sticks(1500, 4, (30, 30, 120)), STRIP, 30),
    "Ladder": (known("ladder"), SQUARE, 30),
}


def main(runs: str | int = 200) -> None:
    print_head(f"Map, {runs} runs", "Spans", "Median anisotropy", "Claims", "Worst azimuth")
    for number, (name, (draw, window, truth)) in enumerate(MAPS.items()):
        found = []
        for run in range(int(runs)):
            lines = draw(np.random.default_rng([15, number, run]))
            flow = core.easiest_flow(core.Network.from_lines(lines, window, sets="none"))
            result = flow.result
            is_claimed = result.spans and bool(flow.evidence)
            found.append((result.spans, result.anisotropy, is_claimed, result.k1_azimuth))
        spans, ratio, claims, azimuth = np.array(found).T
        worst = ""
        if truth is not None and claims.any():
            worst = f"{np.abs(azimuth_difference(azimuth[claims > 0], truth)).max():.0f}° off"
        print_row(name, int(spans.sum()), f"{np.nanmedian(ratio):.2f}", int(claims.sum()), worst)

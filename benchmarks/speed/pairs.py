"""Pair statistics beside spatstat, for random points out to a quarter of a square window."""

from __future__ import annotations

from functools import partial
from typing import Callable

import numpy as np

from fracpattern import core

from . import peers
from .timing import best_time, heading, peak_memory, require_agreement, row

SQUARE, STEPS = core.Window.rectangle(0, 0, 1, 1), core.Steps(0.25, 100)
# spatstat smooths on a grid, so the ring spans enough of its cells for the answers to compare.
_RING = 0.01
_WORK: dict[str, tuple[str, Callable[..., core.Curves]]] = {
    "K": ("K", core.k_function),
    "g": ("g", partial(core.pair_correlation, bandwidth=_RING)),
    "marks": ("mark correlation", partial(core.mark_correlation, bandwidth=_RING)),
    "envelope": (
        "g with 99 simulations",
        partial(core.pair_correlation, bandwidth=_RING, simulations=99),
    ),
}


def random_points(count: int, window: core.Window = SQUARE) -> core.PointPattern:
    rng = np.random.default_rng(count)
    marks = {"length": rng.uniform(1, 2, count)}
    return core.PointPattern.from_points(window.sample(count, rng), window, marks=marks)


def compare(work: str, count: int) -> None:
    points, (title, estimator) = random_points(count), _WORK[work]
    with peak_memory() as memory:
        ours, curves = best_time(lambda: estimator(points, distances=STEPS))
    theirs = None
    if peers.are_wanted():
        # At 20,000 points a whole envelope takes spatstat half an hour, so a few runs stand in.
        simulations = 99 if count < 10_000 else 3
        theirs, curve = peers.spatstat(work, points, simulations)
        if work == "envelope" and simulations < 99:
            theirs, title = theirs * 100 / (simulations + 1), f"{title} (spatstat scaled from 3)"
        # Its kernels spill over both ends of the range.
        error = np.abs(curves[0].value / curve - 1)[10:-5].max()
        require_agreement(title, error, 1e-6 if work == "K" else 0.02)
    row(f"{title}, {count:,} points, {memory[0]}", ours, theirs)


def main() -> None:
    heading("Pair statistics", "spatstat 3.3")
    for count in (2000, 20_000):
        for work in _WORK:
            compare(work, count)
    compare("K", 200_000)

"""How far, and over what stretches, each curve of a stack departs from the others."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, run_starts, sums

#: A stretch is a run of distances at which a curve lies this many standard deviations off.
_STRETCH_THRESHOLD = 2.0


class Scatter(NamedTuple):
    """A stack on a scale where its values scatter evenly."""

    #: Each value less its column's mean, or 0 if it is undefined.
    deviation: Floats
    #: For each column: the standard deviation, and the number of values.
    spread: Floats
    known: Ints
    #: The least spread to assume.
    least: float

    @classmethod
    def of(cls, stack: Floats, one_pair: Floats | None) -> Scatter:
        if one_pair is None:
            return cls(*deviations(stack), 1e-9 * float(np.nanmax(np.abs(stack))) + 1e-100)
        # Square roots give counts a standard deviation of 1 or so, however few they are.
        return cls(*deviations(2 * np.sqrt(np.maximum(stack / one_pair, 0) + 3 / 8)), 1.0)


def overshoot_of(scatter: Scatter) -> Floats:
    """Add up the squares of how far each curve lies beyond all the others, in standard errors."""
    runs, steps = scatter.deviation.shape
    total, column = np.zeros(runs), np.arange(steps)
    for values in (scatter.deviation.copy(), -scatter.deviation) if runs > 2 else ():
        furthest = values.argmax(axis=0)
        beyond = values[furthest, column]
        values[furthest, column] = -np.inf
        beyond -= values.max(axis=0)
        total += sums(furthest, (beyond / np.maximum(scatter.spread, scatter.least)) ** 2, runs)
    return np.round(total, 9)


def stretch_strengths(scatter: Scatter) -> Floats:
    """Give each value the signed strength of the stretch that it lies in, or 0."""
    deviation, spread, known, least = scatter
    # Each curve is measured against the others alone, or a great departure would mask itself.
    count = np.maximum(known, 3)
    of_others = (count * spread**2 - deviation**2 * count / (count - 1)) / (count - 2)
    score = deviation * count / (count - 1) / np.sqrt(np.maximum(of_others, least**2))

    steps, strength = deviation.shape[1], np.zeros(deviation.shape)
    place = np.flatnonzero(np.abs(score) > _STRETCH_THRESHOLD)
    score = score.take(place)
    side = np.sign(score)
    stretch = np.cumsum(run_starts(side, place // steps, place - np.arange(len(place)))) - 1
    own = np.sqrt(sums(stretch, (np.abs(score) - _STRETCH_THRESHOLD) ** 2, 0)).take(stretch)
    # Smooth curves have long stretches by chance, and skewed ones have high stretches.
    steps_alike = np.mean((deviation / np.maximum(spread, least)).sum(axis=1) ** 2) / steps
    own /= np.sqrt(max(float(steps_alike), 1.0))
    strength.put(place, own)
    greatest = np.sort(strength.max(axis=1))
    usual = np.interp(0.9 * (len(greatest) - 1), np.arange(len(greatest)), greatest)
    strength.put(place, side * own / max(float(usual), 0.6))
    return strength


def deviations(values: Floats) -> tuple[Floats, Floats, Ints]:
    """Return each value less its column's mean (0 if undefined), its spread, and its count."""
    unknown = ~np.isfinite(values)
    count = np.maximum(len(values) - unknown.sum(axis=0), 1)
    deviation = np.where(unknown, 0, values)
    deviation -= deviation.sum(axis=0) / count
    deviation[unknown] = 0
    return deviation, np.sqrt((deviation**2).sum(axis=0) / count), count

"""The spacing of a set at right angles to its strike, and how much it varies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..base.arrays import Floats, Ints, distinct
from .sweep import Crossings, Sweep

_WAVES, FEWEST_TRACES, _FEWEST_GAPS = 8, 3, 5


@dataclass(frozen=True)
class Estimate:
    """A value with its 95 % interval; NaN where the data give none."""

    value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan


def set_spacing(sweep: Sweep, crossings: Crossings, intensity: Floats) -> tuple[Estimate, Estimate]:
    """Return the mean spacing and its Cv. `intensity` at each crossing takes a trend out of Cv."""
    if len(distinct(crossings.trace)) < FEWEST_TRACES:
        return Estimate(), Estimate()
    place = _share_of_area_before(sweep, crossings.position)
    mean = float(sweep.length.sum() / len(crossings))
    spacing = _with_interval(mean, place, np.full(len(place), 1 / len(place)))

    stretch = sweep.stretch_of(crossings)
    first = np.flatnonzero(stretch[1:] == stretch[:-1])
    neighbours = crossings.trace[first] * (crossings.trace.max() + 1) + crossings.trace[first + 1]
    if len(distinct(neighbours)) < _FEWEST_GAPS:
        return spacing, Estimate()
    gap = crossings.position[first + 1] - crossings.position[first]
    weight = _rarity(gap, sweep.stretches)
    gap = gap * (intensity[first] + intensity[first + 1])
    weight, gap = weight / weight.sum(), gap / np.average(gap, weights=weight)
    variance = max(float(weight @ (gap - 1) ** 2), 1e-12)
    influence = weight * (gap**2 + (variance + 1) * (1 - 2 * gap)) / (2 * variance)
    return spacing, _with_interval(float(np.sqrt(variance)), place[first], influence)


def _share_of_area_before(sweep: Sweep, position: Floats) -> Floats:
    order = np.argsort(sweep.limits.position, kind="stable")
    limits = sweep.limits.position[order]
    open_lines = np.cumsum(np.where(order % 2, -1, 1))[:-1]
    area = np.append(0, np.cumsum(open_lines * np.diff(limits)))
    return np.interp(position, limits, area / area[-1])


def _rarity(gap: Floats, stretches: Floats) -> Floats:
    """Weight each gap by how seldom the scanlines can hold it whole, up to a limit."""
    ordered = np.sort(stretches)
    longer: Ints = ordered.searchsorted(gap)
    room = np.append(np.cumsum(ordered[::-1])[::-1], 0)[longer] - gap * (len(ordered) - longer)
    return 1 / np.maximum(room / ordered.sum(), 0.2)


def _with_interval(value: float, place: Floats, influence: Floats) -> Estimate:
    """Take the error from how the influences on the logarithm vary in long waves across the strike.

    Those take in whole traces and clusters, but neither a trend nor a spacing that repeats.
    """
    waves = [influence @ np.cos(np.pi * k * place) for k in range(2, 2 + _WAVES)]
    logarithm = stdtrit(_WAVES, 0.975) * np.sqrt(2 * np.mean(np.square(waves)))
    factor = float(np.exp(min(logarithm, 3)))
    return Estimate(value, value / factor, value * factor) if factor < 10 else Estimate(value)

"""The spacing of a set at right angles to its strike, and how much it varies."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.special import stdtrit

from ..base.arrays import Floats, Ints, sums
from .sweep import Crossings, Sweep

_STRIPS, _FEWEST_TRACES, _FEWEST_GAPS = 12, 3, 5


@dataclass(frozen=True)
class Estimate:
    """A value with its 95 % interval; NaN where the data give none."""

    value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan


def set_spacing(sweep: Sweep, crossings: Crossings, intensity: Floats) -> tuple[Estimate, Estimate]:
    """Return the mean spacing and its Cv. `intensity` at each crossing takes a trend out of Cv.

    The intervals come from leaving out, in turn, strips along the strike, which hold whole traces.
    """
    if len(np.unique(crossings.trace)) < _FEWEST_TRACES:
        return Estimate(), Estimate()
    edges = _strips_of_equal_area(sweep)
    strip = edges.searchsorted(crossings.position)
    seen = np.full(_STRIPS, sweep.length.sum() / _STRIPS)
    spacing = _jackknife([seen, np.bincount(strip, minlength=_STRIPS)], np.divide)

    stretch = sweep.stretch_of(crossings)
    first = np.flatnonzero(stretch[1:] == stretch[:-1])
    neighbours = np.column_stack([crossings.trace[first], crossings.trace[first + 1]])
    if len(np.unique(neighbours, axis=0)) < _FEWEST_GAPS:
        return spacing, Estimate()
    gap = crossings.position[first + 1] - crossings.position[first]
    weight = _rarity(gap, sweep.stretches)
    gap = gap * (intensity[first] + intensity[first + 1])
    moments = [sums(strip[first], weight * gap**power, _STRIPS) for power in range(3)]
    return spacing, _jackknife(moments, _variation)


def _variation(count: Floats, total: Floats, squares: Floats) -> Floats:
    return np.sqrt(np.maximum(squares * count / total**2 - 1, 1e-12))


def _strips_of_equal_area(sweep: Sweep) -> Floats:
    order = np.argsort(sweep.limits.position, kind="stable")
    position = sweep.limits.position[order]
    open_lines = np.cumsum(np.where(order % 2, -1, 1))[:-1]
    area = np.append(0, np.cumsum(open_lines * np.diff(position)))
    return np.interp(np.arange(1, _STRIPS) / _STRIPS * area[-1], area, position)


def _rarity(gap: Floats, stretches: Floats) -> Floats:
    """Weight each gap by how seldom the scanlines can hold it whole, up to a limit."""
    ordered = np.sort(stretches)
    longer: Ints = ordered.searchsorted(gap)
    room = np.append(np.cumsum(ordered[::-1])[::-1], 0)[longer] - gap * (len(ordered) - longer)
    return 1 / np.maximum(room / ordered.sum(), 0.2)


def _jackknife(by_strip: list[np.ndarray], statistic: Callable[..., Floats]) -> Estimate:
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(statistic(*(one.sum() for one in by_strip)))
        without = np.log(statistic(*(one.sum() - one for one in by_strip)))
        factor = np.exp(stdtrit(_STRIPS - 1, 0.975) * np.sqrt((_STRIPS - 1) * without.var()))
    return Estimate(value, value / factor, value * factor) if factor < 10 else Estimate(value)

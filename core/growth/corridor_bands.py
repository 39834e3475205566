"""The corridors of one realisation: parallel bands, drawn at random or continued from a map."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from ..base.arrays import Bools, Floats, sums
from .parts import CorridorRule
from .plane import Points, as_points, heading
from .site import Site

#: The sequence starts so many corridors early, and has forgotten its start at the window.
_RUN_UP, _MOST_BANDS = 10, 1_000_000
_BINS_PER_WIDTH, _DRAWS = 4, 6


def across(points: Points, strike: float, site: Site) -> Floats:
    return ((points - complex(*site.window.low)) * heading(strike).conj()).imag


def random_bands(rule: CorridorRule, strike: float, site: Site, rng: np.random.Generator) -> Bands:
    """Of a few draws, keep the one that covers the share of the window that it should.

    The corridors' traces must all find room in it, so it may not be left without a corridor.
    """
    draws = [_random_middles(rule, strike, site, rng) for _ in range(_DRAWS)]
    ground = np.sort(across(site.probes, strike, site))
    covered = [
        (
            ground.searchsorted(one + rule.width / 2) - ground.searchsorted(one - rule.width / 2)
        ).sum()
        for one in draws
    ]
    best = np.argmin(np.abs(np.array(covered) / len(ground) - rule.width / rule.apart))
    return Bands(draws[best], rule.width, strike, site)


def _random_middles(
    rule: CorridorRule, strike: float, site: Site, rng: np.random.Generator
) -> Floats:
    corners = across(as_points(site.window.rings.xy), strike, site)
    count = int(min(1.5 * float(np.ptp(corners)) / rule.apart, _MOST_BANDS)) + 4 * _RUN_UP
    between = max(rule.apart - rule.width, 1e-3 * rule.apart)
    shape = (between / (rule.apart * max(rule.scatter, 1e-3))) ** 2
    gaps = rule.width + rng.gamma(shape, between / shape, count)
    return corners.min() - (_RUN_UP + rng.random()) * rule.apart + np.cumsum(gaps)


def mapped_middles(rule: CorridorRule, traces: Floats, length: Floats, ground: Floats) -> Floats:
    """Find the most crowded bands, given how far across lie bits of trace and points of ground."""
    step = max(rule.width / _BINS_PER_WIDTH, float(np.ptp(ground)) / _MOST_BANDS)
    count = int(np.ptp(ground) / step) + 1
    found, seen = (
        gaussian_filter1d(
            sums(((at - ground.min()) / step).clip(0, count - 1).astype(np.intp), weight, count),
            _BINS_PER_WIDTH / 2,
        )
        for at, weight in ((traces, length), (ground, np.ones(len(ground))))
    )
    density = found / (seen + 0.2 * seen.mean())
    peaks = np.flatnonzero(
        (density == maximum_filter1d(density, 3 * _BINS_PER_WIDTH + 1)) & (density > 0)
    )
    wanted = round(np.count_nonzero(seen) * step / rule.apart)
    return ground.min() + step * (np.sort(peaks[np.argsort(-density[peaks])[:wanted]]) + 0.5)


class Bands:
    def __init__(self, middles: Floats, width: float, strike: float, site: Site) -> None:
        self._middles = np.append(-np.inf, middles)
        self._limits = (self._middles[1:] + self._middles[:-1]) / 2
        self._width, self._strike, self._site = width, strike, site
        self._inside = site.spread[self(site.spread)]

    def __call__(self, points: Points) -> Bools:
        position = across(points, self._strike, self._site)
        nearest = self._middles.take(self._limits.searchsorted(position))
        return np.abs(nearest - position) < self._width / 2

    def moved_into(self, points: Points, rng: np.random.Generator) -> Points:
        """Return as many random points in the corridors, if any crosses the window."""
        if not len(self._inside):
            return points
        between = np.sqrt(self._site.window.area / len(self._site.spread))
        shift = rng.normal(0, between, len(points)) * heading(self._strike)
        return rng.choice(self._inside, len(points)) + shift

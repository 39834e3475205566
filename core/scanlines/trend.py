"""A steady rise or fall of the frequency along a line."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.special import fdtrc

from ..base.arrays import Floats
from .scanline import Scanline

_BINS = 1920
#: A power of the distance from a point this far beyond one end, in lengths of the line.
_OFFSETS = (0.001, 0.01, 0.1, 0.4)
_FEWEST_BLOCKS, _MOST_BLOCKS, _PER_BLOCK = 6, 20, 5
#: High and low are the mean frequencies in this share of the line, at either end.
END_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Trend:
    line: Scanline
    #: The share of the fractures that it expects before each of even steps of observed length.
    cumulative: Floats
    #: High over low. If `is_lower_bound`, the sparse end is too empty to say how low it is.
    ratio: float
    is_lower_bound: bool
    #: Whether the frequency rises with position.
    rises: bool
    p_value: float

    def share_before(self, x: Floats) -> Floats:
        return np.interp(self.line.observed.length_before(x), self._steps, self.cumulative)

    def at_random(self, rng: np.random.Generator) -> Scanline:
        """Return the line with as many fractures, placed independently under this trend."""
        lengths = np.interp(np.sort(rng.random(len(self.line))), self.cumulative, self._steps)
        return self.line.with_positions(self.line.observed.at_length(lengths))

    @property
    def _steps(self) -> Floats:
        return np.linspace(0, self.line.length, len(self.cumulative))


def fit_trend(line: Scanline, level: Callable[[Floats], Floats] = np.ones_like) -> Trend:
    """Fit a trend, and test its slope against the scatter of blocks about it.

    Clusters make that scatter wide, so they seldom pass for a trend. `level` is the relative
    frequency of any that are known, which then do not hide one.
    """
    seen, edges = line.observed, np.linspace(0, line.length, _BINS + 1)
    counts = np.histogram(seen.length_before(line.positions).clip(0, line.length), edges)[0] * 1.0
    middles = seen.at_length((edges[1:] + edges[:-1]) / 2)
    place = (middles - seen.start[0]) / (seen.end[-1] - seen.start[0])
    base = level(middles) / level(middles).sum()
    shares, _ = monotone_fit(counts, base, place)

    blocks = int(np.clip(len(line) // _PER_BLOCK, _FEWEST_BLOCKS, _MOST_BLOCKS))
    starts = np.arange(blocks) * _BINS // blocks
    found, expected = np.add.reduceat([counts, len(line) * shares], starts, axis=1)
    # Where a steep fit expects next to nothing, an empty block is no proof of a small scatter.
    informative = max(int(np.count_nonzero(expected > 0.2 * expected.mean())) - 2, 1)
    scatter = ((found - expected) ** 2 / np.maximum(expected, 0.5)).sum() / informative
    place -= place @ base
    score = (counts @ place) ** 2 / (len(line) * (place**2 @ base))
    p_value = float(fdtrc(1, informative, score / max(scatter, 1.0)))

    shares = shares / base / (shares / base).sum()
    end = round(END_SHARE * _BINS)
    first, last, least = shares[:end].sum(), shares[-end:].sum(), 0.5 / len(line)
    return Trend(
        line,
        np.append(0, np.cumsum(shares)),
        ratio=float(max(first, last) / max(min(first, last), least)),
        is_lower_bound=bool(min(first, last) < least),
        rises=bool(last > first),
        p_value=p_value,
    )


def monotone_fit(counts: Floats, base: Floats, place: Floats) -> tuple[Floats, float]:
    """Tilt the `base` shares of bins to fit their counts, along a `place` from 0 to 1.

    The tilt is an exponential or a power. Returns the shares, and the gain in log-likelihood.
    """
    shapes = np.array([place, *(np.log(u + c) for c in _OFFSETS for u in (place, 1 - place))])
    shapes -= (shapes @ base)[:, None]
    shapes /= np.sqrt(shapes**2 @ base)[:, None] + 1e-300
    target, slope = shapes @ counts / counts.sum(), np.zeros(len(shapes))
    for _ in range(30):
        logs = slope[:, None] * shapes
        tilt = np.exp(logs - logs.max(axis=1, keepdims=True)) + 1e-12
        tilt /= (tilt @ base)[:, None]
        mean = (tilt * shapes) @ base
        step = (target - mean) / np.maximum((tilt * shapes**2) @ base - mean**2, 1e-9)
        if np.abs(step).max() < 1e-4:
            break
        slope += step.clip(-0.4, 0.4)
    gains = np.log(tilt) @ counts
    # The exponential is the plainest, so a power has to earn its place.
    best = int(np.argmax(gains + (np.arange(len(gains)) == 0)))
    return tilt[best] * base, float(gains[best])

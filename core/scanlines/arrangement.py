"""One verdict on how the fractures of a line are arranged.

Nothing is simulated, so every algorithm gives a line the same verdict, whatever its seed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincc, ndtr

from ..base.arrays import Floats
from ..base.randomness import generator
from ..inference.p_values import LEVEL
from .period import Repeat, find_repeat
from .scanline import Scanline, cv_of
from .trend import Trend, fit_trend

#: The fewest fractures for any claim, and for the absence of one to mean `random`.
_FEWEST, FEWEST_FOR_RANDOM = 8, 40
#: A trend, clusters and regularity share the false-alarm rate.
_CLAIMS = 3
#: Among many fractures, less than this is significant but means nothing.
_LEAST_TREND, _LEAST_EXCESS, _LEAST_GINI_SHIFT = 1.3, 1.1, 0.02
_LONGEST_LAG, _LAGS_PER_OCTAVE, _MOST_OCTAVES = 0.125, 4, 20


@dataclass(frozen=True, eq=False)
class ScanlineArrangement:
    line: Scanline
    #: `random`, `regular`, `clustered` or `undecided`, net of any trend.
    net: str
    #: Of that reading, allowing for the others that were tried.
    net_p_value: float = np.nan
    #: None unless there is one. Its p-value allows for the other readings too.
    trend: Trend | None = None
    #: The Cv of the spacings, net of any trend.
    cv: float = np.nan
    #: Whether neighbours keep their distance, which they can do within clusters too.
    is_even: bool = False
    #: For clusters: their width, and the pairs within two thirds of it over those of chance.
    width: float = np.nan
    excess: float = np.nan
    #: None unless the clusters are regularly spaced.
    repeat: Repeat | None = None

    @property
    def verdict(self) -> str:
        """`trend`, or else what `net` says."""
        return "trend" if self.trend else self.net

    @property
    def p_value(self) -> float:
        return self.trend.p_value if self.trend else self.net_p_value

    @property
    def period(self) -> float:
        return self.repeat.period if self.repeat else np.nan


def scanline_arrangement(line: Scanline) -> ScanlineArrangement:
    """Look for a trend, and then, net of it, for clusters, their period, and regularity."""
    if len(line) < _FEWEST or np.ptp(line.positions) <= line.noise:
        return ScanlineArrangement(line, "undecided")
    found = _net_of(line, _if_real(fit_trend(line)))
    if found.repeat is None:
        return found
    # Clusters that repeat can hide a trend, or bend it.
    trend = _if_real(fit_trend(line, found.repeat.level))
    again = _net_of(line, trend) if trend else found
    return again if again.repeat else found


def _if_real(trend: Trend) -> Trend | None:
    p_value = _CLAIMS * trend.p_value
    is_real = p_value <= LEVEL and trend.ratio >= _LEAST_TREND
    return replace(trend, p_value=p_value) if is_real else None


def _net_of(line: Scanline, trend: Trend | None) -> ScanlineArrangement:
    def share_before(x: Floats) -> Floats:
        return trend.share_before(x) if trend else line.observed.length_before(x) / line.length

    ring = _on_a_ring(line, share_before(_unrounded(line)))
    spacings = np.diff(ring, append=ring[0] + 1)
    gini, score = _gini(spacings)
    lag, excess, pairs_p = _close_pairs(ring)
    regular_p = _CLAIMS * float(ndtr(score)) if gini < 0.5 - _LEAST_GINI_SHIFT else 1.0
    uneven_p = float(ndtr(-score)) if gini > 0.5 + _LEAST_GINI_SHIFT else 1.0
    clustered_p = _CLAIMS * min(pairs_p / 0.75, uneven_p / 0.25)
    own = np.diff(share_before(line.positions))[np.diff(line.observed.index(line.positions)) == 0]
    found = ScanlineArrangement(
        line,
        "random" if len(line) >= FEWEST_FOR_RANDOM else "undecided",
        min(regular_p, clustered_p, 1.0),
        trend,
        cv=cv_of(own),
        is_even=regular_p <= LEVEL,
    )
    if clustered_p > LEVEL and not found.is_even:
        return found
    # Even spacing removes close pairs, and so can mask clusters that their period still shows.
    repeat = find_repeat(line, share_before)
    if clustered_p > LEVEL and repeat is None:
        return replace(found, net="regular", net_p_value=regular_p)

    # Pairs stand out most at two thirds of a cluster's width. A trend stretches the ring.
    width = 1.5 * lag * line.length if lag < _LONGEST_LAG else np.nan
    if trend:
        shares = np.diff(trend.cumulative)
        width /= float(shares @ shares) * len(shares)
    return replace(
        found,
        net="clustered",
        net_p_value=min(clustered_p, repeat.p_value if repeat else 1.0),
        width=repeat.width if repeat else width,
        excess=excess,
        repeat=repeat,
    )


def _unrounded(line: Scanline) -> Floats:
    """Spread rounded positions over their step, or their ties would be clusters."""
    if not line.resolution:
        return line.positions
    return line.positions + line.resolution * (generator(0).random(len(line)) - 0.5)


def _on_a_ring(line: Scanline, shares: Floats) -> Floats:
    """Close the gaps and join the ends, so that random positions need no edge correction."""
    ends = line.observed.start[0], line.observed.end[-1]
    is_doubled = (line.positions[0], line.positions[-1]) == ends
    return np.sort(shares[:-1] if is_doubled else shares)


def _gini(spacings: Floats) -> tuple[float, float]:
    """Return Gini's index, which is one half for random positions, and its normal score."""
    count = len(spacings)
    gini = float((2 * np.arange(count) - count + 1) @ np.sort(spacings)) / (count - 1)
    return gini, (gini - 0.5) * float(np.sqrt(12 * (count - 1)))


def _close_pairs(ring: Floats) -> tuple[float, float, float]:
    """Return the lag within which pairs stand out most, their excess, and a p-value over all lags.

    On a ring, the first three moments of the count are exact. A gamma law gives its tail.
    """
    count = len(ring)
    pairs = count * (count - 1) / 2
    octaves = int(np.clip(np.log2(_LONGEST_LAG * pairs), 1, _MOST_OCTAVES))
    lags = _LONGEST_LAG * 2 ** -(np.arange(octaves * _LAGS_PER_OCTAVE + 1) / _LAGS_PER_OCTAVE)
    twice = np.append(ring, ring + 1)
    found = np.array([twice.searchsorted(ring + lag, "right").sum() for lag in lags])
    found, chance = found - count * (count + 1) // 2, 2 * lags
    mean, variance = pairs * chance, pairs * chance * (1 - chance)
    third = variance * (1 - 2 * chance) + 2 * pairs * (count - 2) * (3 * lags**2 - 8 * lags**3)
    shape, score = 4 * variance**3 / third**2, (found - 0.5 - mean) / np.sqrt(variance)
    tail = gammaincc(shape, np.maximum(shape + score * np.sqrt(shape), 0))
    tail[found < _LEAST_EXCESS * mean] = 1
    best = int(np.argmax(score))
    p_value = (octaves + 1) * float(tail[::_LAGS_PER_OCTAVE].min())
    return float(lags[best]), float(found[best] / mean[best]), p_value

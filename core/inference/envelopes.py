"""Global envelope tests, for one curve and for many at once.

Every function takes a stack of curves with the observed one first, and treats all rows alike. Under
the null model the rows are exchangeable, which is what makes the p-values exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, run_ends, run_starts, sums
from ..base.progress import Progress
from ..base.threads import detached
from .p_values import LEVEL

#: A stretch is a run of distances at which a curve lies this many standard deviations off.
_STRETCH_THRESHOLD = 2.0


@dataclass(frozen=True, eq=False)
class Envelope:
    """What the null model's simulations did, and how the observed curve compares."""

    #: The global envelope. Chance takes a curve outside it, anywhere, 5 % of the time.
    lower: Floats
    upper: Floats
    #: The central 95 % at each distance alone. Most random curves leave it somewhere.
    pointwise_lower: Floats
    pointwise_upper: Floats
    #: The simulations' standard deviation; for K and g, at least what one pair adds.
    spread: Floats
    #: The extreme rank length test of this curve.
    p_value: float
    #: The same, allowing for all the curves that were tested together.
    adjusted_p_value: float
    #: +1 or -1 along stretches that are significant on their own among all those curves, else 0.
    departure: NDArray[np.int8]


def envelopes(
    stacks: Sequence[Floats], one_pair: Sequence[Floats | None], progress: Progress
) -> list[Envelope]:
    """Test curves together. `one_pair` is what a pair adds to each, if it counts pairs.

    Ranks cannot show more than "the most extreme of all", which among many curves happens by
    chance. So curves are compared by their strongest stretch instead: one counts if at most 1 in
    20 simulations has as strong a stretch in any curve (the maximum method of Westfall and Young).
    """
    # With thousands of simulations, a single sort takes too long to wait for after a cancel.
    return detached(partial(_envelopes, stacks, one_pair), progress) if stacks else []


def family_p_value(stacks: Sequence[Floats], one_pair: Sequence[Floats | None]) -> float:
    """Return the share of the runs whose strongest stretch, in any curve, matches the data's."""
    strongest = _strongest([_stretch_strengths(_Scatter.of(*one)) for one in zip(stacks, one_pair)])
    return float(np.mean(strongest >= strongest[0]))


def _strongest(strengths: Sequence[Floats]) -> Floats:
    return np.max([np.abs(one).max(axis=1) for one in strengths], axis=0)


def _envelopes(
    stacks: Sequence[Floats], one_pair: Sequence[Floats | None], progress: Progress
) -> list[Envelope]:
    strengths, overshoots = [], []
    for stack, unit in zip(stacks, one_pair):
        progress(0.0)
        scatter = _Scatter.of(stack, unit)
        strengths.append(_stretch_strengths(scatter))
        overshoots.append(_overshoot(scatter))
    strongest = np.sort(_strongest(strengths))
    found: list[Envelope] = []
    for stack, strength, overshoot, unit in zip(stacks, strengths, overshoots, one_pair):
        progress(len(found) / len(stacks))
        columns = _SortedColumns(stack)
        p_values = _rank_p_values(columns.two_sided_ranks(), overshoot)
        as_strong = len(strongest) - np.searchsorted(strongest, np.abs(strength[0]))
        stretch_p = as_strong / len(strongest)
        adjusted = p_values[0] if len(stacks) == 1 else max(p_values[0], stretch_p.min())
        typical = stack[p_values > LEVEL + 1e-12]
        lower, upper = np.fmin.reduce(typical), np.fmax.reduce(typical)
        outside = 1 * (stack[0] > upper) - 1 * (stack[0] < lower)
        departure = np.sign(strength[0]) * (stretch_p <= LEVEL + 1e-12)
        # A stretch must also leave the global envelope somewhere, so words and verdicts agree.
        stretch = np.cumsum(run_starts(departure)) - 1
        departure *= (np.bincount(stretch, outside == departure) > 0)[stretch]
        found.append(
            Envelope(
                lower,
                upper,
                *columns.pointwise(),
                np.maximum(_deviations(stack[1:])[1], 0.0 if unit is None else unit),
                float(p_values[0]),
                float(adjusted),
                departure.astype(np.int8),
            )
        )
    return found


def _rank_p_values(ranks: NDArray, overshoot: Floats) -> Floats:
    """Return the extreme rank length p-value of every curve (Myllymäki et al. 2017).

    Curves are ordered by their most extreme two-sided rank, then by their next, and so on. With few
    simulations, many are the most extreme somewhere, and ranks alone would let their slight
    departures outvote a narrow but great one. So the `overshoot` orders those first.
    """
    # As a word of big-endian numbers, a row sorts by its first rank, then by its next.
    words = np.sort(ranks, axis=1, kind="stable").astype(">u2", order="C")
    by_ranks = np.unique(words.view(f"S{words[0].nbytes}")[:, 0], return_inverse=True)[1]
    order = np.lexsort((by_ranks, -overshoot))
    opens_tie = run_starts(overshoot[order], by_ranks[order])
    at_least_as_extreme = np.flatnonzero(run_ends(opens_tie)) + 1
    p_values = np.empty(len(ranks))
    p_values[order] = at_least_as_extreme[np.cumsum(opens_tie) - 1] / len(ranks)
    return p_values


class _Scatter(NamedTuple):
    """A stack on a scale where its values scatter evenly."""

    #: Each value less its column's mean, or 0 if it is undefined.
    deviation: Floats
    #: For each column: the standard deviation, and the number of values.
    spread: Floats
    known: Ints
    #: The least spread to assume.
    least: float

    @classmethod
    def of(cls, stack: Floats, one_pair: Floats | None) -> _Scatter:
        if one_pair is None:
            return cls(*_deviations(stack), 1e-9 * float(np.nanmax(np.abs(stack))) + 1e-100)
        # Square roots give counts a standard deviation of 1 or so, however few they are.
        return cls(*_deviations(2 * np.sqrt(np.maximum(stack / one_pair, 0) + 3 / 8)), 1.0)


def _overshoot(scatter: _Scatter) -> Floats:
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


class _SortedColumns:
    """The values of a stack at each distance, in order, with the undefined ones last."""

    def __init__(self, stack: Floats) -> None:
        known = np.isfinite(stack)
        columns = np.where(known, stack, np.inf).T.copy()
        self._observed, self._count = columns[:, 0], known.sum(axis=0)
        self._place = np.argsort(columns, axis=1) + len(stack) * np.arange(len(columns))[:, None]
        self._ordered = columns.take(self._place)

    def two_sided_ranks(self) -> NDArray[np.uint16]:
        """Return twice the mid-rank from the nearer end. An undefined value is not extreme."""
        runs = self._ordered.shape[1]
        opens_tie = run_starts(self._ordered.ravel())
        opens_tie[::runs] = True
        first_and_last = np.flatnonzero(opens_tie) + np.flatnonzero(run_ends(opens_tie))
        rank = first_and_last.take(np.cumsum(opens_tie) - 1).reshape(self._ordered.shape)
        rank += 2 - 2 * runs * np.arange(len(rank))[:, None]
        rank = np.minimum(rank, 2 * self._count[:, None] + 2 - rank)
        rank[self._ordered == np.inf] = runs + 1
        ranks = np.empty(rank.shape, np.uint16)
        ranks.put(self._place, rank)
        return ranks.T

    def pointwise(self) -> tuple[Floats, Floats]:
        """Return the simulated values beyond which a further one falls about 2.5 % of the time."""
        column, count = np.arange(len(self._count)), self._count - (self._observed < np.inf)
        skipped = np.maximum(((count + 1) * LEVEL / 2 + 1e-9).astype(np.intp) - 1, 0)

        def simulated(place: Ints) -> Floats:
            place = place + (self._ordered[column, place] >= self._observed)
            return np.where(count > 0, self._ordered[column, place], np.nan)

        return simulated(skipped), simulated(np.maximum(count - 1 - skipped, 0))


def _stretch_strengths(scatter: _Scatter) -> Floats:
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
    strength.put(place, side * own / max(float(np.quantile(strength.max(axis=1), 0.9)), 0.6))
    return strength


def _deviations(values: Floats) -> tuple[Floats, Floats, Ints]:
    """Return each value less its column's mean (0 if undefined), its spread, and its count."""
    unknown = ~np.isfinite(values)
    count = np.maximum(len(values) - unknown.sum(axis=0), 1)
    deviation = np.where(unknown, 0, values)
    deviation -= deviation.sum(axis=0) / count
    deviation[unknown] = 0
    return deviation, np.sqrt((deviation**2).sum(axis=0) / count), count

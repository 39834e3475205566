"""Global envelope tests, for one curve and for many at once.

Every function takes a stack of curves with the observed one first, and treats all rows alike. Under
the null model the rows are exchangeable, which is what makes the p-values exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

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


def _envelopes(
    stacks: Sequence[Floats], one_pair: Sequence[Floats | None], progress: Progress
) -> list[Envelope]:
    strengths = []
    for stack, unit in zip(stacks, one_pair):
        progress(0.0)
        strengths.append(_stretch_strengths(stack, unit))
    strongest = np.sort(np.max([np.abs(one).max(axis=1) for one in strengths], axis=0))
    found: list[Envelope] = []
    for stack, strength, unit in zip(stacks, strengths, one_pair):
        progress(len(found) / len(stacks))
        p_values = rank_p_values(stack, _overshoot(stack, unit))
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
                *_pointwise(stack[1:]),
                np.maximum(_deviations(stack[1:])[1], 0.0 if unit is None else unit),
                float(p_values[0]),
                float(adjusted),
                departure.astype(np.int8),
            )
        )
    return found


def rank_p_values(stack: Floats, overshoot: Floats) -> Floats:
    """Return the extreme rank length p-value of every curve (Myllymäki et al. 2017).

    Curves are ordered by their most extreme two-sided rank, then by their next, and so on. With few
    simulations, many are the most extreme somewhere, and ranks alone would let their slight
    departures outvote a narrow but great one. So the `overshoot` orders those first.
    """
    ranks = np.column_stack([-overshoot, np.sort(_two_sided_ranks(stack), axis=1)])
    order = np.lexsort(ranks.T[::-1])
    opens_tie = run_starts(*ranks[order].T)
    at_least_as_extreme = np.flatnonzero(run_ends(opens_tie)) + 1
    p_values = np.empty(len(stack))
    p_values[order] = at_least_as_extreme[np.cumsum(opens_tie) - 1] / len(stack)
    return p_values


def _overshoot(stack: Floats, one_pair: Floats | None) -> Floats:
    """Add up the squares of how far each curve lies beyond all the others, in standard errors."""
    if len(stack) < 3:
        return np.zeros(len(stack))
    values, least = _steadied(stack, one_pair)
    deviation, spread = _deviations(values)
    ordered = np.sort(deviation, axis=0)
    beyond = np.maximum(np.maximum(deviation - ordered[-2], ordered[1] - deviation), 0)
    return np.round(((beyond / np.maximum(spread, least)) ** 2).sum(axis=1), 9)


def _steadied(stack: Floats, one_pair: Floats | None) -> tuple[Floats, float]:
    """Return the values on a scale where they scatter evenly, and the least spread to assume."""
    if one_pair is None:
        return stack, 1e-9 * float(np.nanmax(np.abs(stack))) + 1e-100
    # Square roots give counts a standard deviation of 1 or so, however few they are.
    return 2 * np.sqrt(np.maximum(stack / one_pair, 0) + 3 / 8), 1.0


def _two_sided_ranks(stack: Floats) -> Ints:
    """Return twice the mid-rank from the nearer end. An undefined value is not extreme at all."""
    columns = np.where(np.isfinite(stack), stack, np.inf).T
    order = np.argsort(columns, axis=1)
    ordered = np.take_along_axis(columns, order, axis=1)
    opens_tie = run_starts(ordered.ravel())
    opens_tie[:: len(stack)] = True
    first_and_last = np.flatnonzero(opens_tie) + np.flatnonzero(run_ends(opens_tie))
    rank = first_and_last[np.cumsum(opens_tie) - 1].reshape(ordered.shape) % (2 * len(stack)) + 2
    known = np.isfinite(ordered)
    rank = np.minimum(rank, 2 * known.sum(axis=1, keepdims=True) + 2 - rank)
    ranks = np.empty_like(rank)
    np.put_along_axis(ranks, order, np.where(known, rank, len(stack) + 1), axis=1)
    return ranks.T


def _pointwise(simulated: Floats) -> tuple[Floats, Floats]:
    """Return the order statistics beyond which a further curve falls about 2.5 % of the time."""
    ordered, column = np.sort(simulated, axis=0), np.arange(simulated.shape[1])
    count = np.isfinite(simulated).sum(axis=0)
    skipped = np.maximum(((count + 1) * LEVEL / 2 + 1e-9).astype(np.intp) - 1, 0)
    return ordered[skipped, column], ordered[count - 1 - skipped, column]


def _stretch_strengths(stack: Floats, one_pair: Floats | None) -> Floats:
    """Give each value the signed strength of the stretch that it lies in, or 0."""
    values, least = _steadied(stack, one_pair)
    deviation, spread = _deviations(values)
    # Each curve is measured against the others alone, or a great departure would mask itself.
    count = np.maximum(np.isfinite(values).sum(axis=0), 3)
    of_others = (count * spread**2 - deviation**2 * count / (count - 1)) / (count - 2)
    score = deviation * count / (count - 1) / np.sqrt(np.maximum(of_others, least**2))

    excess = np.maximum(np.abs(score) - _STRETCH_THRESHOLD, 0)
    side = np.sign(score) * (excess > 0)
    opens = run_starts(side.ravel())
    opens[:: stack.shape[1]] = True
    stretch = np.cumsum(opens) - 1
    strength = np.sqrt(sums(stretch, excess.ravel() ** 2, 0))[stretch].reshape(stack.shape)
    # Smooth curves have long stretches by chance, and skewed ones have high stretches.
    steps_alike = np.mean((deviation / np.maximum(spread, least)).sum(axis=1) ** 2) / stack.shape[1]
    strength /= np.sqrt(max(float(steps_alike), 1.0))
    return side * strength / max(float(np.quantile(strength.max(axis=1), 0.9)), 0.6)


def _deviations(values: Floats) -> tuple[Floats, Floats]:
    """Return each value less its column's mean (0 if undefined), and the columns' spread."""
    known = np.isfinite(values)
    count = np.maximum(known.sum(axis=0), 1)
    deviation = np.where(known, values - np.where(known, values, 0).sum(axis=0) / count, 0)
    return deviation, np.sqrt((deviation**2).sum(axis=0) / count)

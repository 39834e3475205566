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

from ..base.arrays import Floats, run_starts
from ..base.progress import Progress
from ..base.threads import detached
from .departures import Scatter, deviations, overshoot_of, stretch_strengths
from .p_values import LEVEL
from .ranks import SortedColumns, rank_p_values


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


def strongest_stretches(stacks: Sequence[Floats], one_pair: Sequence[Floats | None]) -> Floats:
    """Return the strength of each run's strongest stretch in any curve, the data's first."""
    return _strongest([stretch_strengths(Scatter.of(*one)) for one in zip(stacks, one_pair)])


def _strongest(strengths: Sequence[Floats]) -> Floats:
    return np.max([np.abs(one).max(axis=1) for one in strengths], axis=0)


def _envelopes(
    stacks: Sequence[Floats], one_pair: Sequence[Floats | None], progress: Progress
) -> list[Envelope]:
    strengths, overshoots = [], []
    for stack, unit in zip(stacks, one_pair):
        progress(0.0)
        scatter = Scatter.of(stack, unit)
        strengths.append(stretch_strengths(scatter))
        overshoots.append(overshoot_of(scatter))
    strongest = np.sort(_strongest(strengths))
    found: list[Envelope] = []
    for stack, strength, overshoot, unit in zip(stacks, strengths, overshoots, one_pair):
        progress(len(found) / len(stacks))
        columns = SortedColumns(stack)
        p_values = rank_p_values(columns.two_sided_ranks(), overshoot)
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
                np.maximum(deviations(stack[1:])[1], 0.0 if unit is None else unit),
                float(p_values[0]),
                float(adjusted),
                departure.astype(np.int8),
            )
        )
    return found

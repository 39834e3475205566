"""Order a stack of curves, the observed one first, from the most extreme to the least."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, run_ends, run_starts
from .p_values import LEVEL


def rank_p_values(ranks: NDArray, overshoot: Floats) -> Floats:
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


class SortedColumns:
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

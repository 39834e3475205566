"""The estimator of how the marks of two points relate, against their distance."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_matrix

from ..base.arrays import Floats, Ints, equal_parts
from ..base.progress import Progress
from ..geometry.points import PointPattern
from .curves import CORRELATION, PARALLELISM, VARIOGRAM
from .estimators import Estimator, Patterns
from .pairs import Pairs, PairSearch

_MOST_KEPT_PAIRS, _PAIRS_IN_CACHE = 2**20, 2**14


class _KeptPairs(NamedTuple):
    xy: Floats
    #: The two points of some pairs, and what adds those up by bin, with their weights.
    parts: list[tuple[Ints, Ints, csc_matrix]]
    total: Floats


class MarkMean(Estimator):
    """The weighted mean, over the pairs in a ring, of a function of their two marks."""

    _kept: _KeptPairs | None = None

    def values(self, points: PointPattern) -> Floats:
        marks = np.asarray(points.marks[self.mark], dtype=float)
        if self.statistic is PARALLELISM:
            return np.radians(2 * marks)
        # Marks that differ by rounding alone, such as simulated lengths, hold nothing to test.
        if np.ptp(marks) <= 1e-8 * np.abs(marks).max():
            return np.full(len(marks), marks.max())
        return marks

    def random(self, patterns: Patterns) -> Floats:
        marks, count = self.values(patterns[0]), len(patterns[0])
        value = 1.0
        if self.statistic is VARIOGRAM:
            value = float(np.var(marks - marks[0], ddof=1))
        elif self.statistic is PARALLELISM:
            value = (abs(np.exp(1j * marks).sum()) ** 2 - count) / (count * (count - 1))
        return np.full(self.supported.shape, value)

    def of_several(
        self, runs: Sequence[Patterns], may_round: bool, progress: Progress
    ) -> list[Floats]:
        kept = self._kept
        if kept is None or any(points.xy is not kept.xy for (points,) in runs):
            return super().of_several(runs, may_round, progress)
        marks = np.column_stack([self._comparable(points) for (points,) in runs])
        histograms = np.zeros((self.rings.bin_count, len(runs)))
        for first, second, by_bin in kept.parts:
            histograms += by_bin @ self._compare(marks.take(first, 0), marks.take(second, 0))
        means = self.rings.totals(histograms.T) / np.where(kept.total > 0, kept.total, np.nan)
        return list(np.where(self.supported, means, np.nan))

    def _estimate(self, patterns: Patterns, progress: Progress) -> Floats:
        search = PairSearch(patterns[0].xy, self._reach)
        marks = search.marks(self._comparable(patterns[0]))

        def weigh(pairs: Pairs) -> list[Floats | None]:
            weight, values = self._translation_weight(pairs), pairs.of_marks(self._compare, marks)
            return [values if weight is None else np.multiply(values, weight, out=values), weight]

        total, weight = self.rings.sums(search, weigh, 2, progress)
        return total / np.where(weight > 0, weight, np.nan)

    def _comparable(self, points: PointPattern) -> np.ndarray:
        marks = self.values(points)
        if self.statistic is CORRELATION:
            # The mean of equal marks can differ from them by rounding.
            return marks / ((marks.mean() if np.ptp(marks) else marks[0]) or np.nan)
        return np.exp(1j * marks) if self.statistic is PARALLELISM else marks

    def _compare(self, a: np.ndarray, b: np.ndarray) -> Floats:
        if self.statistic is PARALLELISM:
            return (a * b.conj()).real
        return (a - b) ** 2 / 2 if self.statistic is VARIOGRAM else a * b

    def keep_pairs(self, xy: Floats, progress: Progress) -> None:
        """Keep the pairs of these points if they are few: random labelling visits them each run."""
        search, found, count = PairSearch(xy, self._reach), [], 0
        for pairs in (tile for job in search.jobs for tile in search.tiles(job, progress)):
            near = pairs.squared_distance <= self._reach**2
            count += np.count_nonzero(near)
            if count > _MOST_KEPT_PAIRS:
                return
            columns: list[Any] = [pairs.first, pairs.second, self.rings.bins(pairs)]
            with np.errstate(divide="ignore"):
                columns.append(self._translation_weight(pairs))
            found.append([column[near] for column in columns])
        if count:
            first, second, bins, weights = (np.concatenate(column) for column in zip(*found))
            shape, starts = (self.rings.bin_count, len(bins)), np.arange(len(bins) + 1)
            by_bin = csc_matrix((weights, bins, starts), shape)
            parts = [
                (first[some], second[some], by_bin[:, some])
                for some in equal_parts(len(bins), len(bins) // _PAIRS_IN_CACHE)
            ]
            total = reduce(np.add, (part @ np.ones(part.shape[1]) for *_, part in parts))
            self._kept = _KeptPairs(xy, parts, self.rings.totals(total))

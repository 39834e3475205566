"""The estimators. Each is set up once for a window, then applied to the data and to simulations."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from ..base.arrays import Floats, batches
from ..base.progress import Progress
from ..base.threads import in_threads
from ..geometry.disc_areas import DiscAreas
from ..geometry.points import PointPattern
from ..geometry.window import Window
from .curves import K, Statistic
from .neighbours import in_compact_order, neighbour_counts
from .pairs import Pairs, PairSearch
from .rings import LEAST_OVERLAP, Rings
from .simulated_pairs import SimulatedPairs
from .trends import Trend

#: One pattern, or two for a cross statistic.
Patterns = Sequence[PointPattern]


class Estimator(ABC):
    """Gives a row for all directions, then a row per azimuth, with a column per distance."""

    #: The trend in intensity, if the null model keeps it or the pairs are weighted by it.
    trend: Trend | None = None

    def __init__(
        self,
        statistic: Statistic,
        window: Window,
        r: Floats,
        bandwidth: Floats | None,
        azimuths: Sequence[float],
        tolerance: float,
        correction: str,
        progress: Progress,
        mark: str = "",
    ) -> None:
        self.correction, self.mark = correction, mark
        self.statistic, self.window, self.r, self.bandwidth = statistic, window, r, bandwidth
        inner, outer = (0 * r, r) if bandwidth is None else (r - bandwidth, r + bandwidth)
        self.rings = Rings(inner, outer, azimuths, tolerance, window.noise)
        self._overlap = None
        self.supported = np.tile(r <= window.diameter + window.noise, (len(azimuths) + 1, 1))
        if correction == "translation":
            self._overlap = window.overlap(min(self.rings.reach, window.diameter), progress)
            self.supported = self.rings.supported(self._overlap)
            self._is_covered = self._overlap.covers(self.rings.reach, LEAST_OVERLAP)
        # Pairs beyond the last defined value need not be visited.
        self._reach = float(outer[self.supported.any(axis=0)].max(initial=0) + window.noise)

    def __call__(self, patterns: Patterns, progress: Progress) -> Floats:
        if not _ordered_pairs(patterns):
            return np.full(self.supported.shape, np.nan)
        return np.where(self.supported, self._estimate(patterns, progress), np.nan)

    def of_several(
        self, runs: Sequence[Patterns], may_round: bool, progress: Progress
    ) -> list[Floats]:
        """Estimate for several simulations, together if that is quicker."""
        return [self(patterns, progress) for patterns in runs]

    @property
    def is_inhomogeneous(self) -> bool:
        return False

    @abstractmethod
    def _estimate(self, patterns: Patterns, progress: Progress) -> Floats: ...

    @abstractmethod
    def random(self, patterns: Patterns) -> Floats:
        """Return the value for independent, uniform points with independent marks."""

    def one_pair(self, patterns: Patterns) -> Floats | None:
        """Return about what one pair adds, for a statistic that counts pairs."""
        return None

    def _translation_weight(self, pairs: Pairs) -> Floats | None:
        """Return each pair's weight. This uses up the offsets, so find the bins first."""
        if self._overlap is None:
            return None
        if self._is_covered:
            return self._overlap.reciprocal(*pairs.offset)
        return 1 / np.maximum(self._overlap(*pairs.offset), LEAST_OVERLAP / 10)


class PairDensity(Estimator):
    """K, or with a bandwidth g, of one pattern or between two."""

    @property
    def is_inhomogeneous(self) -> bool:
        return self.trend is not None

    def _point_weights(self, patterns: Patterns) -> list[Floats] | None:
        """Return what each point counts for, if not for 1."""
        if self.trend is None:
            return None
        usual = np.sqrt(_ordered_pairs(patterns)) / self.window.area
        return [usual * weights for weights in self.trend.weights(patterns)]

    def random(self, patterns: Patterns) -> Floats:
        area = self.rings.area
        return area if self.statistic is K else np.ones_like(area)

    def one_pair(self, patterns: Patterns) -> Floats:
        # Within one pattern each pair is found once, and stands for both of its orders.
        scale = self.window.area * (2 if len(patterns) == 1 else 1) / _ordered_pairs(patterns)
        area = self.rings.area
        return np.full(area.shape, scale) if self.statistic is K else scale / area

    def _estimate(self, patterns: Patterns, progress: Progress) -> Floats:
        search = PairSearch(patterns[0].xy, self._reach, *(other.xy for other in patterns[1:]))
        weights = self._point_weights(patterns)
        marks = weights and (search.marks(weights[0]), search.other_marks(weights[-1]))

        def weigh(pairs: Pairs) -> list[Floats | None]:
            edge = self._translation_weight(pairs)
            if not marks:
                return [edge]
            both = pairs.of_first(marks[0]) * pairs.of_second(marks[1])
            return [both if edge is None else both * edge]

        (total,) = self.rings.sums(search, weigh, 1, progress)
        return total * self.one_pair(patterns)

    def of_several(
        self, runs: Sequence[Patterns], may_round: bool, progress: Progress
    ) -> list[Floats]:
        if not (may_round and self._simulated_pairs and all(map(_ordered_pairs, runs))):
            return super().of_several(runs, may_round, progress)
        totals = self._simulated_pairs([[one.xy for one in some] for some in runs], progress)
        return [total * self.one_pair(patterns) for total, patterns in zip(totals, runs)]

    @cached_property
    def _simulated_pairs(self) -> SimulatedPairs | None:
        if self._overlap is None or not self._is_covered or self.trend is not None:
            return None
        return SimulatedPairs.if_close(self.rings, self.window, self._overlap)


class AreaWeightedK(PairDensity):
    """K with each point's count scaled up by the part of its disc that lies outside the window."""

    @cached_property
    def _areas(self) -> DiscAreas:
        return DiscAreas(self.window, self.r, self.rings.azimuths.tolist(), self.rings.tolerance)

    def _estimate(self, patterns: Patterns, progress: Progress) -> Floats:
        rings, areas, others = self.rings, self._areas, patterns[-1].xy
        order, weights = in_compact_order(patterns[0].xy), self._point_weights(patterns)
        xy, own = patterns[0].xy[order], weights[0][order] if weights else np.ones(len(order))
        theirs = weights[-1] if weights else None

        def add_up(some: slice, progress: Progress) -> Floats:
            itself = own[some] * (len(patterns) == 1)
            counts = neighbour_counts(xy[some], others, rings, itself, progress, theirs)
            counts *= own[some, None, None]
            counts /= np.maximum(areas(xy[some]), 1e-9 * rings.area + 1e-300)
            return counts.sum(axis=0)

        cost = max(rings.bin_count, len(self.window.rings.xy) // 16, 512)
        jobs = list(batches(np.full(len(xy), cost), 2**21))
        total = reduce(np.add, in_threads(add_up, jobs, progress))
        return total * rings.area * self.window.area / _ordered_pairs(patterns)


def _ordered_pairs(patterns: Patterns) -> int:
    return len(patterns[0]) * (len(patterns[-1]) - (len(patterns) == 1))

"""How often a model percolates, at each level of the percolation parameter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from ..base.arrays import Bools, Floats, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.randomness import generator
from ..base.threads import in_threads
from ..inference.fitting import maximise
from ..simulation.trace_sets import sizes_at
from .connectivity import disc_connectivity
from .model import DiscModel, check_total, simulate_discs

_CLASSES = 12


@dataclass(frozen=True, eq=False)
class Percolation:
    #: For each realisation: the level that it aimed at, the one it has, and whether it percolates.
    level: Floats
    parameter: Floats
    percolates: Bools
    #: For each realisation and class of size: the discs, and the sums of their sizes and of their
    #: intersections over P32.
    size_sums: Floats | None = None

    @property
    def onset(self) -> float:
        """The lowest level at which half the realisations percolate, or else the highest."""
        level, share = self.by_level.T
        return float(level[share >= 0.5].min(initial=level[-1]))

    @property
    def by_size(self) -> Floats:
        """At the `onset`: rows of mean size, and mean intersections per disc over P32."""
        if self.size_sums is None:
            return np.empty((0, 2))
        count, *totals = self.size_sums[self.level == self.onset].sum(axis=0)
        return np.column_stack(totals)[count > 0] / count[count > 0, None]

    @property
    def by_level(self) -> Floats:
        """Rows of the level, and the share of its realisations that percolate."""
        levels, index = np.unique(self.level, return_inverse=True)
        return np.column_stack([levels, sums(index, self.percolates, 0) / np.bincount(index)])

    @property
    def threshold(self) -> float:
        """The level at which a fitted logistic curve gives one half; NaN if outside the levels."""
        if self.percolates.all() or not self.percolates.any():
            return np.nan
        x, sign = np.log(self.level), np.where(self.percolates, 1, -1)

        def likelihood(guess: Floats) -> float:
            # The small penalty keeps the slope finite when the outcomes do not overlap.
            return float(
                np.log(expit(sign * np.exp(guess[1]) * (x - guess[0]))).sum() - 0.05 * guess[1] ** 2
            )

        middle = maximise(likelihood, np.array([x.mean(), 1.0]))[0][0]
        return float(np.exp(middle)) if x.min() <= middle <= x.max() else np.nan


def percolation_curve(
    model: DiscModel,
    levels: Sequence[float],
    *,
    realisations: int = 20,
    seed: int = 1,
    progress: Progress = silent,
) -> Percolation:
    """Simulate the model anew at each level of the percolation parameter, sum of l cubed over V."""
    level, counts = levels_and_counts(model, levels, realisations)
    check_total(counts.sum())
    ends = np.array([sizes_at(one.size, np.array([0.01, 0.9999])) for one in model.sets])
    limits = np.geomspace(max(ends.min(), 1e-6 * ends.max()), ends.max(), _CLASSES + 1)[1:-1]

    def simulate(run: int, progress: Progress) -> tuple[float, bool, list[Floats]]:
        one = replace(model, count=int(counts[run]), p30=None)
        discs = simulate_discs(one, seed=generator(seed, run), progress=progress)
        joined, index = disc_connectivity(discs, progress=progress), limits.searchsorted(discs.size)
        summed = np.ones(len(discs)), discs.size, joined.intersections / discs.p32
        by_size = [sums(index, values, _CLASSES) for values in summed]
        return discs.percolation_parameter, joined.percolates, by_size

    found = zip(*in_threads(simulate, range(len(level)), progress, small=True))
    return Percolation(level, *map(np.array, found))


def levels_and_counts(
    model: DiscModel, levels: Sequence[float], realisations: int
) -> tuple[Floats, Floats]:
    """Return each realisation's level, and the number of discs that gives it."""
    if not len(levels) or min(levels) <= 0 or realisations < 1:
        raise FracPatternError("Give levels above zero, and at least one realisation.")
    level = np.repeat(np.array(levels, dtype=float), realisations)
    return level, np.maximum(np.round(level * model.box.volume / model.moment(3)), 1)

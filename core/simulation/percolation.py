"""How discs connect: intersections, clusters, and percolation through the box."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import expit

from ..base.arrays import Bools, Floats, Ints, run_starts, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.randomness import generator
from ..base.threads import in_threads
from ..geometry.graphs import components
from ..inference.fitting import maximise
from .discs import DiscModel, Discs, simulate_discs
from .sections import chords, span_in_box
from .trace_sets import sizes_at

_CLASSES = 12
_MOST_INTERSECTIONS = 30_000_000
_MOST_SIMULATED = 50_000_000


@dataclass(frozen=True, eq=False)
class DiscConnectivity:
    discs: Discs
    #: The two discs of each intersection inside the box, and its two ends.
    pairs: Ints
    ends: Floats
    #: For each disc: its cluster, numbered from 0 by falling area. For each cluster: the faces.
    cluster: Ints
    touches: Bools

    @property
    def intersections(self) -> Ints:
        return np.bincount(self.pairs.ravel(), minlength=len(self.discs))

    @property
    def percolates(self) -> bool:
        """Whether one cluster touches all six faces of the box."""
        return bool(self.touches.all(axis=1).any())

    def by_size(self, classes: int = 12) -> Floats:
        """Return rows of mean size, number of discs, and mean intersections per disc."""
        size = self.discs.size
        index = np.digitize(size, np.geomspace(size.min(), size.max() * 1.0001, classes + 1)[1:])
        counts = np.bincount(index)
        table = np.column_stack(
            [sums(index, size, 0), counts**2, sums(index, self.intersections, 0)]
        )
        return table[counts > 0] / counts[counts > 0, None]


def disc_connectivity(discs: Discs, *, progress: Progress = silent) -> DiscConnectivity:
    """Find the exact intersections inside the box. Discs in one plane do not count as meeting."""
    centre, normal, radius, box = discs.centre, discs.normal, discs.size / 2, discs.box
    pairs, ends, total = [np.empty((0, 2), dtype=np.intp)], [np.empty((0, 2, 3))], 0
    for i, j in _near_pairs(centre, radius, progress):
        middle, direction, half = chords(centre[i], normal[i], radius[i], centre[j], normal[j])
        towards = centre[j] - middle
        along = np.einsum("nd,nd->n", towards, direction)
        squared = radius[j] ** 2 - np.einsum("nd,nd->n", towards, towards) + along**2
        other = np.sqrt(np.where(squared > 0, squared, np.nan))
        enters, leaves = span_in_box(middle, direction, box)
        low = np.maximum.reduce([-half, along - other, enters])
        high = np.minimum.reduce([half, along + other, leaves])
        met = np.flatnonzero(high > low)
        pairs.append(np.column_stack([i[met], j[met]]))
        ends.append(
            middle[met, None] + np.column_stack([low, high])[met, :, None] * direction[met, None]
        )
        if (total := total + len(met)) > _MOST_INTERSECTIONS:
            raise FracPatternError(
                f"There are more than the limit of {_MOST_INTERSECTIONS:,} intersections."
            )
    label = components(len(discs), *np.vstack(pairs).T)
    cluster = np.argsort(np.argsort(-sums(label, radius**2, 0), kind="stable"))[label]
    touches = np.zeros((cluster.max(initial=0) + 1, 6), dtype=bool)
    for face, (axis, corner) in enumerate((a, c) for a in np.eye(3) for c in (box.low, box.high)):
        middle, direction, half = chords(centre, normal, radius, corner, axis[None])
        enters, leaves = span_in_box(middle, direction, box)
        touches[cluster[np.minimum(half, leaves) > np.maximum(-half, enters)], face] = True
    return DiscConnectivity(discs, np.vstack(pairs), np.vstack(ends), cluster, touches)


def _near_pairs(centre: Floats, radius: Floats, progress: Progress) -> Iterator[tuple[Ints, Ints]]:
    """Yield the pairs whose spheres overlap. Classes of size keep each search's reach tight."""
    order = np.argsort(-radius, kind="stable")
    starts = np.flatnonzero(run_starts(np.floor(np.log2(radius[order]))))
    classes = np.split(order, starts[1:]) if len(order) else []
    trees, done = [cKDTree(centre[members]) for members in classes], 0
    for number, members in enumerate(classes):
        start, size = 0, 16
        while start < len(members):
            progress((done + start) / len(order))
            some, found = members[start : start + size], 0
            probe = cKDTree(centre[some])
            for others, tree in zip(classes[number:], trees[number:]):
                near = probe.sparse_distance_matrix(
                    tree, radius[some[0]] + radius[others[0]], output_type="ndarray"
                )
                i, j, found = some[near["i"]], others[near["j"]], found + len(near)
                keep = (near["v"] <= radius[i] + radius[j]) & ((i < j) | (others is not members))
                yield i[keep], j[keep]
            start, size = start + size, int(np.clip(size * 200_000 // (found + 1), 1, 8 * size))
        done += len(members)


@dataclass(frozen=True, eq=False)
class Percolation:
    #: For each realisation: the level that it aimed at, its own parameter, and whether it
    #: percolates.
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


def check_total(fractures: float) -> None:
    if fractures > _MOST_SIMULATED:
        raise FracPatternError(
            f"This would make {fractures:,.0f} fractures in all, and the limit is "
            f"{_MOST_SIMULATED:,}."
        )

"""Sort pairs by distance and direction, and add them up over discs, rings and their sectors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import product
from typing import Callable

import numpy as np
from scipy.sparse import csr_matrix

from ..base.arrays import Bools, Floats, Ints
from ..base.binning import Bins
from ..base.progress import Progress
from ..base.threads import in_threads
from ..geometry.overlap import Overlap, turn_of
from ..geometry.vectors import azimuth_difference, direction_of
from .pairs import Pairs, PairSearch

#: Where a window shares less than this with its shifted self, translation weights have no support.
LEAST_OVERLAP = 1e-3


class _Sectors:
    """Bins of direction, from -90 (left out) to 90, that every sector is made of."""

    def __init__(self, azimuths: Floats, tolerance: float) -> None:
        low, high = (90 - (90 - azimuths + turn) % 180 for turn in (tolerance, -tolerance))
        # A pair exactly on a limit has a bin of its own, which both neighbouring sectors include.
        self._edges = np.unique(np.concatenate([np.nextafter(low, -np.inf), low, high]))
        tops = np.append(self._edges, 90.0)
        after, before = tops >= low[:, None], tops <= high[:, None]
        inside = np.where((low < high)[:, None], after & before, after | before)
        #: Which bins make up each row: all directions, then each sector.
        self._member = csr_matrix(np.vstack([np.ones(len(tops)), inside]))
        self.count = len(tops)
        self._table = Bins(np.maximum.accumulate(turn_of(*direction_of(self._edges).T)), 2.0)

    def add_up(self, table: Floats) -> Floats:
        """Turn (..., distance, bin) into (..., row, distance).

        Sparse, so BLAS starts no threads.
        """
        by_row = self._member @ table.reshape(-1, self.count).T
        return np.moveaxis(by_row.reshape(-1, *table.shape[:-1]), 0, -2)

    def __call__(self, dx: Floats, dy: Floats) -> Ints:
        found = self._table.guess(turn_of(dx, dy))
        unsure = np.flatnonzero(found < 0)
        dx, dy = dx[unsure], dy[unsure]
        upwards = np.where(dy == 0, np.abs(dx), dx * np.sign(dy))
        found[unsure] = self._edges.searchsorted(np.degrees(np.arctan2(upwards, np.abs(dy))))
        return found


class Rings:
    """The regions `inner[k] <= d <= outer[k]`: whole, and within `tolerance` of each azimuth.

    Results have one row for all directions, then one for each azimuth, and a column for each k.
    A pair on a limit is inside; for distances, to within `noise`.
    """

    def __init__(
        self,
        inner: Floats,
        outer: Floats,
        azimuths: Sequence[float],
        tolerance: float,
        noise: float,
    ) -> None:
        self.inner, self.outer = np.maximum(inner, 0.0), outer
        self.azimuths, self.tolerance = np.array(azimuths, dtype=float), tolerance
        self.reach = float(outer.max() + noise)
        #: The share of all directions that each row covers.
        self.share = np.array([1.0] + [tolerance / 90] * len(azimuths))

        # The first bin holds coincident points, which have no direction.
        low, high = np.maximum(inner - noise, 0.0) ** 2, (outer + noise) ** 2
        edges = np.unique(np.concatenate([[noise**2], low, high]).clip(noise**2, self.reach**2))
        self._distance = Bins(edges, self.reach**2)
        self._first = np.where(inner > 2 * noise, np.searchsorted(edges, low) + 1, 0)
        self._stop = np.minimum(np.searchsorted(edges, high), len(edges) - 1) + 1

        self._sectors = _Sectors(self.azimuths, tolerance) if len(azimuths) else None
        self._shape = (len(edges) + 1, self._sectors.count if self._sectors else 1)
        self.bin_count = self._shape[0] * self._shape[1]
        self._counted_bins = self.bin_count - self._shape[1]

    @property
    def area(self) -> Floats:
        return np.outer(self.share, np.pi * (self.outer**2 - self.inner**2))

    def bins(self, pairs: Pairs) -> Ints:
        found = self._distance(pairs.squared_distance)
        if self._sectors:
            found *= self._shape[1]
            found += self._sectors(*pairs.offset[:2])
        return found

    def totals(self, histogram: Floats) -> Floats:
        """Turn sums per bin, along the last axis, into sums per row and ring."""
        table = histogram[..., : self._counted_bins].reshape(
            *histogram.shape[:-1], -1, self._shape[1]
        )
        by_row = self._sectors.add_up(table) if self._sectors else table.swapaxes(-1, -2).copy()
        by_row[..., 0] = by_row[..., :1, 0] * self.share
        below = np.concatenate([np.zeros_like(by_row[..., :1]), by_row.cumsum(axis=-1)], axis=-1)
        return below[..., self._stop] - below[..., self._first]

    def sums(
        self,
        search: PairSearch,
        weigh: Callable[[Pairs], Sequence[Floats | None]],
        count: int,
        progress: Progress,
        block: Ints | None = None,
    ) -> Floats:
        """Add up each of the `count` weights that `weigh` gives the pairs; None counts them.

        With a `block` for each point, a pair adds to the blocks of both its points, and the result
        has a further axis for the blocks, after the first.
        """
        blocks = 1 if block is None else int(block.max()) + 1
        first_bin = None if block is None else search.marks(block * self.bin_count)

        def add_up(job: slice, progress: Progress) -> Floats:
            histograms = np.zeros((count, blocks, self._counted_bins))
            for pairs in search.tiles(job, progress):
                places = [self.bins(pairs)]
                if first_bin is not None:
                    places = [of(first_bin) + places[0] for of in (pairs.of_first, pairs.of_second)]
                with np.errstate(divide="ignore", invalid="ignore"):  # pairs out of reach
                    weights = weigh(pairs)
                for (histogram, weight), place in product(zip(histograms, weights), places):
                    found = np.bincount(place, weight, blocks * self.bin_count)
                    histogram += found.reshape(blocks, -1)[:, : self._counted_bins]
            return histograms

        totals = self.totals(reduce(np.add, in_threads(add_up, search.jobs, progress)))
        return totals[:, 0] if block is None else totals

    def supported(self, overlap: Overlap) -> Bools:
        """Say where the window can hold a pair at every distance and direction of the region."""
        directions = np.concatenate(
            [np.arange(0, 180, 0.5), self.azimuths - self.tolerance, self.azimuths + self.tolerance]
        )
        if overlap.covers(self.reach, LEAST_OVERLAP):
            return np.ones((len(self.share), len(self.outer)), dtype=bool)
        radii = np.unique(np.concatenate([np.linspace(0, self.reach, 200), self.inner, self.outer]))
        x, y = direction_of(directions).T
        lacking = overlap(np.outer(x, radii), np.outer(y, radii)) < LEAST_OVERLAP
        off = np.abs(azimuth_difference(directions, self.azimuths[:, None]))
        by_row = [lacking, *(lacking[sector] for sector in off <= self.tolerance + 1e-9)]
        before = np.pad(np.cumsum([row.any(axis=0) for row in by_row], axis=1), ((0, 0), (1, 0)))
        first, last = np.searchsorted(radii, self.inner), np.searchsorted(radii, self.outer)
        return before[:, last + 1] == before[:, first]

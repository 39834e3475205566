"""The pair engine: one pass over the near pairs of points, in tiles that fit the cache.

Points are sorted into upright strips, and each strip is cut, from the bottom up, into cells of
equally many points. A tile pairs every point of one cell with every point of another, for many
pairs of cells at once. Memory never grows with the number of pairs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, ascending, batches, equal_parts, expand, limited, run_starts
from ..base.progress import Progress

_TILE = 2**17
#: A job for a thread has about so many pairs: more of them, the more there are in all.
_PAIRS_PER_JOB, _JOBS = (2**18, 2**22), 32


class Marks(NamedTuple):
    """A value for each point, laid out like the cells of its search."""

    table: NDArray


@dataclass(frozen=True, eq=False)
class Pairs:
    """The pairs of one tile: of the points of each cell in `own` with those of one in `other`.

    Where most candidates are within reach, picking those out costs more than it saves. The tile
    then keeps the others too, and they fall in the last bin of `Rings`, which counts for nothing.
    """

    #: The differences of x, y and, in space, z.
    offset: list[Floats]
    squared_distance: Floats
    own: Ints
    other: Ints
    search: PairSearch
    #: The places in the tile that were picked out, if any were.
    place: Ints | None

    def _picked(self, table: NDArray) -> NDArray:
        size = self.search.cell_size
        shape = (size, size, len(self.own))
        flat = (table if table.shape == shape else np.broadcast_to(table, shape)).ravel()
        return flat if self.place is None else flat.take(self.place)

    def of_first(self, marks: Marks) -> NDArray:
        return self._picked(marks.table.take(self.own, axis=1)[:, None])

    def of_second(self, marks: Marks) -> NDArray:
        return self._picked(marks.table.take(self.other, axis=1))

    @property
    def first(self) -> Ints:
        return self.of_first(Marks(self.search.own.point))

    @property
    def second(self) -> Ints:
        return self.of_second(Marks(self.search.other.point))

    def by_first(self) -> tuple[Ints, Ints]:
        """Return the tile's few first points (-1 for padding), and which of them each pair has."""
        low, count = self.own[0], self.own[-1] + 1 - self.own[0]
        points = self.search.own.point[:, low : low + count]
        row = count * np.arange(len(points))[:, None, None] + (self.own - low)
        return points.ravel(), self._picked(row)

    def of_marks(self, function: Callable[[NDArray, NDArray], Floats], marks: Marks) -> Floats:
        """Apply a function to the two marks of each pair."""
        return self._picked(
            each_with_each(function, marks.table, self.own, marks.table, self.other)
        )


def each_with_each(
    function: Callable[[NDArray, NDArray], Floats], a: NDArray, own: Ints, b: NDArray, other: Ints
) -> Floats:
    # With its usual buffer, numpy copies broadcast rows before it uses them, which takes longer.
    usual = np.setbufsize(256)
    try:
        return function(a.take(own, axis=1)[:, None], b.take(other, axis=1))
    finally:
        np.setbufsize(usual)


class _Cells:
    """Points in cells of `size`. Tables have a column for each cell; -1 pads a strip's last."""

    def __init__(self, points: Floats, width: float, size: int) -> None:
        x, y = points[:, 0], points[:, 1]
        by_y = ascending(y)
        column = ((x - x.min()) / max(width, np.ptp(x) / 60_000)).astype(np.uint16)
        order = by_y[np.argsort(column[by_y], kind="stable")]
        opens = np.flatnonzero(run_starts(column[order]))
        stops = np.append(opens[1:], len(points))
        self.strip, number = expand(0 * opens, -((opens - stops) // size))
        place = opens[self.strip] + size * number + np.arange(size)[:, None]
        member = order.take(np.minimum(place, stops[self.strip] - 1))
        self.point = np.where(place < stops[self.strip], member, -1)
        self.axes = [axis.take(member) for axis in points.T]

        self.left, self.right = self.axes[0].min(axis=0), self.axes[0].max(axis=0)
        self.bottom, self.top = self.axes[1][0], self.axes[1][-1]
        first = np.flatnonzero(number == 0)
        self.strip_left = np.minimum.reduceat(self.left, first)
        self.strip_right = np.maximum.reduceat(self.right, first)
        self._lowest, self._height = y.min(), np.ptp(y) or 1.0
        self._bottoms, self._tops = (self._keys(self.strip, y) for y in (self.bottom, self.top))

    def _keys(self, strip: Ints, y: Floats) -> Floats:
        return 2 * strip + limited((y - self._lowest) / self._height, -0.25, 1.25)

    def between(self, strip: Ints, low: Floats, high: Floats) -> tuple[Ints, Ints]:
        """Return where the cells that reach in between y = `low` and `high` start and stop."""
        return (
            self._tops.searchsorted(self._keys(strip, low), "left"),
            self._bottoms.searchsorted(self._keys(strip, high), "right"),
        )

    def padded(self, y: float) -> list[Floats]:
        """Return the coordinates, with the padding moved to `y`."""
        return [self.axes[0], np.where(self.point < 0, y, self.axes[1]), *self.axes[2:]]


class PairSearch:
    """The pairs within `reach`: each pair of `points` once, or each point with each of `others`."""

    def __init__(self, points: Floats, reach: float, others: Floats | None = None) -> None:
        # Freeing one large block makes glibc keep its heap, instead of handing every tile's memory
        # back to the system and faulting it in again. The block is never touched.
        np.empty(2**21)
        partners = points if others is None else others
        sides = [np.ptp(partners[:, axis]) + reach for axis in (0, 1)]
        per_square = len(partners) * (reach / sides[0]) * (reach / sides[1])
        # Small cells waste few candidates; large ones need less book-keeping.
        self.cell_size = size = int(np.clip(per_square**0.4, 3, 12))
        width = reach * min(np.sqrt(size / per_square), 1.0) if per_square else reach
        self.other = _Cells(partners, width, size)
        self.own = self.other if others is None else _Cells(points, width, size)
        low, high = (end([end(points[:, 1]), end(partners[:, 1])]) for end in (np.min, np.max))
        self._out_of_reach = 2 * reach + 1e-6 * max(-low, high) or 1.0
        self._from = self.own.padded(low - self._out_of_reach)
        self._to = self.other.padded(high + self._out_of_reach)
        self._reach, self._is_dense = reach, per_square > 30
        self._twice = np.flatnonzero(np.tri(size))[:, None]

        per_cell, cells = size * (size + 2 * per_square), len(self.own.strip)
        jobs = per_cell * cells / np.clip(per_cell * cells / _JOBS, *_PAIRS_PER_JOB)
        #: Runs of cells, each a job for a thread. They depend on the points alone.
        self.jobs = equal_parts(cells, 2 * round(jobs / 2))

    def marks(self, values: NDArray) -> Marks:
        return Marks(values.take(self.own.point))

    def other_marks(self, values: NDArray) -> Marks:
        return Marks(values.take(self.other.point))

    def tiles(self, job: slice, progress: Progress) -> Iterator[Pairs]:
        return (self._tile(own, other) for own, other in self.cell_pairs(job, _TILE, progress))

    def cell_pairs(self, job: slice, tile: int, progress: Progress) -> Iterator[tuple[Ints, Ints]]:
        """Yield the own and the other cells of tiles of about so many pairs."""
        cell, start, count = self._runs(job)
        depth = tile // self.cell_size**2
        for batch in batches(count, 2**23 // self.cell_size**2):
            run, other = expand(start[batch], count[batch])
            own = cell[batch].take(run)
            for some in equal_parts(len(run), -(-len(run) // depth)):
                progress(batch.start / len(count))
                yield own[some], other[some]

    def _runs(self, job: slice) -> tuple[Ints, Ints, Ints]:
        """Return the cell, and the first and the number of its partners, in each strip near it."""
        own, other = self.own, self.other
        left, right = own.left[job], own.right[job]
        largest = max(np.abs(side).max() for side in (left, right, own.bottom[job], own.top[job]))
        reach = self._reach * (1 + 1e-9) + 4 * np.spacing(largest)
        first = own.strip[job] if own is other else other.strip_right.searchsorted(left - reach)
        cell, strip = expand(first, other.strip_left.searchsorted(right + reach, "right") - first)
        gap = np.maximum(
            other.strip_left[strip] - right[cell], left[cell] - other.strip_right[strip]
        )
        rise = np.sqrt(np.maximum(reach**2 - np.maximum(gap, 0) ** 2, 0))
        cell += job.start
        start, stop = other.between(strip, own.bottom[cell] - rise, own.top[cell] + rise)
        if own is other:
            start = np.maximum(start, cell)
        return cell, start, stop - start

    def _tile(self, own: Ints, other: Ints) -> Pairs:
        offset = [
            each_with_each(_difference, a, own, b, other).ravel()
            for a, b in zip(self._from, self._to)
        ]
        if self.own is self.other and len(same := np.flatnonzero(own == other)):
            # A cell that meets itself has each pair twice, and each point with itself.
            offset[1][self._twice * len(own) + same] = self._out_of_reach
        total = np.square(offset[0])
        for difference in offset[1:]:
            total += np.square(difference)
        place = None
        if not self._is_dense:
            place = np.flatnonzero(total <= self._reach**2)
            offset, total = [difference.take(place) for difference in offset], total.take(place)
        return Pairs(offset, total, own, other, self, place)


def _difference(a: Floats, b: Floats) -> Floats:
    return b - a

"""The pair engine: one pass over the near pairs of points, in tiles that fit the cache.

Points are sorted into upright strips, and by y within each. A point's possible partners are then a
few runs of consecutive points, one in each strip that it reaches. Runs are cut to one width and
stacked into tiles. Memory never grows with the number of pairs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..arrays import Floats, Ints, batches, expand, rows, run_starts
from ..progress import Progress

_TILE = 2**16
_PAIRS_PER_JOB = 2**18


@dataclass(frozen=True, eq=False)
class Pairs:
    """The pairs of one tile, whose row k pairs `point[k]` with a run of partners from `start[k]`.

    Where most candidates are within reach, picking those out costs more than it saves. The tile
    then keeps the others too, and they fall in the last bin of `Rings`, which counts for nothing.
    """

    #: The differences of x, y and, in space, z.
    offset: list[Floats]
    squared_distance: Floats
    point: Ints
    start: Ints
    partners: _Strips
    #: The places in the tile that were picked out, if any were.
    place: Ints | None

    def _picked(self, table: NDArray) -> NDArray:
        flat = np.broadcast_to(table, (len(self.point), self.partners.padding)).ravel()
        return flat if self.place is None else flat.take(self.place)

    @property
    def first(self) -> Ints:
        return self._picked(self.point[:, None])

    @property
    def second(self) -> Ints:
        return self._picked(self.partners.point_runs[self.start])

    def of_marks(self, function: Callable[[NDArray, NDArray], Floats], marks: Marks) -> Floats:
        """Apply a function to the two marks of each pair."""
        return self._picked(
            function(marks.values.take(self.point)[:, None], marks.runs[self.start])
        )


class Marks(NamedTuple):
    """A value for each point, also laid out as its search reads them."""

    values: NDArray
    runs: NDArray


class _Strips:
    """Sorted points, with `padding` places after each strip that lie at y = `beyond`."""

    def __init__(self, points: Floats, width: float, padding: int, beyond: float) -> None:
        x, y = points[:, 0], points[:, 1]
        by_y = np.argsort(y)
        column = ((x - x.min()) / max(width, np.ptp(x) / 60_000)).astype(np.uint16)
        self.order = by_y[np.argsort(column[by_y], kind="stable")]
        self.sorted = rows(points, self.order)
        opens = run_starts(column[self.order])
        self.strip = np.cumsum(opens) - 1
        self.left = np.minimum.reduceat(self.sorted[:, 0], np.flatnonzero(opens))
        self.right = np.maximum.reduceat(self.sorted[:, 0], np.flatnonzero(opens))
        self._bottom, self._height = y.min(), np.ptp(y) or 1.0
        self._key = self._keys(self.strip, self.sorted[:, 1])

        slot = np.arange(len(points)) + padding * self.strip
        axes = np.repeat(points[0][:, None], slot[-1] + padding + 1, axis=1)
        axes[1] = beyond
        axes[:, slot] = self.sorted.T
        self.padding = padding
        #: For each axis and place, the coordinates of the run that starts there.
        self.runs = sliding_window_view(axes, padding, axis=1)
        self.point_at = np.zeros(axes.shape[1], dtype=np.intp)
        self.point_at[slot] = self.order
        self.point_runs = sliding_window_view(self.point_at, padding)

    def _keys(self, strip: Ints, y: Floats) -> Floats:
        return 2 * strip + np.clip((y - self._bottom) / self._height, -0.25, 1.25)

    def between(self, strip: Ints, low: Floats, high: Floats) -> tuple[Ints, Ints]:
        """Return where the points from y = `low` to `high` start and stop, without padding."""
        return (
            self._key.searchsorted(self._keys(strip, low), "left"),
            self._key.searchsorted(self._keys(strip, high), "right"),
        )


class PairSearch:
    """The pairs within `reach`: each pair of `points` once, or each point with each of `others`."""

    def __init__(self, points: Floats, reach: float, others: Floats | None = None) -> None:
        # Freeing one large block makes glibc keep its heap, instead of handing every tile's memory
        # back to the system and faulting it in again. The block is never touched.
        np.empty(2**21)
        partners = points if others is None else others
        sides = [np.ptp(partners[:, axis]) + reach for axis in (0, 1)]
        per_square = len(partners) * (reach / sides[0]) * (reach / sides[1])
        # Narrow strips and runs waste few candidates; wide ones need less book-keeping.
        strips_in_reach = float(np.clip(np.sqrt(per_square / 12), 1, 8))
        self._bits = int(np.clip(np.log2(1 + 0.7 * per_square / strips_in_reach), 3, 7))
        width = reach / strips_in_reach
        self._reach = reach
        self._is_dense = per_square > 30
        beyond = max(points[:, 1].max(), partners[:, 1].max()) + 2 * reach
        self._other = _Strips(partners, width, 2**self._bits, beyond)
        self._own = self._other if others is None else _Strips(points, width, 1, beyond)
        size = int(np.clip(_PAIRS_PER_JOB / (1 + 2 * per_square), 16, 2**14))
        #: Runs of points, each a job for a thread. They depend on the points alone.
        self.jobs = [slice(k, min(k + size, len(points))) for k in range(0, len(points), size)]

    def marks(self, values: NDArray) -> Marks:
        return Marks(values, sliding_window_view(values[self._other.point_at], self._other.padding))

    def tiles(self, job: slice, progress: Progress) -> Iterator[Pairs]:
        point, start, count = self._runs(job)
        pieces, height = -((-count) >> self._bits), _TILE >> self._bits
        for batch in batches(pieces, 16 * height):
            run, piece = expand(np.zeros_like(pieces[batch]), pieces[batch])
            row_point, row_start = point[batch][run], start[batch][run] + (piece << self._bits)
            for top in range(0, len(run), height):
                progress(batch.start / len(pieces))
                yield self._tile(row_point[top : top + height], row_start[top : top + height])

    def _runs(self, job: slice) -> tuple[Ints, Ints, Ints]:
        """Return the point, the first place and the length of every run of candidates."""
        own, other = self._own, self._other
        x, y = own.sorted[job, 0], own.sorted[job, 1]
        reach = self._reach * (1 + 1e-9) + 4 * np.spacing(np.abs(own.sorted[job]).max())
        first = own.strip[job] if own is other else other.right.searchsorted(x - reach, "left")
        point, strip = expand(first, other.left.searchsorted(x + reach, "right") - first)
        x, y, point = x[point], y[point], point + job.start
        gap = np.maximum(np.maximum(other.left[strip] - x, x - other.right[strip]), 0)
        rise = np.sqrt(np.maximum(reach**2 - gap**2, 0))
        start, stop = other.between(strip, y - rise, y + rise)
        if own is other:
            start = np.maximum(start, point + 1)
        return point, start + strip * other.padding, stop - start

    def _tile(self, point: Ints, start: Ints) -> Pairs:
        # What a row holds beyond the end of its run is out of reach, or padding.
        here = rows(self._own.sorted, point)
        offset = []
        for axis, runs in enumerate(self._other.runs):
            table = runs[start]
            table -= here[:, axis, None]
            offset.append(table.ravel())
        total = np.square(offset[0])
        for difference in offset[1:]:
            total += np.square(difference)
        place = None
        if not self._is_dense:
            place = np.flatnonzero(total <= self._reach**2)
            offset, total = [difference.take(place) for difference in offset], total.take(place)
        return Pairs(offset, total, self._own.order[point], start, self._other, place)

"""Find the segments that may lie near each other, with a grid that refines where it is crowded.

A segment enters only the cells that it passes through, and the first cells are as large as the mean
segment. So the index stays proportional to the number of segments, however long some of them are.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.arrays import (
    Bools,
    Floats,
    Ints,
    batches,
    distinct,
    expand,
    offsets_of,
    order_of,
    rows,
    run_starts,
    sums,
)
from ..base.progress import Progress, silent, stage
from ..base.threads import in_threads
from .segments import Segments

_CROWDED = 24  # segments in a cell, above which subdividing it is tried
_SUBDIVISION = 3
_MAX_CELLS_ACROSS = 2**30  # keeps column * rows + row within 64 bits
_BATCH = 2**17


@dataclass(frozen=True)
class _Entries:
    """Which segment passes through which cell, sorted by cell."""

    segment: Ints
    column: Ints
    row: Ints

    def __getitem__(self, index: Ints | Bools) -> _Entries:
        return _Entries(*(rows(values, index) for values in (self.segment, self.column, self.row)))

    def cell_sizes(self) -> Ints:
        starts = np.flatnonzero(run_starts(self.column, self.row))
        return np.diff(np.append(starts, len(self.segment)))


def near_pairs(segments: Segments, reach: float, progress: Progress = silent) -> tuple[Ints, Ints]:
    """Return pairs i < j, each once, that include all segments within `reach` of each other."""
    return _near_pairs(segments, reach, None, progress)


def _near_pairs(
    segments: Segments, reach: float, split: int | None, progress: Progress
) -> tuple[Ints, Ints]:
    """With a `split`, pair only the segments before it with those from it on."""
    count = len(segments)
    if count < 2:
        return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    low = np.minimum(segments.start, segments.end).T.copy()
    high = np.maximum(segments.start, segments.end).T.copy() + reach

    def meeting(segment: Ints, partner: Ints, later: Ints, batch: slice, _: Progress) -> Ints:
        """Return the pairs of a batch of entries whose boxes meet, each as one number."""
        i, j = expand(partner[batch], later[batch])
        i, j = segment[batch].take(i), segment.take(j)
        for axis in (0, 1):
            start, end = low[axis].take, high[axis].take
            meet = np.flatnonzero((start(i) <= end(j)) & (start(j) <= end(i)))
            i, j = i.take(meet), j.take(meet)
        return np.minimum(i, j) * count + np.maximum(i, j)

    keys = [np.empty(0, dtype=np.intp)]
    for entries in _settled_cells(segments, reach, stage(progress, 0, 0.5)):
        sizes = entries.cell_sizes()
        stop = np.repeat(np.cumsum(sizes), sizes)
        if split is None:
            partner = np.arange(1, len(stop) + 1)
        else:
            # A cell's segments are in order, so those from the split on come last in it.
            is_second = entries.segment >= split
            seconds = offsets_of(is_second)
            partner = np.where(is_second, stop, stop - seconds[stop] + seconds[:-1])
        job = partial(meeting, entries.segment, partner, stop - partner)
        keys += in_threads(job, list(batches(stop - partner, _BATCH)), stage(progress, 0.5, 0.5))
    return np.divmod(distinct(np.concatenate(keys)), count)


def near_pairs_between(
    first: Segments, second: Segments, reach: float, progress: Progress = silent
) -> tuple[Ints, Ints]:
    """Like `near_pairs`, with i from `first` and j from `second`."""
    if not len(first):
        return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    i, j = _near_pairs(first.followed_by(second), reach, len(first), progress)
    return i, j - len(first)


def _settled_cells(segments: Segments, reach: float, progress: Progress) -> Iterator[_Entries]:
    """Yield, level by level, the cells that are not worth subdividing."""
    # The odd offset keeps round coordinates off the cell borders, where they would enter twice.
    size = max(float(segments.length.mean()), 4 * reach)
    corner = np.minimum(segments.start, segments.end).min(axis=0) - reach - 0.37 * size
    local = Segments(segments.start - corner, segments.end - corner)
    extent = max(local.start.max(), local.end.max()) + reach
    smallest = max(2 * reach, extent / _MAX_CELLS_ACROSS)
    size = max(size, smallest)
    entries = _sorted(_first_entries(local, size, reach / 2))
    while len(entries.segment):
        progress(0.5)
        sizes = entries.cell_sizes()
        size /= _SUBDIVISION
        crowded = (sizes > _CROWDED) & (size >= smallest)
        if not crowded.any():
            yield entries
            return
        cell = np.repeat(np.arange(len(sizes)), sizes)
        parents, parent_cell = entries[crowded[cell]], cell[crowded[cell]]
        source, column, row = cells_touched(local[parents.segment], size, reach / 2, parents)
        # Here the children name their parent entry, so that its cell can be charged their cost.
        children = _sorted(_Entries(source, column, row))
        child_cell, child_sizes = parent_cell[children.segment], children.cell_sizes()
        child_cost = sums(child_cell, np.repeat(child_sizes, child_sizes), len(sizes))
        child_entries = np.bincount(child_cell, minlength=len(sizes))
        # Bundles of long parallel lines gain nothing; a small swarm gains only further down.
        divide = crowded & ((child_cost < 0.8 * sizes**2) | (child_entries < 1.5 * sizes))
        yield entries[~divide[cell]]
        children = children[divide[child_cell]]
        entries = _Entries(parents.segment[children.segment], children.column, children.row)


def _first_entries(segments: Segments, size: float, margin: float) -> _Entries:
    def of_batch(first: int, _: Progress) -> tuple[Ints, Ints, Ints]:
        some = slice(first, first + _BATCH // 4)
        batch = Segments(segments.start[some], segments.end[some])
        segment, column, row = cells_touched(batch, size, margin)
        return segment + first, column, row

    found = in_threads(of_batch, range(0, len(segments), _BATCH // 4), silent)
    return _Entries(*map(np.concatenate, zip(*found)))


def _sorted(entries: _Entries) -> _Entries:
    key = entries.column * (entries.row.max(initial=0) + 1) + entries.row
    return entries[order_of(key)]


def cells_touched(
    segments: Segments, size: float, margin: float, parents: _Entries | None = None
) -> tuple[Ints, Ints, Ints]:
    """Return (segment, column, row) for every square cell within `margin` of a segment.

    With `parents`, only the subdivisions of each segment's parent cell are considered.
    """

    def span(low: Floats, high: Floats, parent: Ints | None) -> tuple[Ints, Ints]:
        first = np.floor((low - margin) / size).astype(np.intp)
        last = np.floor((high + margin) / size).astype(np.intp)
        if parent is not None:
            first = np.maximum(first, parent * _SUBDIVISION)
            last = np.minimum(last, (parent + 1) * _SUBDIVISION - 1)
        return expand(first, np.maximum(last - first + 1, 0))

    (x0, y0), (x1, y1) = segments.start.T, segments.end.T
    parent_column = None if parents is None else parents.column
    segment, column = span(np.minimum(x0, x1), np.maximum(x0, x1), parent_column)
    dx, dy = (x1 - x0)[segment], (y1 - y0)[segment]
    left = column * size - x0[segment]
    upright = dx == 0
    dx[upright] = 1.0
    enters = np.where(upright, 0.0, np.clip((left - margin) / dx, 0, 1)) * dy + y0[segment]
    leaves = np.where(upright, 1.0, np.clip((left + size + margin) / dx, 0, 1)) * dy + y0[segment]
    parent_row = None if parents is None else parents.row[segment]
    strip, row = span(np.minimum(enters, leaves), np.maximum(enters, leaves), parent_row)
    return segment[strip], column[strip], row

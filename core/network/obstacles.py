"""Segments that are added batch by batch, and where other segments would cross them."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, batches, expand, offsets_of, order_of, run_starts
from ..geometry.index import cells_touched
from ..geometry.segments import Segments

_MOST_CELLS = 2**20


class Obstacles:
    """Segments in square cells of about this `size`, over the box from `low` to `high`."""

    def __init__(self, segments: Segments, low: Floats, high: Floats, size: float) -> None:
        self._size = max(size, float(np.sqrt((high - low).prod() / _MOST_CELLS)))
        self._low = low - 0.37 * self._size  # keeps the box's sides off the borders of cells
        self._shape = ((high - self._low) / self._size).astype(np.intp) + 2
        self.segments = Segments(np.empty((0, 2)), np.empty((0, 2)))
        self._cell = self._segment = np.empty(0, dtype=np.intp)
        self.add(segments)

    def _entries(self, segments: Segments) -> tuple[Ints, Ints]:
        local = Segments(segments.start - self._low, segments.end - self._low)
        segment, column, row = cells_touched(local, self._size, 0.0)
        inside = (column >= 0) & (column < self._shape[0]) & (row >= 0) & (row < self._shape[1])
        return segment[inside], (column * self._shape[1] + row)[inside]

    def add(self, segments: Segments) -> None:
        segment, cell = self._entries(segments)
        cell = np.concatenate([self._cell, cell])
        order = order_of(cell)
        self._cell = cell[order]
        self._segment = np.concatenate([self._segment, segment + len(self.segments)])[order]
        self._offsets = offsets_of(np.bincount(cell, minlength=int(self._shape.prod())))
        self.segments = self.segments.followed_by(segments)
        self._columns = np.vstack([self.segments.start.T, self.segments.vector.T]).copy()

    def crossed_by(self, probes: Segments) -> tuple[Ints, Floats, Ints]:
        """Return the probe, the share along it and the obstacle at each crossing, sorted so."""
        probe, cell = self._entries(probes)
        first = self._offsets[cell]
        count = self._offsets[cell + 1] - first
        columns = np.vstack([probes.start.T, probes.vector.T]).copy()
        found = [(probe[:0], np.empty(0), probe[:0])]
        for some in batches(count, 2**15):
            entry, place = expand(first[some], count[some])
            i, j = probe[some].take(entry), self._segment.take(place)
            x, y, dx, dy = (one.take(i) for one in columns)
            u, v, du, dv = (one.take(j) for one in self._columns)
            u -= x
            v -= y
            with np.errstate(divide="ignore", invalid="ignore"):  # parallel ones never cross
                scale = 1 / (dx * dv - dy * du)
                share, other = (u * dv - v * du) * scale, (u * dy - v * dx) * scale
            hit = np.flatnonzero((share >= 0) & (share <= 1) & (other >= 0) & (other <= 1))
            found.append((i[hit], share[hit], j[hit]))
        i, share, j = map(np.concatenate, zip(*found))
        order = np.argsort(2 * i + share, kind="stable")
        # Two segments can share several cells.
        order = order[run_starts(i[order], j[order])]
        return i[order], share[order], j[order]

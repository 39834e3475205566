"""Fast answers to "is this inside the polygon?" and "is this near its boundary?"."""

from __future__ import annotations

import numpy as np

from ..base.arrays import (
    Bools,
    Floats,
    Ints,
    batches,
    expand,
    in_blocks,
    limited,
    offsets_of,
    order_of,
    rows,
)
from .index import cells_touched, near_pairs_between
from .segments import Segments

#: The states of a cell that is not outside.
_INSIDE, _BOUNDARY = 1, 2


class Locator:
    """A coarse raster of a polygon.

    Only points in cells that the boundary enters need a ray test.
    """

    def __init__(self, edges: Segments, noise: float) -> None:
        self._edges = edges
        low, high = edges.start.min(axis=0), edges.start.max(axis=0)
        across = int(np.clip(20 * np.sqrt(len(edges)), 256, 1024))
        self._size = max(float((high - low).max()) / across, 4 * noise)
        # A rim of empty cells takes every point that lies beyond the raster.
        self._corner = low - 1.5 * self._size
        self._shape = ((high - self._corner) / self._size).astype(np.intp) + 3
        local = Segments(edges.start - self._corner, edges.end - self._corner)
        edge, column, row = cells_touched(local, self._size, noise)

        row_of_entry, in_row = np.divmod(np.unique(row * len(edges) + edge), len(edges))
        self._row_edges = np.hstack([edges.start, edges.end])[in_row].T.copy()
        self._row_offsets = offsets_of(np.bincount(row_of_entry, minlength=self._shape[1]))

        cell = column * self._shape[1] + row
        order = order_of(cell)
        self._cell_of_entry, self._cell_edges = cell[order], edge[order]

        boundary = np.zeros(self._shape, dtype=bool)
        boundary[column, row] = True
        self._boundary_cells_before = (
            np.pad(boundary, ((1, 0), (1, 0))).cumsum(0).cumsum(1, np.int32)
        )
        # Between two boundary cells of a column nothing changes, so one ray settles the run.
        opens_run = np.roll(boundary, 1, axis=1) & ~boundary
        opens_run[:, 0] = True
        first_cells = np.argwhere(opens_run)
        inside = self._ray_test(self._corner + (first_cells + 0.5) * self._size, first_cells[:, 1])
        runs = np.cumsum(opens_run).reshape(boundary.shape) - 1
        self._state = np.where(boundary, _BOUNDARY, inside[runs]).astype(np.int8)

    def contains(self, points: Floats) -> Bools:
        """Say which points are inside. A point on the boundary may fall either way."""
        column, row = self._cells(points)
        state = self._state.take(column * self._shape[1] + row)
        inside = state == _INSIDE
        if len(unsure := np.flatnonzero(state == _BOUNDARY)):
            inside[unsure] = self._ray_test(rows(points, unsure), row.take(unsure))
        return inside

    def may_touch_boundary(self, low: Floats, high: Floats, margin: float = 0.0) -> Bools:
        """Say which boxes, given by two corners, may lie within `margin` of the boundary."""
        count, height = self._boundary_cells_before.take, self._shape[1] + 1

        def touches(some: slice) -> Bools:
            (x0, y0), (x1, y1) = self._cells(low[some] - margin), self._cells(high[some] + margin)
            x0, x1, y1 = x0 * height, (x1 + 1) * height, y1 + 1
            return count(x1 + y1) - count(x0 + y1) - count(x1 + y0) + count(x0 + y0) > 0

        return in_blocks(len(low), touches, dtype=bool)

    def edges_near(self, points: Floats, distance: float) -> tuple[Ints, Ints]:
        """Return pairs of a point and an edge that include all within `distance`; some twice."""
        close = np.flatnonzero(self.may_touch_boundary(points, points, distance))
        points = rows(points, close)
        if distance > self._size / 2:
            point, edge = near_pairs_between(Segments(points, points), self._edges, distance)
            return close[point], edge
        (x0, y0), (x1, y1) = self._cells(points - distance), self._cells(points + distance)
        # A small box lies in the cells of its corners, which are mostly the same.
        is_new = np.concatenate(
            [np.ones(len(close), dtype=bool), y1 > y0, x1 > x0, (x1 > x0) & (y1 > y0)]
        )
        cell = np.concatenate([x * self._shape[1] + y for x in (x0, x1) for y in (y0, y1)])[is_new]
        first, stop = (self._cell_of_entry.searchsorted(cell, side) for side in ("left", "right"))
        corner, entry = expand(first, stop - first)
        return np.tile(close, 4)[is_new][corner], self._cell_edges[entry]

    def _cells(self, points: Floats) -> tuple[Ints, Ints]:
        column, row = (
            limited((points[:, axis] - self._corner[axis]) / self._size, 0, self._shape[axis] - 1)
            for axis in (0, 1)
        )
        return column.astype(np.intp), row.astype(np.intp)

    def _ray_test(self, points: Floats, row: Ints) -> Bools:
        starts = self._row_offsets.take(row)
        counts = self._row_offsets.take(row + 1) - starts
        inside = np.zeros(len(points), dtype=bool)
        for batch in batches(counts, 2**18):
            point, entry = expand(starts[batch], counts[batch])
            x0, y0, x1, y1 = (ends.take(entry) for ends in self._row_edges)
            x, y = (axis.take(point) for axis in points[batch].T)
            on_left = (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)
            crossed = ((y0 > y) != (y1 > y)) & (on_left == (y1 > y0))
            inside[batch] = np.bincount(point[crossed], minlength=len(counts[batch])) % 2 == 1
        return inside

"""The exact area that a window shares with discs, or with their two opposite sectors.

A disc about a point of the window loses, for each stretch of boundary inside it, the area between
that stretch and the circle: a sector less a fan of triangles. Stretches seen from outside give the
same area back. Both the angle and the fan are differences of running totals along the boundary, so
only the places where it enters and leaves the disc or sector count, however many vertices it has.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, batches, expand, rows, sums
from ..base.binning import Bins
from .lines import Lines
from .vectors import cross, direction_of, norm
from .window import Window

_BATCH = 2**18
_EDGES_PER_CHUNK = 32
#: Sectors are turned by these radians, so that on round coordinates no vertex, and no crossing with
#: a circle, falls exactly on their limits.
_NUDGE = 1.2345e-7
#: Where the angles of a whole disc start and end.
_SEAM = 0.4


class _Outline:
    """The boundary in chunks: rows of equally many edges, with a circle around each row."""

    def __init__(self, rings: Lines) -> None:
        edges = rings.counts - 1
        self.width = int(min(edges.max(), _EDGES_PER_CHUNK))
        ring, place = expand(0 * edges, -(-edges // self.width))
        # A ring's last row is filled up with edges of no length.
        step = np.minimum(
            self.width * place[:, None] + np.arange(self.width + 1), edges[ring, None]
        )
        vertex = rings.offsets[ring, None] + step
        self.x, self.y = rings.xy[vertex, 0], rings.xy[vertex, 1]
        low, high = (np.column_stack([f(self.x, 1), f(self.y, 1)]) for f in (np.min, np.max))
        self.middle, self.radius = (low + high) / 2, norm(high - low) / 2

        local = rings.shifted(-rings.first).xy
        fan = np.append(0.0, np.cumsum(cross(local[:-1], local[1:])))
        #: For each vertex: its place, and twice the area swept, as seen from its ring's first.
        self.local, self.fan = local[vertex.ravel()].T.copy(), fan[vertex.ravel()]
        #: Twice the ring's area for its first row, and 0 for the others.
        self.ring_fan = (place == 0) * (fan[rings.offsets[1:] - 1] - fan[rings.offsets[:-1]])[ring]
        dx, dy = (np.diff(axis, append=axis[:, -1:]) for axis in (self.x, self.y))
        self.squared_length = dx * dx + dy * dy
        self.heading = np.arctan2(dy, dx).ravel()
        self.unit = np.array([dx.ravel(), dy.ravel()]) / np.maximum(
            np.hypot(dx, dy).ravel(), 1e-300
        )


class _View(NamedTuple):
    """Chunks as seen from points: a row of vertices for each pair of a point and a chunk."""

    point: Ints
    chunk: Ints
    x: Floats
    y: Floats
    middle: tuple[Floats, Floats]


class _Edges(NamedTuple):
    """Edges as seen from points, measured from the foot of the perpendicular."""

    point: Ints
    vertex: Ints
    #: The distance to the edge's line; negative if the point is on its outer side.
    height: Floats
    #: The running total of the fan at the foot.
    fan: Floats


class _Crossings(NamedTuple):
    """Where the boundary crosses circles. `sign` is 1 on the way out, and -1 on the way in."""

    #: The point times the number of radii, plus the radius.
    cell: Ints
    sign: Floats
    angle: Floats
    fan: Floats


class DiscAreas:
    """Discs of ascending radii: whole, then within `tolerance` of each azimuth."""

    def __init__(
        self, window: Window, radii: Floats, azimuths: Sequence[float] = (), tolerance: float = 90.0
    ) -> None:
        self._window, self._squares, self._reach = window, radii**2, float(radii[-1])
        self._outline, self._bins = _Outline(window.rings), Bins(self._squares, self._reach**2)
        #: Each row's sectors, as their first angle from east, their width, and their number.
        self._sectors = [(_SEAM, 2 * np.pi, 1)] + [
            (np.radians(90 - azimuth - tolerance) + _NUDGE, np.radians(2 * tolerance), 2)
            for azimuth in azimuths
        ]

    def __call__(self, centres: Floats) -> Floats:
        """Return the area inside the window, as (centre, row, radius)."""
        whole = np.outer([width * count / 2 for _, width, count in self._sectors], self._squares)
        areas, reach = np.tile(whole, (len(centres), 1, 1)), self._reach
        close = np.flatnonzero(self._window.locator.may_touch_boundary(centres, centres, reach))
        points = _off_the_boundary(self._window, rows(centres, close))
        cost = self._outline.x.size // 8 + 2 * len(self._squares)
        for batch in batches(np.full(len(close), cost), _BATCH):
            view, count = self._view(points[batch]), len(close[batch])
            crossings = self._crossings(view)
            for row, sectors in enumerate(self._sectors):
                areas[close[batch], row] -= self._lost(view, crossings, count, *sectors)
        return areas

    def _view(self, points: Floats) -> _View:
        outline = self._outline
        dx, dy = (outline.middle[:, axis] - points[:, axis, None] for axis in (0, 1))
        reach = (outline.radius + self._reach) * (1 + 1e-9) + self._window.noise
        place = np.flatnonzero(np.square(dx) + np.square(dy) <= reach**2)
        point, chunk = np.divmod(place, len(reach))
        x, y = rows(outline.x, chunk), rows(outline.y, chunk)
        x -= points[point, :1]
        y -= points[point, 1:]
        return _View(point, chunk, x, y, (dx.take(place), dy.take(place)))

    def _edges(self, view: _View, place: Ints) -> _Edges:
        """Return the edges that start at some places of the view's flattened rows."""
        outline, row = self._outline, place // view.x.shape[1]
        vertex = place + (view.chunk.take(row) - row) * view.x.shape[1]
        x, y = view.x.take(place), view.y.take(place)
        (east, north), (u, v) = (
            outline.unit.take(vertex, axis=1),
            outline.local.take(vertex, axis=1),
        )
        height = x * north - y * east
        fan = outline.fan.take(vertex) + (x * v - y * u) - height * (x * east + y * north)
        return _Edges(view.point.take(row), vertex, height, fan)

    def _first_disc(self, squared_distance: Floats) -> Ints:
        with np.errstate(invalid="ignore"):  # the table gives up on what is very far away
            return self._bins(squared_distance)

    def _crossings(self, view: _View) -> _Crossings:
        squared = np.square(view.x).ravel()
        squared += np.square(view.y).ravel()
        disc, change = self._first_disc(squared), np.diff(squared)
        # An edge crosses the circles between its ends. If it comes nearest in its middle, it may
        # also dip into smaller ones, and leave them again.
        lengths = rows(self._outline.squared_length, view.chunk).ravel()[:-1]
        dips, crosses = np.abs(change, out=change) < lengths, disc[1:] != disc[:-1]
        crosses[view.x.shape[1] - 1 :: view.x.shape[1]] = False
        place = np.flatnonzero(np.logical_or(crosses, dips, out=crosses))
        edges, before, after = self._edges(view, place), disc.take(place), disc[1:].take(place)
        low, dipping = np.minimum(before, after), np.flatnonzero(dips.take(place))
        least = np.minimum(low[dipping], self._first_disc(edges.height[dipping] ** 2))
        run, radius = expand(
            np.concatenate([low, least, least]),
            np.concatenate([np.abs(after - before), *[low[dipping] - least] * 2]),
        )
        edge = np.concatenate([np.arange(len(place)), dipping, dipping]).take(run)
        sign = np.append(np.sign(after - before), np.repeat([-1.0, 1.0], len(dipping))).take(run)

        height = edges.height.take(edge)
        along = sign * np.sqrt(np.maximum(self._squares.take(radius) - height * height, 0))
        return _Crossings(
            cell=edges.point.take(edge) * len(self._squares) + radius,
            sign=sign,
            angle=self._outline.heading.take(edges.vertex.take(edge)) - np.arctan2(height, along),
            fan=edges.fan.take(edge) + height * along,
        )

    def _lost(
        self,
        view: _View,
        crossings: _Crossings,
        points: int,
        first: float,
        width: float,
        count: int,
    ) -> Floats:
        """Return the area lost from `count` opposite sectors, as (point, radius)."""
        period, shape = 2 * np.pi / count, (points, len(self._squares))
        turn = _wrapped(crossings.angle - first, period)
        sign = crossings.sign * (turn <= width)
        angle, fan = (
            sums(crossings.cell, sign * values, points * shape[1]).reshape(shape)
            for values in (turn, crossings.fan)
        )

        def from_there_on(point: Ints, squared_distance: Floats, values: Floats) -> Floats:
            cell = point * (shape[1] + 1) + self._squares.searchsorted(squared_distance)
            table = sums(cell, values, points * (shape[1] + 1)).reshape(points, -1)
            return table.cumsum(axis=1)[:, :-1]

        # The boundary also enters and leaves through the sectors' sides, for every larger radius.
        point, squared, sense, side_fan = self._side_crossings(view, first, count)
        if count == 2:
            fan -= from_there_on(point, squared, sense * side_fan)
            point, squared, sense, side_fan = self._side_crossings(view, first + width, count)
            fan += from_there_on(point, squared, sense * side_fan)
        angle += from_there_on(point, squared, sense * width)

        # The running total starts anew at a ring's first vertex.
        row = np.flatnonzero(self._outline.ring_fan.take(view.chunk))
        x, y = view.x[row, 0], view.y[row, 0]
        inside = _wrapped(np.arctan2(y, x) - first, period) <= width
        ring_fan = self._outline.ring_fan[view.chunk[row]] * inside
        fan += from_there_on(view.point[row], x * x + y * y, ring_fan)
        return (angle * self._squares - fan) / 2

    def _side_crossings(
        self, view: _View, angle: float, count: int
    ) -> tuple[Ints, Floats, Floats, Floats]:
        """Return the point, squared distance, sense and fan where edges cross one or two rays."""
        east, north = np.cos(angle), np.sin(angle)
        off = np.abs(east * view.middle[1] - north * view.middle[0])
        near = np.flatnonzero(
            off <= 1.001 * self._outline.radius.take(view.chunk) + self._window.noise
        )
        side = east * rows(view.y, near) - north * rows(view.x, near)
        is_left = side > 0
        changes = np.flatnonzero(is_left[:, 1:] != is_left[:, :-1])
        row, column = np.divmod(changes, self._outline.width)
        place = near[row] * view.x.shape[1] + column
        edges, before, after = self._edges(view, place), side[row, column], side[row, column + 1]
        share = before / (before - after)
        x, y = (axis.take(place) * (1 - share) + axis.take(place + 1) * share for axis in view[2:4])
        is_ahead = east * x + north * y > 0
        sense = np.where((after > 0) == is_ahead, 1.0, -1.0) * (is_ahead | (count == 2))
        along = x * self._outline.unit[0, edges.vertex] + y * self._outline.unit[1, edges.vertex]
        return edges.point, x * x + y * y, sense, edges.fan + edges.height * along


def _wrapped(angle: Floats, period: float) -> Floats:
    """Return `angle % period`, sooner."""
    return angle - period * np.floor(angle / period)


def _off_the_boundary(window: Window, points: Floats) -> Floats:
    """Move points on the boundary a hair inside, where every edge has a definite side."""
    waiting = np.flatnonzero(window.near_boundary(points, 0.0))
    if not len(waiting):
        return points
    turns = direction_of(np.arange(720) * 137.50776)
    for step in (1e-9 * np.sqrt(window.area) + 100 * window.noise) * np.array([1, 1e3]):
        for some in (turns[:8], turns):
            tried = (points[waiting, None] + step * some).reshape(-1, 2)
            good = window.locator.contains(tried) & ~window.near_boundary(tried, 0.0)
            good = good.reshape(len(waiting), len(some))
            found = good.any(axis=1)
            points[waiting[found]] += step * some[good[found].argmax(axis=1)]
            waiting = waiting[~found]
    return points

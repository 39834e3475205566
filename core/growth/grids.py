"""Indexes that traces are added to, generation by generation.

Cells are numbered row by row and wrapped round a table, so far-apart outcrops cost no more memory.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, expand, limited, offsets_of, order_of, sums
from ..geometry.index import cells_touched
from ..geometry.segments import Segments
from ..geometry.window import Window
from .plane import Points, as_rows


class _Cells:
    def __init__(self, window: Window, size: float) -> None:
        self.size, self.corner = size, complex(*window.low) - 2 * size * (1 + 1j)
        self.columns, self.rows = (int(side / size) + 5 for side in window.high - window.low)
        self.count = min(self.columns * self.rows, 40 * int(window.area / size**2) + 10_007)

    def key(self, column: Ints, row: Ints) -> Ints:
        return (column * self.rows + row) % self.count


class Hits(NamedTuple):
    """Where rays meet segments, with the share along each."""

    ray: Ints
    segment: Ints
    along_ray: Floats
    along_segment: Floats

    def where(self, index: np.ndarray) -> Hits:
        return Hits(*(values[index] for values in self))


class SegmentGrid:
    """Finds where rays meet the segments so far, in and near a window."""

    def __init__(self, window: Window, size: float) -> None:
        self._cells = _Cells(window, size)
        self.start, self.vector = np.empty((2, 0), complex)
        self._keys, self._entries = np.empty((2, 0), np.intp)
        self._offsets = np.zeros(self._cells.count + 1, np.intp)

    def add(self, start: Points, vector: Points) -> None:
        segment, key = self._touched(start, vector)
        keys = np.append(self._keys, key)
        order = order_of(keys)
        self._keys = keys.take(order)
        self._entries = np.append(self._entries, segment + len(self.start)).take(order)
        self._offsets = offsets_of(np.bincount(keys, minlength=self._cells.count))
        self.start, self.vector = np.append(self.start, start), np.append(self.vector, vector)

    def hits(self, start: Points, vector: Points) -> Hits:
        """Return each meeting once, sorted along each ray in turn."""
        ray, key = self._touched(start, vector)
        first = self._offsets.take(key)
        entry, place = expand(first, self._offsets.take(key + 1) - first)
        ray, segment = ray.take(entry), self._entries.take(place)
        ahead, side = vector.conj().take(ray), self.vector.take(segment)
        apart = self.start.take(segment) - start.take(ray)
        before, turn = (ahead * apart).imag, (ahead * side).imag
        pair = np.flatnonzero((before <= 0) != (before + turn <= 0))
        turn = turn.take(pair)
        along = (apart.take(pair).conj() * side.take(pair)).imag / turn
        met = np.flatnonzero((along >= 0) & (along < 1))
        place = ray.take(pair.take(met)) + along.take(met)
        order = np.argsort(place)
        met = met.take(order[np.diff(place.take(order), prepend=-1) > 0])
        pair = pair.take(met)
        return Hits(
            ray.take(pair), segment.take(pair), along.take(met), -before.take(pair) / turn.take(met)
        )

    def _touched(self, start: Points, vector: Points) -> tuple[Ints, Ints]:
        cells = self._cells
        first = start - cells.corner
        last = first + vector
        near = np.flatnonzero(
            (np.maximum(first.real, last.real) > 0)
            & (np.maximum(first.imag, last.imag) > 0)
            & (np.minimum(first.real, last.real) < cells.columns * cells.size)
            & (np.minimum(first.imag, last.imag) < cells.rows * cells.size)
        )
        local = Segments(as_rows(first.take(near)), as_rows(last.take(near)))
        segment, column, row = cells_touched(local, cells.size, 0.0)
        return near.take(segment), cells.key(column, row)


class Crowding:
    """The length of trace around a place, per unit of the window's area there."""

    def __init__(self, window: Window, size: float, spread: Points) -> None:
        """`spread` are points that cover the window evenly."""
        self._cells = _Cells(window, size)
        self.empty = np.zeros(self._cells.count)
        self._area = self.added(self.empty, spread, np.full(len(spread), window.area / len(spread)))

    def added(self, amounts: Floats, points: Points, weights: Floats) -> Floats:
        keys, shares = self._corners(points)
        return amounts + sums(keys.ravel(), (shares * weights).ravel(), len(amounts))

    def at(self, amounts: Floats, points: Points) -> Floats:
        length, area = self.around(amounts, points)
        return length / np.maximum(area, 0.1 * self._cells.size**2)

    def around(self, amounts: Floats, points: Points) -> list[Floats]:
        """Return the amount near each point, and the area that it is from."""
        keys, shares = self._corners(points)
        return [(one.take(keys) * shares).sum(axis=0) for one in (amounts, self._area)]

    def _corners(self, points: Points) -> tuple[Ints, Floats]:
        cells = self._cells
        local = (points - cells.corner) * (1 / cells.size)
        # The cells of the rim are empty, and take every point beyond.
        x, y = (
            limited(local.real, 0, cells.columns - 1.001),
            limited(local.imag, 0, cells.rows - 1.001),
        )
        column, row = x.astype(np.intp), y.astype(np.intp)
        x, y = x - column, y - row
        keys = column * cells.rows + row + np.array([[0], [1], [cells.rows], [cells.rows + 1]])
        if cells.count < cells.columns * cells.rows:
            keys %= cells.count
        both = x * y
        return keys, np.array([(1 - x) * (1 - y), y - both, x - both, both])


class Scanlines:
    """Where the traces of one strike cross close scanlines at right angles to it."""

    def __init__(self, window: Window, along: complex, step: float) -> None:
        self._origin, self._turn, self._step = complex(*window.low), along.conjugate(), step
        self._breadth = 2 * float(np.hypot(*(window.high - window.low)))
        self._keys = np.array([-np.inf, np.inf])
        self._waiting: list[tuple[Points, Points]] = []

    def crossings(self, start: Points, vector: Points, most: float = np.inf) -> tuple[Ints, Floats]:
        """Return the segment of each, and its place with the scanlines laid end to end.

        If there would be more than `most`, the scanlines are laid further apart.
        """
        first, side = (start - self._origin) * self._turn, vector * self._turn
        step = max(self._step, float(np.abs(side.real).sum()) / most)
        low, high = (np.ceil(x / step).astype(np.intp) for x in (first.real, (first + side).real))
        segment, line = expand(np.minimum(low, high), np.abs(high - low))
        first, side = first.take(segment), side.take(segment)
        across = first.imag + (line * step - first.real) * side.imag / side.real
        return segment, line * 4 * self._breadth + across.clip(-self._breadth, self._breadth)

    def add(self, start: Points, vector: Points) -> None:
        self._waiting.append((start, vector))

    def gaps(self, points: Points) -> Floats:
        """Return the distances to the nearest trace on the left, and below them on the right."""
        if self._waiting:
            added = np.sort(self.crossings(*np.hstack(self._waiting))[1])
            self._keys, self._waiting = np.sort(np.append(self._keys, added), kind="stable"), []
        local = (points - self._origin) * self._turn
        key = np.rint(local.real / self._step) * (4 * self._breadth) + local.imag
        after = self._keys.searchsorted(key)
        return np.array([self._keys.take(after) - key, key - self._keys.take(after - 1)])

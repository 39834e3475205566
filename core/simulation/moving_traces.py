"""Keep count of crossings and abutments while traces move one at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..geometry.lines import Lines
from ..geometry.window import Window

BOUNDARY, FREE = -2, -1


class Contacts(NamedTuple):
    crossings: int
    #: The trace that each of the two tips abuts, or FREE.
    hosts: list[int]
    leaves_window: bool


class MovingTraces:
    """Points are complex numbers here, which halves the number of calls on these tiny arrays."""

    def __init__(self, lines: Lines, window: Window, tolerance: float) -> None:
        self.origin, self.tolerance = window.low, tolerance
        self.vertices = [self.as_complex(xy) for xy in lines.to_arrays()]
        segments = lines.segments.followed_by(window.rings.segments)
        self._start, self._vector = self.as_complex(segments.start), segments.vector @ (1, 1j)
        self._owner = np.append(lines.segment_line, np.full(len(window.rings.segments), BOUNDARY))
        self._first_segment = lines.offsets - np.arange(len(lines) + 1)
        middle = self._start + self._vector / 2
        self._x, self._y, self._half = (
            middle.real.copy(),
            middle.imag.copy(),
            np.abs(self._vector) / 2,
        )

    def as_complex(self, xy: Floats) -> np.ndarray:
        return (xy - self.origin) @ np.array([1, 1j])

    def as_xy(self, points: np.ndarray) -> Floats:
        return self.origin + np.column_stack([points.real, points.imag])

    def near(self, trace: int, centre: complex, reach: float) -> Ints:
        """Return the segments of other traces, and of the boundary, that may come within reach."""
        near = np.flatnonzero(np.abs(self._x - centre.real) - self._half <= reach)
        return near[
            (np.abs(self._y[near] - centre.imag) - self._half[near] <= reach)
            & (self._owner[near] != trace)
        ]

    def contacts(self, vertices: np.ndarray, near: Ints) -> Contacts:
        """Return what a trace at these vertices meets among the near segments."""
        start, vector, owner = self._start[near], self._vector[near], self._owner[near]
        length = 2 * self._half[near]
        # Each vertex in each segment's own frame: along it, and to its left.
        local = (vertices[:, None] - start) * (vector.conj() / length)
        along, left = local.real, local.imag
        tips = local[[0, -1]]
        touches = np.abs(tips - tips.real.clip(0, length)) <= self.tolerance
        changes = (left[:-1] > 0) != (left[1:] > 0)
        changes[0] &= ~touches[0]
        changes[-1] &= ~touches[1]
        edge, other = np.nonzero(changes)
        a, b = left[edge, other], left[edge + 1, other]
        at = (along[edge + 1, other] * a - along[edge, other] * b) / (a - b)
        # Where the other trace merely ends on this one, the abutment is the other's.
        inner = (at > self.tolerance) & (at < length[other] - self.tolerance)
        met = owner[other[(at >= 0) & (at <= length[other]) & (inner | (owner[other] == BOUNDARY))]]
        hosts = [int(owner[row].min()) if row.any() else FREE for row in touches]
        leaves = BOUNDARY in hosts or bool((met == BOUNDARY).any())
        return Contacts(
            int(np.count_nonzero(met >= 0)), [max(host, FREE) for host in hosts], leaves
        )

    def snap(self, tips: np.ndarray, near: Ints, reach: float) -> complex | None:
        """Return a small shift that puts one or two tips on other traces, if there is one."""
        near = near[self._owner[near] >= 0]
        if not len(near):
            return None
        length = 2 * self._half[near]
        unit = self._vector[near] / length
        local = (tips[:, None] - self._start[near]) * unit.conj()
        # Hosts are those across the trace's path, not alongside it.
        heading = tips[-1] - tips[0] if len(tips) > 1 else 0
        distance = np.abs(local - local.real.clip(0, length)) + reach * (
            np.abs((heading * unit.conj()).imag) < 0.3 * abs(heading)
        )
        host = distance.argmin(axis=1)
        gap, normal = -local.imag[np.arange(len(tips)), host], 1j * unit[host]
        determinant = (normal[0].conjugate() * normal[-1]).imag
        shift = gap[0] * normal[0]
        if abs(determinant) > 0.02:
            both = 1j * (gap[-1] * normal[0] - gap[0] * normal[-1]) / determinant
            shift = both if abs(both) <= reach else shift
        return complex(shift) if abs(shift) <= reach else None

    def move(self, trace: int, vertices: np.ndarray) -> None:
        own = slice(self._first_segment[trace], self._first_segment[trace + 1])
        self.vertices[trace], self._start[own] = vertices, vertices[:-1]
        middle = vertices[:-1] + self._vector[own] / 2
        self._x[own], self._y[own] = middle.real, middle.imag

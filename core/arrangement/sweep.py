"""Dense parallel scanlines across one set, and the places where they cross its traces."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints, ascending, expand, pairs_within, sums
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of
from ..geometry.window import Window


@dataclass(frozen=True, eq=False)
class Crossings:
    """Sorted by scanline, then by position along it."""

    line: Ints
    position: Floats
    trace: Ints

    def __len__(self) -> int:
        return len(self.line)

    def __getitem__(self, index: np.ndarray) -> Crossings:
        index = np.flatnonzero(index) if index.dtype == bool else index
        return Crossings(self.line.take(index), self.position.take(index), self.trace.take(index))


class Sweep:
    """`count` scanlines through a window, at right angles to `strike`."""

    def __init__(self, window: Window, strike: float, count: int) -> None:
        self.window, self.count = window, count
        #: The rows are the directions along the strike and across it.
        self.axes = direction_of(np.array([strike, strike + 90]))
        corners = (window.rings.xy - window.low) @ self.axes.T
        self.origin = window.low + corners.min(axis=0) @ self.axes
        #: The window's extent along the strike and across it.
        self.run, self.breadth = np.ptp(corners, axis=0).tolist()
        self.step = self.run / count
        #: Where the scanlines enter the window (even rows) and leave it (odd rows).
        self.limits = self._sorted(self._crossed(window.rings))
        self.stretches = self.limits.position[1::2] - self.limits.position[::2]
        #: The observed length of each scanline.
        self.length = sums(self.limits.line[::2], self.stretches, count)

    @cached_property
    def typical_length(self) -> float:
        """The length of the scanline through a random point of the window."""
        return float(self.length @ self.length / self.length.sum())

    def key(self, crossings: Crossings) -> Floats:
        """Lay the scanlines end to end, so far apart that no pair spans two of them."""
        return crossings.line * (4 * self.breadth) + crossings.position

    def xy(self, line: np.ndarray, position: Floats) -> Floats:
        along, axes = (line + 0.5) * self.step, zip(self.origin, *self.axes)
        return np.array([start + (along * a + position * b) for start, a, b in axes]).T

    def crossings(self, traces: Lines) -> Crossings:
        """Return the crossings in the window. A trace that doubles back counts once on a line."""
        found = self._crossed(traces)
        found = found[np.unique(found.trace * self.count + found.line, return_index=True)[1]]
        return self.observed(found)

    def observed(self, crossings: Crossings) -> Crossings:
        """Keep those that lie in the window, in order."""
        crossings = self._sorted(crossings[np.abs(crossings.position / self.breadth - 0.5) < 0.5])
        return crossings[self.stretch_of(crossings) & 1 == 1]

    def stretch_of(self, crossings: Crossings) -> Ints:
        """Count the limits before each crossing, which is odd inside the window."""
        own = replace(crossings, line=crossings.line % self.count)
        return self.key(self.limits).searchsorted(self.key(own))

    def pair_measure(self, lags: Floats) -> Floats:
        """For each scanline and each bin of `lags`, measure the pairs of places that it observes.

        Limits d apart add or take away (d - h)² / 2 of the pairs that are further apart than h.
        """
        first, second = pairs_within(self.limits.line)
        apart = self.limits.position[second] - self.limits.position[first]
        sign = np.where((second - first) % 2, 1.0, -1.0)
        cell = lags.searchsorted(apart, "right") - 1
        cell += len(lags) * self.limits.line.take(first)
        zeroth, linear, square = (
            sums(cell, sign * apart**power, self.count * len(lags))
            .reshape(self.count, -1)[:, ::-1]
            .cumsum(axis=1)[:, ::-1]
            for power in range(3)
        )
        return np.maximum(-np.diff(square - 2 * lags * linear + lags**2 * zeroth, axis=1) / 2, 0)

    def _sorted(self, crossings: Crossings) -> Crossings:
        return crossings[ascending(self.key(crossings))]

    def _crossed(self, lines: Lines) -> Crossings:
        along, across = ((lines.xy - self.origin) @ self.axes.T).T
        along, vertex = along / self.step - 0.5, lines.segment_vertex
        level = np.ceil(along).clip(0, self.count).astype(np.intp)
        segment, line = expand(
            np.minimum(level[vertex], level[vertex + 1]), np.abs(level[vertex + 1] - level[vertex])
        )
        a, b = vertex[segment], vertex[segment] + 1
        share = (line - along[a]) / (along[b] - along[a])
        position = across[a] + share * (across[b] - across[a])
        return Crossings(line, position, lines.segment_line[segment])

"""A sweep cut into cells: groups of scanlines along the strike, by stretches across it."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, sums
from ..geometry.surface import Surface
from .sweep import Crossings, Sweep


class Cells:
    """Cells of about `along` by `across`. Arrays have a row for each group of scanlines."""

    def __init__(self, sweep: Sweep, along: float, across: float, most: int = 2**20) -> None:
        columns = int(np.clip(sweep.breadth / across, 1, most // 8))
        rows = max(min(sweep.run / along, most / columns), 1)
        #: The row of each scanline.
        self.row = np.arange(sweep.count) // (lines := int(np.ceil(sweep.count / rows)))
        self.shape = (int(self.row[-1]) + 1, columns)
        self.sides = np.array([lines * sweep.step, sweep.breadth / columns])
        #: The observed length of scanline in each cell.
        self.seen = self._observed(sweep.limits, np.ones(len(sweep.limits))).clip(0)
        self.seen[self.seen < 1e-6 * self.sides[1]] = 0
        self._used = np.nonzero(self.seen)
        line = self._observed(sweep.limits, sweep.limits.line)[self._used] / self.seen[self._used]
        self._middles = sweep.xy(line, (self._used[1] + 0.5) * self.sides[1])

    def _observed(self, limits: Crossings, weight: np.ndarray) -> Floats:
        """Add up the scanlines' weights in each cell: the running sum of a step at each limit."""
        (rows, columns), place = self.shape, limits.position / self.sides[1]
        step = np.resize([1.0, -1.0], len(place)) * weight * self.sides[1]
        column = np.minimum(place.astype(np.intp), columns - 1)
        cell, size = self.row[limits.line] * (columns + 1) + column, rows * (columns + 1)
        steps = sums(cell, step * (column + 1 - place), size)
        steps += sums(cell + 1, step * (place - column), size)
        return steps.reshape(rows, -1).cumsum(axis=1)[:, :-1]

    def expected(self, surface: Surface) -> Floats:
        """Return the number of crossings that a surface of their intensity gives."""
        intensity = surface.at(self._middles)
        expected = np.zeros((*intensity.shape[:-1], *self.shape))
        expected[..., self._used[0], self._used[1]] = self.seen[self._used] * intensity
        return expected

    def counts(self, crossings: Crossings) -> Floats:
        column = (crossings.position / self.sides[1]).astype(np.intp).clip(0, self.shape[1] - 1)
        cell = self.row[crossings.line] * self.shape[1] + column
        return sums(cell, np.ones(len(cell)), self.seen.size).reshape(self.shape)

    def mean_by_row(self, expected: Floats) -> Floats:
        """Return the mean intensity along the scanlines of each row."""
        return np.maximum(expected.sum(axis=-1), 1e-150) / np.maximum(self.seen.sum(axis=1), 1e-150)

"""A sweep cut into cells: groups of scanlines along the strike, by stretches across it."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, sums
from ..geometry.surface import Surface
from .sweep import Crossings, Sweep

_MOST_CELLS = 2**20


class Cells:
    """Cells of about `along` by `across`. Arrays have a row for each group of scanlines."""

    def __init__(self, sweep: Sweep, along: float, across: float) -> None:
        columns = int(np.clip(sweep.breadth / across, 1, _MOST_CELLS // 32))
        rows = max(min(sweep.run / along, _MOST_CELLS / columns), 1)
        #: The row of each scanline.
        self.row = np.arange(sweep.count) // (lines := int(np.ceil(sweep.count / rows)))
        self.shape = (int(self.row[-1]) + 1, columns)
        self.sides = np.array([lines * sweep.step, sweep.breadth / columns])
        middles = (np.indices(self.shape).reshape(2, -1).T + 0.5) * self.sides
        self._middles = sweep.origin + middles @ sweep.axes

        # What the scanlines observe is the running sum of a step at each of their limits.
        place = sweep.limits.position / self.sides[1]
        sign = np.resize([1.0, -1.0], len(place))
        column = np.minimum(place.astype(np.intp), columns - 1)
        cell, size = (
            self.row[sweep.limits.line] * (columns + 1) + column,
            len(middles) + self.shape[0],
        )
        steps = sums(cell, sign * (column + 1 - place), size)
        steps += sums(cell + 1, sign * (place - column), size)
        #: The observed length of scanline in each cell.
        self.seen = steps.reshape(self.shape[0], -1).cumsum(axis=1)[:, :-1].round(9).clip(0)
        self.seen *= self.sides[1]

    def expected(self, surface: Surface) -> Floats:
        """Return the number of crossings that a surface of their intensity gives."""
        return self.seen * surface.at(self._middles).reshape(self.shape)

    def counts(self, crossings: Crossings) -> Floats:
        column = (crossings.position / self.sides[1]).astype(np.intp).clip(0, self.shape[1] - 1)
        cell = self.row[crossings.line] * self.shape[1] + column
        return sums(cell, np.ones(len(cell)), self.seen.size).reshape(self.shape)

    def mean_by_row(self, expected: Floats) -> Floats:
        """Return the mean intensity along the scanlines of each row."""
        return np.maximum(expected.sum(axis=1), 1e-150) / np.maximum(self.seen.sum(axis=1), 1e-150)

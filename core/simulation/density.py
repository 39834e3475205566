"""A box, in the plane or in space, with a prior density of fracture centres on a grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError


@dataclass(frozen=True, eq=False)
class Density:
    """Only ratios of the values matter. Make one with `over`."""

    low: Floats
    high: Floats
    #: With an axis for each of x, y and, in space, z.
    values: Floats

    @classmethod
    def over(cls, low: ArrayLike, high: ArrayLike, values: ArrayLike | None = None) -> Density:
        """Take the box's two corners. Without values it is uniform; NaN means no fractures."""
        low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
        if not ((high > low) & np.isfinite(high - low)).all():
            raise FracPatternError("The box has no volume: each upper limit must exceed the lower.")
        grid = np.ones([1] * len(low)) if values is None else np.asarray(values, dtype=float)
        grid = np.where(np.isnan(grid), 0, grid)
        if grid.ndim != len(low) or not (grid.min() >= 0 and 0 < grid.sum() < np.inf):
            raise FracPatternError(
                "A density cannot be negative, and must be above zero somewhere in the area."
            )
        return cls(low, high, grid / grid.mean())

    @property
    def volume(self) -> float:
        return float(np.prod(self.high - self.low))

    @property
    def step(self) -> Floats:
        return (self.high - self.low) / self.values.shape

    def cell_of(self, points: Floats) -> Ints:
        """Return the indices of each point's cell, or of the nearest."""
        return np.clip((points - self.low) / self.step, 0, np.array(self.values.shape) - 1).astype(
            np.intp
        )

    def at(self, points: Floats) -> Floats:
        return self.values[tuple(self.cell_of(points).T)]

    def refined(self, cells: int) -> Density:
        """Return the same density on about so many near-cubic cells, or on its own if finer."""
        size, values = (self.volume / cells) ** (1 / len(self.low)), self.values
        for axis in np.argsort(self.step, kind="stable"):
            parts = np.clip(round(self.step[axis] / size), 1, max(2 * cells // values.size, 1))
            values = values.repeat(parts, axis)
        return Density(self.low, self.high, values)

    def draw(self, cumulative: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
        """Draw points, and their cells, given the running sum of some weight over the cells."""
        cell = cumulative.searchsorted(rng.random(count) * cumulative[-1], "right")
        index = np.column_stack(np.unravel_index(cell, self.values.shape))
        return self.low + (index + rng.random(index.shape)) * self.step, cell

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        return self.draw(np.cumsum(self.values), count, rng)[0]

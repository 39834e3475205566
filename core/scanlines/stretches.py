"""The stretches of a line that were observed, and lengths along them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Stretches:
    """Disjoint, ascending intervals of a line."""

    start: Floats
    end: Floats

    @classmethod
    def between(cls, start: float, end: float, gaps: ArrayLike = ()) -> Stretches:
        """Return what is left from `start` to `end` without the gaps, which may overlap."""
        low, high = np.sort(np.reshape(np.array(gaps, dtype=float), (-1, 2)), axis=1).T
        low, high = low[high > low], high[high > low]
        order = np.argsort(low)
        opens = np.maximum.accumulate(np.append(start, high[order]))
        closes = np.minimum(np.append(low[order], end), end)
        return cls(opens[closes > opens], closes[closes > opens])

    @cached_property
    def _before(self) -> Floats:
        return np.append(0, np.cumsum(self.end - self.start))

    @property
    def length(self) -> float:
        return float(self._before[-1])

    @property
    def gaps(self) -> Floats:
        return np.column_stack([self.end[:-1], self.start[1:]])

    def index(self, x: Floats) -> Ints:
        """Return the last stretch that starts at or before x, or the first."""
        return np.maximum(self.start.searchsorted(x, "right") - 1, 0)

    def contains(self, x: Floats) -> np.ndarray:
        return (x >= self.start[0]) & (x <= self.end[self.index(x)])

    def length_before(self, x: Floats) -> Floats:
        return np.interp(x, self._corners, self._before.repeat(2)[1:-1])

    @cached_property
    def _corners(self) -> Floats:
        return np.column_stack([self.start, self.end]).ravel()

    def length_within(self, x: Floats, h: Floats) -> Floats:
        """Return the length within each h (columns) of each x (rows)."""
        x = x[:, None]
        if len(self.start) == 1:
            return np.minimum(h, x - self.start) + np.minimum(h, self.end - x)
        return self.length_before(x + h) - self.length_before(x - h)

    def at_length(self, length: Floats) -> Floats:
        """Return the position that has so much of the stretches before it."""
        stretch = np.searchsorted(self._before[1:-1], length, "right")
        return np.minimum(self.start[stretch] + length - self._before[stretch], self.end[stretch])

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw independent, uniform positions, in ascending order."""
        return self.at_length(np.sort(rng.random(count)) * self.length)

    def share_of_pairs(self, h: Floats) -> Floats:
        """Return the probability that two random positions lie within h of each other."""
        corners, levels = self._corners, self._before.repeat(2)[1:-1]
        areas = np.append(0, np.cumsum(np.diff(corners) * (levels[:-1] + levels[1:]) / 2))

        def integral(x: Floats) -> Floats:
            """Integrate `length_before` up to x."""
            k = np.maximum(corners.searchsorted(x, "right") - 1, 0)
            return areas[k] + (x - corners[k]) * (levels[k] + self.length_before(x)) / 2

        a, b = self.start[:, None], self.end[:, None]
        total = integral(b + h) - integral(a + h) - integral(b - h) + integral(a - h)
        return total.sum(axis=0) / self.length**2

"""The ground that realisations grow on, prepared once for all of them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Bools, Floats, limited
from ..base.randomness import generator
from ..geometry.window import Window
from .grids import Crowding
from .parts import Family
from .plane import Points, as_points, as_rows

#: In units of 1 / P21: the cells in which crowding is measured, and those of the window's raster.
CROWDING_SCALES, _PIXEL = (1.0, 4.0), 0.25
_MOST_PIXELS, _PROBES = 8_000_000, 600


class Site:
    """A raster answers for the window where it can, being many times quicker than the polygon."""

    def __init__(self, window: Window, families: Sequence[Family], p21: float) -> None:
        self.window, self.families, self.p21 = window, families, p21
        #: The cells in which segments are looked up. Short, sparse traces need small ones.
        self.cell = min(
            1 / p21, 3 / np.sqrt(sum(1 / (one.spacing * one.length) for one in families))
        )
        self._pixel = min(_PIXEL / p21, np.sqrt(window.area) / 150)
        # A rim of empty pixels takes every point beyond.
        self._corner = complex(*window.low) - self._pixel * (1 + 1j)
        self._shape = ((window.high - window.low) / self._pixel).astype(np.intp) + 3
        self._inside = None
        rng = generator(0)
        if np.prod(self._shape, dtype=float) <= _MOST_PIXELS:
            x, y = (np.arange(count) + 0.5 for count in self._shape)
            centres = self._corner + self._pixel * np.add.outer(x, 1j * y).ravel()
            self._inside = window.locator.contains(as_rows(centres))
            self._centres = centres[self._inside]
        #: Random points all over the window, and a few of them.
        self.spread = self.sample(int(np.clip(10 * window.area * p21**2, 20_000, 4e6)), rng)
        self.probes = self.spread[:_PROBES]
        #: By family, as `traits.rim_shares` finds them. They are the same in every realisation.
        self.rim_shares: dict[int, Floats] = {}
        self.crowdings = [Crowding(window, scale / p21, self.spread) for scale in CROWDING_SCALES]

    def contains(self, points: Points) -> Bools:
        if self._inside is None:
            return self.window.locator.contains(as_rows(points)).reshape(points.shape)
        local, (columns, rows) = (points - self._corner) * (1 / self._pixel), self._shape
        column = limited(local.real, 0, columns - 1).astype(np.intp)
        return self._inside.take(column * rows + limited(local.imag, 0, rows - 1).astype(np.intp))

    def sample(self, count: int, rng: np.random.Generator) -> Points:
        if self._inside is None or not len(self._centres):
            return as_points(self.window.sample(count, rng))
        within = as_points(rng.random((count, 2)) - 0.5) * self._pixel
        return self._centres.take(rng.integers(len(self._centres), size=count)) + within

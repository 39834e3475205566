"""Square pixels over a window, for smoothing, distances and outlines."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from shapely.affinity import affine_transform
from shapely.geometry import box
from shapely.ops import unary_union

from ..base.arrays import Bools, Floats, Ints, in_blocks, limited, sums
from .window import Window

#: A window that fills little of its bounding box gets coarser pixels, rather than more than this.
_MOST_PIXELS = 2**21


class Raster:
    """Pixels of about this `side`. Arrays over them are indexed by x, then y."""

    def __init__(self, window: Window, side: float) -> None:
        span = window.high - window.low
        self.window = window
        self.side = max(side, float(np.sqrt(span.prod() / _MOST_PIXELS)))
        counts = np.maximum(np.ceil(span / self.side - 1e-9), 1).astype(np.intp)
        self.shape = (int(counts[0]), int(counts[1]))
        self.low = (window.low + window.high - counts * self.side) / 2

    @cached_property
    def centres(self) -> Floats:
        """A row for each pixel, in the order of `pixel_of`."""
        x, y = (low + (np.arange(n) + 0.5) * self.side for low, n in zip(self.low, self.shape))
        return np.array([np.repeat(x, len(y)), np.tile(y, len(x))]).T

    @cached_property
    def inside(self) -> Bools:
        """Whether each pixel's centre lies in the window."""
        centres, contains = self.centres, self.window.locator.contains
        found = in_blocks(len(centres), lambda some: contains(centres[some]), dtype=bool)
        return found.reshape(self.shape)

    @cached_property
    def area(self) -> Floats:
        """The area of each pixel that lies in the window, to a sixteenth."""
        locator, share = self.window.locator, self.inside.ravel().astype(float)
        cut = locator.may_touch_boundary(self.centres, self.centres, self.side / 2)
        steps = (np.indices((4, 4)).reshape(2, -1).T - 1.5) * self.side / 4
        hits = locator.contains((self.centres[cut][:, None] + steps).reshape(-1, 2))
        share[cut] = hits.reshape(-1, len(steps)).mean(axis=1)
        return share.reshape(self.shape) * self.side**2

    def pixel_of(self, xy: Floats) -> Ints:
        """Return each point's place in a flattened array. Points beyond take the nearest pixel."""
        column, row = (
            limited((xy[:, axis] - self.low[axis]) / self.side, 0, count - 1).astype(np.intp)
            for axis, count in enumerate(self.shape)
        )
        return column * self.shape[1] + row

    def totals(self, xy: Floats, weights: Floats) -> Floats:
        return sums(self.pixel_of(xy), weights, self.shape[0] * self.shape[1]).reshape(self.shape)

    def outline(self, chosen: Bools) -> Any:
        """Return the part of the window that some pixels cover, without their staircases."""
        shape = affine_transform(outline_of(chosen), [self.side, 0, 0, self.side, *self.low])
        return shape.buffer(0).intersection(self.window.polygon)


def outline_of(chosen: Bools) -> Any:
    """Return a rounded polygon about the chosen cells of an array, in units of its indices."""
    # Cells on the rim of the array run on beyond it, so that rounding takes nothing off there.
    padded = np.pad(np.pad(chosen, 3, "edge").astype(np.int8), ((0, 0), (1, 1)))
    column, edge = np.nonzero(np.diff(padded, axis=1))
    runs = zip(column[::2].tolist(), edge[::2].tolist(), edge[1::2].tolist())
    shape = unary_union([box(x - 3, low - 3, x - 2, high - 3) for x, low, high in runs])
    return shape.buffer(0.95, 2).buffer(-1.4, 2).buffer(0.45, 2).simplify(0.5)

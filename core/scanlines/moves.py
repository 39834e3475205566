"""Keep K up to date while fractures move one at a time."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from .k import local_terms
from .scanline import Scanline


class MovingK:
    """A pair adds the edge weights of both its fractures. So what one fracture adds follows from
    its count of neighbours, and from a running sum of their weights.
    """

    def __init__(self, line: Scanline, h: Floats) -> None:
        self.positions = line.positions.copy()
        self._observed, self._h, self._reach = line.observed, h, h + line.noise
        self._scale = line.length / (len(line) * (len(line) - 1))
        self._columns = np.arange(len(h))
        self._weights_before = np.zeros((len(line) + 1, len(h)))
        np.cumsum(self._weights(self.positions), axis=0, out=self._weights_before[1:])
        self.k: Floats = local_terms(line, h).mean(axis=0)

    def _weights(self, x: Floats) -> Floats:
        return 2 * self._h / self._observed.length_within(x, self._h)

    def changes(self, old: Floats, new: Floats) -> Floats:
        """Return what each move alone (rows) would add to K at each scale."""
        both = np.concatenate([old, new])
        weight, x = self._weights(both), both[:, None]
        first = self.positions.searchsorted(x - self._reach, "left")
        stop = self.positions.searchsorted(x + self._reach, "right")
        before, width = self._weights_before.ravel(), len(self._h)
        adds = weight * (stop - first)
        adds += before.take(stop * width + self._columns) - before.take(
            first * width + self._columns
        )
        count = len(old)
        # Neither place pairs with the moving fracture itself.
        with_itself = (np.abs(new - old)[:, None] <= self._reach) * (
            weight[:count] + weight[count:]
        )
        return self._scale * (adds[count:] - with_itself - adds[:count] + 2 * weight[:count])

    def move(self, old: float, new: float, change: Floats) -> None:
        x, before = self.positions, self._weights_before
        source, target = x.searchsorted([old, new]).tolist()
        lost, gained = self._weights(np.array([old, new]))
        if target > source:
            target -= 1
            x[source:target] = x[source + 1 : target + 1]
            before[source + 1 : target + 1] = before[source + 2 : target + 2] - lost
            before[target + 1 :] += gained - lost
        else:
            x[target + 1 : source + 1] = x[target:source]
            before[target + 1 : source + 1] = before[target:source] + gained
            before[source + 1 :] += gained - lost
        x[target] = new
        self.k = self.k + change

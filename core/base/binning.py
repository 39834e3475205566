"""Find the bins of many values through a table, which is several times faster than a search."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints

_CELLS = 2**14


class Bins:
    """Bin k holds the values above k of the ascending `edges`, which lie from 0 to `top`."""

    def __init__(self, edges: Floats, top: float) -> None:
        self._edges, self._scale = edges, _CELLS / top
        position = edges * self._scale
        self._bin = np.cumsum(np.bincount(position.astype(np.intp) + 1, minlength=_CELLS + 3))
        self._bin[0] = -1  # for directions, whose start is also their end
        for slack in (-1e-6, 1e-6):
            self._bin[(position + slack).astype(np.intp)] = -1

    def guess(self, values: Floats) -> Ints:
        """Return each value's bin, or -1 where it is too near an edge for the table to say."""
        return self._bin.take((values * self._scale).astype(np.intp), mode="clip")

    def __call__(self, values: Floats) -> Ints:
        found = self.guess(values)
        unsure = np.flatnonzero(found < 0)
        found[unsure] = self._edges.searchsorted(values[unsure])
        return found

"""The pair correlation of a set's lines across their strike, net of its trend."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.arrays import Floats, Ints
from ..base.binning import Bins
from ..geometry.surface import Smoother, Surface
from .cells import Cells
from .moved_traces import MovedTraces
from .sweep import Crossings, Sweep

_MOST_CELLS, _VALUES_AT_ONCE = 2**14, 2**18
#: Crossings with no further neighbour in reach are set aside after every so many.
_STEPS = 3


class LinePairs:
    """Counts the pairs of crossings by lag, and what the local intensity would give.

    Weighting each pair by its intensities instead would let a few traces on sparse ground decide.
    """

    def __init__(self, sweep: Sweep, smoother: Smoother, spacing: float, reach: float) -> None:
        self.sweep, self._smoother = sweep, smoother
        #: The edges of the bins, which are fine near zero.
        self.lags = _lags(spacing, reach)
        self._bins = Bins(self.lags[1:], reach)
        self._measure = sweep.pair_measure(self.lags)
        self._measure /= np.maximum(sweep.length, 1e-9 * reach)[:, None] ** 2
        self._cells = cells = Cells(sweep, smoother.scale / 4, smoother.scale / 8, _MOST_CELLS)
        limits = np.flatnonzero(np.diff(cells.row, prepend=-1, append=-1)).tolist()
        self._rows = list(map(slice, limits, limits[1:]))
        self._steps = (self.lags[1:] + self.lags[:-1]) / 2 / cells.sides[1]
        self._overlap = self._products(cells.seen)

    def surface(self, crossings: Crossings) -> Surface:
        xy = self.sweep.xy(crossings.line, crossings.position)
        return self._smoother(xy, np.full(len(xy), self.sweep.step))

    def null_model(self, crossings: Crossings) -> MovedTraces:
        return MovedTraces(self.sweep, self._cells, crossings, self.surface(crossings))

    def __call__(self, crossings: Crossings) -> Floats:
        """Return the pairs found in each bin, and below them those expected."""
        return self.of_sweeps(crossings, 1)[0]

    def sweeps_at_once(self, crossings: Crossings) -> int:
        """Return how many sweeps like this one to give `of_sweeps`."""
        values = max(len(crossings), self._smoother.raster.area.size, self._cells.seen.size)
        return int(np.clip(_VALUES_AT_ONCE // values, 1, 50))

    def of_sweeps(self, crossings: Crossings, sweeps: int) -> Floats:
        """Do the same for several sweeps, whose scanlines are numbered on from one to the next."""
        sweep, cells = self.sweep, self._cells
        number, line = np.divmod(crossings.line, sweep.count)
        found = self._found(sweep.key(crossings), number, sweeps)
        # Given the number of crossings on each scanline, so that change along strike plays no part.
        count = np.bincount(crossings.line, minlength=sweeps * sweep.count).reshape(sweeps, -1)
        pairs = count * (count - 1.0)
        even = np.stack([pairs[:, row] @ self._measure[row] for row in self._rows], axis=1)
        xy = sweep.xy(line, crossings.position)
        expected = cells.expected(self._smoother.of_groups(xy, number, sweeps, sweep.step))
        uneven = self._products(expected / cells.mean_by_row(expected)[..., None])
        is_seen = self._overlap > 1e-9 * self._overlap.max()
        factor = np.divide(uneven, self._overlap, out=np.ones_like(uneven), where=is_seen)
        return np.stack([found, (even * factor).sum(axis=1)], axis=1)

    def _found(self, key: Floats, number: Ints, sweeps: int) -> Floats:
        """Pair each crossing with the next, then with the one after that, while any are near."""
        size, step, reach = len(self.lags), 1, self.lags[-1]
        found, first = np.zeros(sweeps * size), np.arange(len(key))
        start, first_bin, key = key, size * number, np.append(key, np.full(_STEPS, np.inf))
        while len(first):
            for _ in range(_STEPS):
                lag = np.minimum(key[step:].take(first) - start, 1.01 * reach)
                found += np.bincount(first_bin + self._bins(lag), minlength=len(found))
                step += 1
            near = np.flatnonzero(lag < reach)
            first, start, first_bin = first.take(near), start.take(near), first_bin.take(near)
        return found.reshape(sweeps, size)[:, :-1]

    def _products(self, values: Floats) -> Floats:
        """Sum, in each row, the products of the cells that lie each lag apart."""
        whole, part = self._steps.astype(np.intp), self._steps % 1
        padded = np.pad(values, [*[(0, 0)] * (values.ndim - 1), (0, whole[-1] + 1)])
        shifted = sliding_window_view(padded, values.shape[-1], axis=-1)
        products = np.einsum("...kc,...c->...k", shifted, values)
        return (1 - part) * products[..., whole] + part * products[..., whole + 1]


def _lags(spacing: float, reach: float) -> Floats:
    widest, edges = reach / 100, [0.0]
    while edges[-1] < reach - 1.5 * widest:
        edges.append(edges[-1] + min(max(0.08 * edges[-1], spacing / 100), widest))
    return np.array([*edges, reach])

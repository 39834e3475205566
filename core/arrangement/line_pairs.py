"""The pair correlation of a set's lines across their strike, net of its trend."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, expand
from ..base.binning import Bins
from ..geometry.surface import Smoother, Surface
from .cells import Cells
from .moved_traces import MovedTraces
from .sweep import Crossings, Sweep

_MOST_CELLS = 2**14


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
        self._row_starts = np.flatnonzero(np.diff(cells.row, prepend=-1))
        self._steps = (self.lags[1:] + self.lags[:-1]) / 2 / cells.sides[1]
        self._overlap = self._products(cells.seen)

    def surface(self, crossings: Crossings) -> Surface:
        xy = self.sweep.xy(crossings.line, crossings.position)
        return self._smoother(xy, np.full(len(xy), self.sweep.step))

    def null_model(self, crossings: Crossings) -> MovedTraces:
        return MovedTraces(self.sweep, self._cells, crossings, self.surface(crossings))

    def __call__(self, crossings: Crossings) -> Floats:
        """Return the pairs found in each bin, and below them those expected."""
        key, bins = self.sweep.key(crossings), len(self.lags) - 1
        index = np.arange(1, len(key) + 1)
        first, second = expand(index, key.searchsorted(key + self.lags[-1]).clip(index) - index)
        found = np.bincount(self._bins(key.take(second) - key.take(first)), minlength=bins)[:bins]
        # Given the number of crossings on each scanline, so that change along strike plays no part.
        count = np.bincount(crossings.line, minlength=self.sweep.count)
        even = np.add.reduceat((count * (count - 1.0))[:, None] * self._measure, self._row_starts)
        expected = self._cells.expected(self.surface(crossings))
        uneven = self._products(expected / self._cells.mean_by_row(expected)[:, None])
        is_seen = self._overlap > 1e-9 * self._overlap.max()
        factor = np.divide(uneven, self._overlap, out=np.ones_like(uneven), where=is_seen)
        return np.array([found, (even * factor).sum(axis=0)])

    def _products(self, values: Floats) -> Floats:
        """Sum, in each row, the products of the cells that lie each lag apart."""
        size = 2 * (values.shape[1] + int(self._steps[-1]) + 1)
        products = np.fft.irfft(np.abs(np.fft.rfft(values, size)) ** 2, size)
        whole, part = self._steps.astype(np.intp), self._steps % 1
        return (1 - part) * products[:, whole] + part * products[:, whole + 1]


def _lags(spacing: float, reach: float) -> Floats:
    widest, edges = reach / 100, [0.0]
    while edges[-1] < reach - 1.5 * widest:
        edges.append(edges[-1] + min(max(0.08 * edges[-1], spacing / 100), widest))
    return np.array([*edges, reach])

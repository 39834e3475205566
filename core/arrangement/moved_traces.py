"""The null model of a set: whole traces moved across the strike, by its own intensity surface."""

from __future__ import annotations

import numpy as np

from ..base.arrays import expand, run_ends, run_starts
from ..geometry.surface import Surface
from .cells import Cells
from .sweep import Crossings, Sweep

#: A trace in a sliver of the window, or on nearly empty ground, is tried at most so often.
_MOST_COPIES = 100


class MovedTraces:
    """Each trace keeps its shape and its place along the strike.

    Copies are drawn wherever they could be seen, and are cut by the window, so that the boundary is
    no emptier than the middle.
    """

    def __init__(self, sweep: Sweep, cells: Cells, crossings: Crossings, surface: Surface) -> None:
        self._sweep, self._surface = sweep, surface
        by_trace = crossings[np.lexsort((crossings.line, crossings.trace))]
        opens = run_starts(by_trace.trace)
        self._first, owner = np.flatnonzero(opens), np.cumsum(opens) - 1
        self._counts = np.bincount(owner)
        anchor = by_trace[self._first + self._counts // 2]
        self._line, self._anchor_line = by_trace.line, anchor.line
        self._offset = by_trace.position - anchor.position[owner]

        limits, ends = sweep.limits, np.zeros((2, sweep.count))
        for side, at in enumerate((run_starts(limits.line), run_ends(run_starts(limits.line)))):
            ends[side, limits.line[at]] = limits.position[at]
        self._low = np.minimum.reduceat(ends[0, self._line] - self._offset, self._first)
        self._span = np.maximum.reduceat(ends[1, self._line] - self._offset, self._first)
        self._span -= self._low

        # So many copies are tried that, on average, each crossing is seen once again.
        expected = cells.expected(surface)
        self._top = (expected / np.maximum(cells.seen, 1e-150)).max(axis=1)[cells.row[anchor.line]]
        due = (sweep.length * cells.mean_by_row(expected)[cells.row])[self._line]
        due = np.add.reduceat(due, self._first) / self._counts
        self._copies = np.minimum(self._span * self._top / due, _MOST_COPIES)

    def draw(self, rng: np.random.Generator) -> Crossings:
        copies = (self._copies + rng.random(len(self._copies))).astype(np.intp)
        trace = np.repeat(np.arange(len(copies)), copies)
        place = self._low[trace] + self._span[trace] * rng.random(len(trace))
        wanted = self._surface.at(self._sweep.xy(self._anchor_line[trace], place))
        keep = rng.random(len(trace)) * self._top[trace] < wanted
        copy, row = expand(self._first[trace[keep]], self._counts[trace[keep]])
        return self._sweep.observed(
            Crossings(self._line[row], place[keep][copy] + self._offset[row], copy)
        )

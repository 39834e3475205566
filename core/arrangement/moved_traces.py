"""The null model of a set: whole traces moved across the strike, by its own intensity surface."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import expand, offsets_of, owners, run_ends, run_starts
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

    def draw(self, rngs: Sequence[np.random.Generator]) -> Crossings:
        """Draw a sweep with each generator. Scanlines are numbered on from one to the next."""
        sweep, count = self._sweep, len(self._copies)
        copies = (self._copies + [rng.random(count) for rng in rngs]).astype(np.intp)
        share, chance = np.hstack([rng.random((2, own.sum())) for rng, own in zip(rngs, copies)])
        number, trace = np.divmod(owners(offsets_of(copies.ravel())), count)
        place = self._low.take(trace) + self._span.take(trace) * share
        wanted = self._surface.at(sweep.xy(self._anchor_line.take(trace), place))
        kept = np.flatnonzero(chance * self._top.take(trace) < wanted)
        trace, first_line = trace.take(kept), sweep.count * number.take(kept)
        copy, row = expand(self._first.take(trace), self._counts.take(trace))
        line = self._line.take(row) + first_line.take(copy)
        position = place.take(kept).take(copy) + self._offset.take(row)
        return sweep.observed(Crossings(line, position, copy))

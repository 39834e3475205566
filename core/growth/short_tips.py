"""Traces that were drawn to just short of a gap. They are cut by it like those that reach it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, offsets_of, run_starts
from ..geometry.lines import Lines
from ..geometry.window import Window
from ..network.network import Network
from .grids import SegmentGrid
from .plane import as_points, as_rows, unit

#: In units of 1 / P21: how far short of a gap a trace may have been drawn.
_FURTHEST = 0.75
#: Such tips must be so many times as common as free tips are elsewhere, and a few more.
_TIMES_CHANCE, _FEWEST = 2.5, 3


@dataclass(frozen=True, eq=False)
class ShortTips:
    network: Network
    #: Their places among the ends of the traces, and where each would meet the gap.
    ends: Ints
    edge: Floats

    @classmethod
    def find(cls, network: Network, gap: Window, whole: Window) -> ShortTips:
        """Find none unless free tips crowd at the edge. `whole` is the map with its gaps."""
        lines, window = network.traces.lines, network.window
        free = network.nodes.xy[network.nodes.kind == "I"]
        near = 2 * (network.tolerance + window.noise)
        ends = np.flatnonzero(cKDTree(free).query(lines.ends, distance_upper_bound=near)[0] < near)
        reach = min(_FURTHEST * window.area / lines.length.sum(), float(np.median(lines.length)))
        tip = as_points(lines.ends[ends])
        last = unit(tip - as_points(lines.beside_ends[ends]))
        # Between the last stroke, which may be a hook, and the chord of a trace that may bend.
        ray = reach * unit(last + unit(tip - as_points(lines.ends[ends ^ 1])))
        grid, rings = SegmentGrid(gap, max(reach, np.sqrt(gap.area) / 100)), gap.rings.segments
        grid.add(as_points(rings.start), as_points(rings.vector))
        hits = grid.hits(tip, ray)
        hits = hits.where(run_starts(hits.ray))
        hits = hits.where(np.argsort(hits.along_ray))
        shared = max(gap.polygon.length + window.polygon.length - whole.polygon.length, 0) / 2
        by_chance = len(free) / window.area * shared * reach * hits.along_ray / np.pi
        excess = np.append(0, np.arange(1, len(by_chance) + 1) - _TIMES_CHANCE * by_chance)
        hits = hits.where(np.arange(excess.argmax() if excess.max() >= _FEWEST else 0))
        return cls(network, ends[hits.ray], as_rows(tip[hits.ray] + hits.along_ray * ray[hits.ray]))

    @property
    def _tips(self) -> Floats:
        return self.network.traces.lines.ends[self.ends]

    @property
    def shortfall(self) -> Floats:
        return np.hypot(*(self.edge - self._tips).T)

    def extended(self) -> tuple[Network, Ints]:
        """Return the map with these traces drawn to the gap, and the trace that each one was."""
        network, lines = self.network, self.network.traces.lines
        if not len(self.ends):
            return network, np.arange(len(lines))
        order = np.argsort(self.ends)
        trace, is_last = np.divmod(self.ends[order], 2)
        xy = np.insert(lines.xy, lines.offsets[trace + is_last], self.edge[order], axis=0)
        offsets = offsets_of(lines.counts + np.bincount(trace, minlength=len(lines)))
        found = Network.from_lines(
            Lines(xy, offsets),
            network.window,
            tolerance=network.tolerance,
            sets=network.sets.labels,
        )
        return found, found.source

    def met_by(self, lines: Lines) -> Lines:
        """Draw the lines that carry these traces on back from the gap's edge to their tips."""
        if not (len(self.ends) and len(lines)):
            return lines
        miss, end = cKDTree(lines.ends).query(self.edge)
        some = miss <= self.network.tolerance + 10 * self.network.window.noise
        line, is_last = np.divmod(end[some], 2)
        xy = lines.xy.copy()
        xy[lines.offsets[line + is_last] - is_last] = self._tips[some]
        return Lines(xy, lines.offsets)

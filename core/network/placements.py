"""Random places for lines among those already placed, with what each would abut and cross."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, offsets_of, rows, run_starts, sums
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import cross, norm, unit
from ..geometry.window import Window
from .movables import ABUTS, CUT, FREE, Movables
from .obstacles import Obstacles

#: How far a last end may slide to reach a host or the boundary, as a share of the line's length.
_MOST_SLIDE = 0.25


class Places(NamedTuple):
    line: Ints
    #: Where the first end lies, and how far the last slides outwards.
    anchor: Floats
    slide: Floats
    #: How many placed lines it crosses.
    crossed: Ints
    #: For both ends: whether it should abut, but does not.
    is_loose: Bools

    def take(self, index: Ints | Bools) -> Places:
        return Places(*(rows(column, index) for column in self))


class Placer:
    """Offers places in a window, and keeps those that are taken."""

    def __init__(self, movables: Movables, window: Window) -> None:
        lines = movables.lines
        self._movables, self._window = movables, window
        self._shapes = lines.shifted(-lines.first)
        outward = lines.ends - lines.beside_ends
        self._last_length = norm(outward)[1::2]
        self._outward = unit(outward).reshape(-1, 2, 2)
        #: The vertices of the lines. One that is never placed stays where it was.
        self.xy = lines.xy.copy()
        #: The typical distance between lines.
        self.spacing = float(np.sqrt(window.area / len(lines)))
        self._obstacles = self._grid(window.rings.segments)
        self._edges = len(window.rings.segments)

    def _grid(self, segments: Segments) -> Obstacles:
        return Obstacles(segments, self._window.low, self._window.high, self.spacing)

    def lines_at(self, line: Ints, anchor: Floats, slide: Floats) -> Lines:
        lines = self._shapes.take(line).shifted(anchor)
        lines.xy[lines.offsets[1:] - 1] += slide[:, None] * rows(self._outward[:, 1], line)
        return lines

    def offer(self, line: Ints, rng: np.random.Generator) -> Places:
        """Try a random place for each line given. It may yield none, or several ways to end."""
        ends = rows(self._movables.ends, line)
        if len(self._obstacles.segments) == self._edges:
            ends[ends == ABUTS] = FREE
        tried, anchor, host = self._anchors(line, ends[:, 0], rng)
        line, ends = line[tried], rows(ends, tried)
        way, slide, crossed, abuts = self._endings(line, anchor, host, ends[:, 1])
        does = np.column_stack([ends[way, 0] == ABUTS, abuts])
        is_loose = (rows(self._movables.ends, line[way]) == ABUTS) & ~does
        return Places(line[way], rows(anchor, way), slide, crossed, is_loose)

    def _anchors(
        self, line: Ints, kind: Ints, rng: np.random.Generator
    ) -> tuple[Ints, Floats, Ints]:
        """Put a free end anywhere, and others where such a line would meet a host or the boundary.

        Return which tries are left, with their places and the segments that those lie on.
        """
        segments = self._obstacles.segments
        free, held = np.flatnonzero(kind == FREE), np.flatnonzero(kind != FREE)
        total, is_cut = np.cumsum(segments.length), kind[held] == CUT
        rim, share = total[self._edges - 1], rng.random(len(held))
        host = total.searchsorted(np.where(is_cut, share * rim, rim + share * (total[-1] - rim)))
        hosts = segments[host]
        facing = cross(rows(self._outward[:, 0], line[held]), hosts.vector) / hosts.length
        meets = rng.random(len(held)) < np.where(is_cut, facing, np.abs(facing))
        on_host = rows(hosts.at(rng.random(len(held))), meets)
        return (
            np.concatenate([held[meets], free]),
            np.vstack([on_host, self._window.sample(len(free), rng)]),
            np.concatenate([host[meets], np.full(len(free), -1)]),
        )

    def _endings(
        self, line: Ints, anchor: Floats, host: Ints, kind: Ints
    ) -> tuple[Ints, Floats, Ints, Bools]:
        """Return each way to end in the window: its try, slide and crossings, and if it abuts."""
        last = self._last_length[line]
        reach = np.where(kind == FREE, 0, _MOST_SLIDE * self._movables.lines.length[line])
        probes = self.lines_at(line, anchor, reach)
        segment, share, met = self._obstacles.crossed_by(probes.segments)
        probe = probes.segment_line[segment]
        is_anchor = (met == host[probe]) & (segment == probes.offsets[probe] - probe)
        segment, share, met, probe = (one[~is_anchor] for one in (segment, share, met, probe))
        is_edge = met < self._edges
        on_last = segment == probes.offsets[probe + 1] - probe - 2
        beyond = np.where(on_last, share * (last + reach)[probe] - last[probe], -np.inf)

        first_hit = offsets_of(np.bincount(probe, minlength=len(line)))[probe]
        edges_before = offsets_of(is_edge)
        stop = np.flatnonzero(
            (edges_before[:-1] == edges_before[first_hit])
            & (kind[probe] == np.where(is_edge, CUT, ABUTS))
            & (beyond >= -np.minimum(reach, 0.9 * last)[probe])
        )
        leaves = sums(probe, is_edge & (beyond <= 0), len(line)) > 0
        unslid = np.flatnonzero((kind != CUT) & ~leaves)
        crossed = np.bincount(probe[beyond <= 0], minlength=len(line))
        return (
            np.concatenate([probe[stop], unslid]),
            np.concatenate([beyond[stop], np.zeros(len(unslid))]),
            np.concatenate([stop - first_hit[stop], crossed[unslid]]),
            np.concatenate([~is_edge[stop], np.zeros(len(unslid), dtype=bool)]),
        )

    def crossings_among(self, places: Places) -> tuple[Ints, Ints]:
        """Return the pairs i < j of places whose lines would cross each other."""
        lines = self.lines_at(places.line, places.anchor, places.slide)
        i, _, j = self._grid(lines.segments).crossed_by(lines.segments)
        i, j = lines.segment_line[i], lines.segment_line[j]
        return i[i < j], j[i < j]

    def take(self, places: Places) -> None:
        lines = self.lines_at(places.line, places.anchor, places.slide)
        shift = self._shapes.offsets[places.line] - lines.offsets[:-1]
        self.xy[np.arange(len(lines.xy)) + shift[lines.vertex_line]] = lines.xy
        self._obstacles.add(lines.segments)

    def lengthen(self, line: Ints, end: Ints) -> None:
        """Run these ends, 0 or 1, on to the first line ahead, if one is near."""
        vertex = self._shapes.offsets[line + end] - end
        reach = np.maximum(self._movables.lines.length[line], self.spacing)
        start, ahead = rows(self.xy, vertex), reach[:, None] * self._outward[line, end]
        # Starting just ahead keeps a line from meeting itself.
        probes = Segments(start + 1e-4 * ahead, start + ahead)
        probe, share, met = self._obstacles.crossed_by(probes)
        first = run_starts(probe) & (met >= self._edges)
        self.xy[vertex[probe[first]]] = probes[probe[first]].at(share[first])

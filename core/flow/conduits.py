"""Branches as conduits between nodes, and the parts of them that lie in a window or in cells."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Bools, Floats, Ints, offsets_of, rows, run_ends, run_starts, sums
from ..geometry.clip import cut_at_boundary
from ..geometry.cutting import Fragments
from ..geometry.lines import Lines
from ..geometry.vectors import norm
from ..geometry.window import Window
from ..intensity.grids import Grid
from ..network.topology import Topology

#: As a share of the window's size. A shorter conduit resists as little, but spoils the solve.
_SHORTEST = 1e-8


@dataclass(frozen=True, eq=False)
class Conduits:
    lines: Lines
    #: For each: the nodes at its ends, and the branch that it is, or is a part of.
    ends: Ints
    branch: Ints
    #: For each node.
    xy: Floats
    on_boundary: Bools
    #: For each segment: the length that the fluid travels, the aperture in metres, and the
    #: transmissivity in m² times the map's unit.
    path: Floats
    aperture: Floats
    transmissivity: Floats
    shortest: float

    @classmethod
    def of(
        cls, topology: Topology, window: Window, aperture: Floats, transmissivity: Floats
    ) -> Conduits:
        lines, nodes = topology.lines, topology.nodes
        # Snapping moves the ends of a branch, so its drawn length is shared among its segments.
        drawn = lines.segments.length + window.noise
        length = np.maximum(topology.length, norm(lines.last - lines.first) + window.noise)
        scale = length / sums(lines.segment_line, drawn, len(lines))
        return cls(
            lines=lines,
            ends=topology.end_node,
            branch=np.arange(len(lines)),
            xy=nodes.xy,
            on_boundary=nodes.kind == "E",
            path=drawn * scale[lines.segment_line],
            aperture=aperture,
            transmissivity=transmissivity,
            shortest=_SHORTEST * float(np.sqrt(window.area)),
        )

    def __len__(self) -> int:
        return len(self.ends)

    def total(self, of_segments: Floats) -> Floats:
        return sums(self.lines.segment_line, of_segments, len(self))

    @cached_property
    def length(self) -> Floats:
        return self.total(self.path)

    @cached_property
    def conductance(self) -> Floats:
        """In m². The segments of a conduit resist in series."""
        resistance = self.total(self.path / self.transmissivity)
        return np.minimum(self.length / self.shortest, 1) / resistance

    def oda_sum(self) -> Floats:
        """Return the tensor, times the area, if every segment felt the whole gradient."""
        vector = self.lines.segments.vector
        weight = self.transmissivity * self.path / np.maximum((vector**2).sum(axis=1), 1e-300)
        return vector.T @ (weight[:, None] * vector)

    def sealed(self, is_sealed: Bools) -> Conduits:
        """Return the others."""
        kept, of_kept = np.flatnonzero(~is_sealed), ~is_sealed[self.lines.segment_line]
        return replace(
            self,
            lines=self.lines.take(kept),
            ends=rows(self.ends, kept),
            branch=self.branch[kept],
            path=self.path[of_kept],
            aperture=self.aperture[of_kept],
            transmissivity=self.transmissivity[of_kept],
        )

    def within(self, window: Window, tolerance: float) -> Conduits:
        """Return what lies in a part of the window."""
        with np.errstate(invalid="ignore", divide="ignore"):  # snapping can leave a null segment
            fragments, is_inside = cut_at_boundary(self.lines, window)
        touches = window.near_boundary(self.xy, tolerance)
        return self._parted(fragments, is_inside.astype(np.intp) - 1, touches)[0]

    def in_cells(self, grid: Grid) -> tuple[Conduits, Ints]:
        """Return conduits that end on the sides of the cells, and the cell of each."""
        fragments = grid.fragments(self.lines)
        middle = (fragments.segments.start + fragments.segments.end) / 2
        steps = (self.xy - grid.corner) / grid.size
        touches = (np.abs(steps - steps.round()) * grid.size <= grid.window.noise).any(axis=1)
        return self._parted(fragments, grid.cell_near(middle), touches)

    def _parted(self, fragments: Fragments, part: Ints, touches: Bools) -> tuple[Conduits, Ints]:
        """Join the fragments of each part, except -1. Each new end is a node on the boundary."""
        kept = np.flatnonzero(part >= 0)
        opens = run_starts(fragments.line, part)[kept]
        first, last = kept[opens], kept[run_ends(opens)]
        was_first = run_starts(fragments.line)
        is_old = np.column_stack([was_first[first], run_ends(was_first)[last]]).ravel()
        lines, parent = Lines.from_segments(fragments.segments[kept], opens), fragments.parent
        ends = rows(self.ends, fragments.line[first]).ravel()

        # A node that several parts share lies on their boundary.
        count, of_end = len(self.xy), np.repeat(part[first], 2)[is_old]
        of_node = np.zeros(count, dtype=np.intp)
        of_node[ends[is_old]] = of_end
        inner = np.bincount(ends[is_old][of_node[ends[is_old]] == of_end], minlength=count)
        is_open = touches | (inner < np.bincount(self.ends.ravel(), minlength=count))
        is_new = ~is_old
        ends[is_new] = count + np.arange(np.count_nonzero(is_new))
        is_used = np.bincount(ends, minlength=count) > 0
        on_boundary = np.append(self.on_boundary | is_open, np.ones(len(is_used) - count, bool))

        drawn = fragments.segments.length + 1e-300
        share = (drawn / sums(parent, drawn, 0)[parent])[kept]
        parted = replace(
            self,
            lines=lines,
            ends=offsets_of(is_used)[ends].reshape(-1, 2),
            branch=self.branch[fragments.line[first]],
            xy=rows(np.vstack([self.xy, rows(lines.ends, is_new)]), is_used),
            on_boundary=on_boundary[is_used],
            path=self.path[parent[kept]] * share,
            aperture=self.aperture[parent[kept]],
            transmissivity=self.transmissivity[parent[kept]],
        )
        return parted, part[first]

"""Permeable rock between the fractures: a lattice that exchanges fluid with them.

The fractures keep their own nodes, and leak to the lattice's bilinear pressure at their places.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..base.arrays import Bools, Floats, Ints, expand, offsets_of, rows, run_ends, run_starts
from ..geometry.inner_rectangle import Rectangle
from ..geometry.window import Window
from .conduits import Conduits

#: A window that fills little of its frame gets a coarser lattice, rather than more nodes than this.
_MOST_NODES = 4_000_000
#: A line source makes a kink that a cell cannot show. On average it stands a sixth of a step of
#: rock away from the interpolated pressure.
_LEAK = 6.0


def lattice_step(window: Window, frame: Rectangle, resolution: int) -> float:
    return float(max(np.sqrt(window.area) / resolution, np.sqrt(frame.area / _MOST_NODES)))


@dataclass(frozen=True, eq=False)
class Lattice:
    frame: Rectangle
    #: The steps along each axis. There is one node more.
    steps: Ints

    @classmethod
    def over(cls, frame: Rectangle, step: float) -> Lattice:
        return cls(frame, np.maximum((frame.sides / step).round(), 4).astype(np.intp))

    @property
    def step(self) -> Floats:
        return self.frame.sides / self.steps

    @cached_property
    def index(self) -> Ints:
        """Each node's place along both axes."""
        return np.indices((self.steps + 1).tolist(), dtype=np.intp).reshape(2, -1).T

    @cached_property
    def xy(self) -> Floats:
        return self.frame.placed(self.index * self.step)

    def inside(self, window: Window) -> Bools:
        """Mark the nodes that are clear of the boundary."""
        inside = window.locator.contains(self.xy)
        return inside & ~window.near_boundary(self.xy, self.step.min() / 4)

    def links(self, is_free: Bools) -> tuple[Ints, Floats]:
        """Return the neighbours of which one is free, and the width over the length of each."""
        ends, shape = [], []
        for axis, stride in enumerate((self.steps[1] + 1, 1)):
            start = np.flatnonzero(self.index[:, axis] < self.steps[axis])
            start = start[is_free[start] | is_free[start + stride]]
            is_outer = self.index[start, 1 - axis] % self.steps[1 - axis] == 0
            ends.append(np.column_stack([start, start + stride]))
            shape.append(np.where(is_outer, 0.5, 1) * self.step[1 - axis] / self.step[axis])
        return np.vstack(ends), np.concatenate(shape)

    def interpolation(self, xy: Floats) -> Any:
        """Return the sparse operator that takes values at the nodes to some points."""
        at = (self.frame.local(xy) / self.step).clip(0, self.steps)
        cell = np.minimum(at.astype(np.intp), self.steps - 1)
        (u, v), stride = (at - cell).T, self.steps[1] + 1
        weights = np.column_stack([(1 - u) * (1 - v), (1 - u) * v, u * (1 - v), u * v])
        nodes = (cell[:, :1] * stride + cell[:, 1:]) + np.array([0, 1, stride, stride + 1])
        starts = 4 * np.arange(len(xy) + 1)
        return csr_matrix((weights.ravel(), nodes.ravel(), starts), (len(xy), len(self.index)))

    def leak(self, length: Floats) -> Floats:
        """Return the conductance between lengths of fracture and rock of unit permeability."""
        return _LEAK * length / self.step.mean()


@dataclass(frozen=True, eq=False)
class Links:
    """Conduits in equal parts, no longer than a step. New nodes follow the conduits' own."""

    conduit: Ints
    ends: Ints
    inner_xy: Floats
    length: Floats
    conductance: Floats

    @classmethod
    def of(cls, conduits: Conduits, step: float) -> Links:
        lines, line = conduits.lines, conduits.lines.segment_line
        counts = np.ceil(conduits.length / step).astype(np.intp)
        conduit, number = expand(0 * counts, counts)
        opens = run_starts(conduit)
        # Along all the conduits in turn, each counts as one, in its length and in its resistance.
        along = np.append(0, np.cumsum(conduits.path / conduits.length[line]))
        resistance = conduits.path / conduits.transmissivity
        resisted = np.append(0, np.cumsum(resistance / conduits.total(resistance)[line]))
        starts = conduit + number / counts[conduit]
        share = np.diff(np.interp(np.append(starts, len(counts)), along, resisted))
        inner = starts[~opens]
        segment = along.searchsorted(inner) - 1
        fraction = (inner - along[segment]) / np.diff(along)[segment]
        node = len(conduits.xy) + offsets_of(~opens)
        ends = np.column_stack([node[:-1], node[1:]])
        ends[opens, 0], ends[run_ends(opens), 1] = conduits.ends.T
        return cls(
            conduit,
            ends,
            lines.segments[segment].at(fraction),
            rows(conduits.length / counts, conduit),
            conduits.conductance[conduit] / np.maximum(share, 1e-9),
        )

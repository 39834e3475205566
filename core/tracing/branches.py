"""Centre lines as a graph: branches with a vertex at every pixel, between numbered nodes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Bools, Floats, Ints, expand, offsets_of, rows, sums
from ..geometry.chains import Chains
from ..geometry.graphs import components
from ..geometry.lines import Lines


@dataclass(frozen=True, eq=False)
class Branches:
    """Branch k has the ends 2k and 2k + 1. Lengths are in pixels that are square on the ground."""

    lines: Lines
    #: The node at the start and at the end of each.
    nodes: Ints
    width: Floats
    evidence: Floats

    @classmethod
    def together(cls, parts: Sequence[Branches]) -> Branches:
        return cls(
            Lines.concatenated(one.lines for one in parts),
            np.vstack([np.empty((0, 2), np.intp), *(one.nodes for one in parts)]),
            np.concatenate([np.empty(0), *(one.width for one in parts)]),
            np.concatenate([np.empty(0), *(one.evidence for one in parts)]),
        )

    def __len__(self) -> int:
        return len(self.width)

    def __getitem__(self, some: Ints | Bools) -> Branches:
        some = np.arange(len(self))[some]
        return Branches(
            self.lines.take(some), self.nodes[some], self.width[some], self.evidence[some]
        )

    def in_order(self) -> Branches:
        """Number the nodes from zero, and sort the branches, so that no tiling shows."""
        nodes = np.unique(self.nodes.ravel(), return_inverse=True)[1].reshape(-1, 2)
        second = self.lines.beside_ends[::2]
        return replace(self, nodes=nodes)[np.lexsort((*second.T, *nodes.T[::-1]))]

    @property
    def end_node(self) -> Ints:
        return self.nodes.ravel()

    @property
    def node_count(self) -> int:
        return int(self.nodes.max(initial=-1)) + 1

    @cached_property
    def degree(self) -> Ints:
        """How many ends meet at each end of each branch."""
        return np.bincount(self.end_node)[self.nodes]

    @cached_property
    def node_width(self) -> Floats:
        """The width of the widest fracture at each node. A short branch is mostly junction."""
        length, width = self.lines.length.repeat(2), self.width.repeat(2)
        weight = sums(self.end_node, length, self.node_count)
        found = sums(self.end_node, length * width, self.node_count) / np.maximum(weight, 1e-9)
        long = length > 3 * width + 2
        np.maximum.at(found, self.end_node[long], width[long])
        return np.maximum(found, 1)

    def support(self, floor: float) -> Floats:
        """Sum the evidence. A wider line holds fewer independent looks, but must be deeper."""
        return (self.evidence - floor) * self.lines.length / (self.width / 2.5).clip(1, 2.5)

    def clusters(self) -> Ints:
        return components(self.node_count, *self.nodes.T)[self.nodes[:, 0]]

    def chained(self, chains: Chains) -> Branches:
        weight = np.maximum(self.lines.length[chains.piece], 1e-9)

        def mean(values: Floats) -> Floats:
            return sums(chains.chain, weight * values[chains.piece], 0) / sums(
                chains.chain, weight, 0
            )

        # The mean of the logarithms is little moved by the wide spots at junctions.
        width, nodes = np.exp(mean(np.log(self.width))), self.end_node[chains.outer_ends]
        return Branches(chains.joined(self.lines), nodes, width, mean(self.evidence))

    def ends_at(self, degree: int) -> Ints:
        """Return a row of ends for each node at which so many meet."""
        ends = np.flatnonzero(self.degree.ravel() == degree)
        return ends[np.argsort(self.end_node[ends], kind="stable")].reshape(-1, degree)

    def fused(self) -> Branches:
        """Join the branches that meet with no third."""
        first, second = self.ends_at(2).T
        return self.chained(Chains.link(len(self), first, second)) if len(first) else self

    def contracted(self, some: Bools) -> Branches:
        """Remove branches, and make one node of the two ends of each."""
        merged = components(self.node_count, *self.nodes[some].T)
        return replace(self, nodes=merged[self.nodes])[~some]

    def split(self, vertices: Ints) -> tuple[Branches, Ints]:
        """Cut the branches at vertices. Also return the node at each of these."""
        offsets, cuts = self.lines.offsets, np.unique(vertices)
        line = offsets.searchsorted(cuts, "right") - 1
        is_last = cuts == offsets[line + 1] - 1
        inner = (cuts > offsets[line]) & ~is_last
        node = np.where(
            inner, self.node_count + np.cumsum(inner) - 1, self.nodes[line, 1 * is_last]
        )
        starts, stops = (
            np.append(offsets[:-1], cuts[inner]),
            np.append(offsets[1:] - 1, cuts[inner]),
        )
        by_start, by_stop = np.argsort(starts), np.argsort(stops)
        counts = stops[by_stop] - starts[by_start] + 1
        parent = np.append(np.arange(len(self)), line[inner])[by_start]
        nodes = [np.append(self.nodes[:, k], node[inner]) for k in (0, 1)]
        pieces = Branches(
            Lines(rows(self.lines.xy, expand(starts[by_start], counts)[1]), offsets_of(counts)),
            np.column_stack([nodes[0][by_start], nodes[1][by_stop]]),
            self.width[parent],
            self.evidence[parent],
        )
        return pieces, node[cuts.searchsorted(vertices)]

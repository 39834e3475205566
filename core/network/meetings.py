"""Which trace runs on through a node, and which one abuts or crosses it there."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Ints, rows
from ..geometry.vectors import dot, unit
from .topology import Topology

#: Three traces that end together have no host if even the straightest two turn by more than this.
_SHARPEST_TURN = 35.0


class Meetings(NamedTuple):
    """A row for each node."""

    node: Ints
    #: The trace that abuts or crosses, and the one that runs on.
    other: Ints
    host: Ints
    has_host: Bools


def meetings(topology: Topology, degree: int) -> Meetings:
    """Take the nodes of degree 3 for abutments, and those of 4 for crossings."""
    nodes, lines = topology.nodes, topology.lines
    node, trace = topology.end_node.ravel(), topology.end_trace.ravel()
    is_inner = (nodes.degree == degree) & (nodes.kind != "E")
    ends = np.flatnonzero(is_inner[node])
    ends = ends[np.argsort(node[ends], kind="stable")].reshape(-1, degree)
    away = unit(lines.beside_ends - lines.ends)
    # Two ends of one trace run on. Where lines are split at nodes, the straightest two do.
    couples = np.array(list(combinations(range(degree), 2)))
    bends = [
        dot(rows(away, ends[:, a]), rows(away, ends[:, b]))
        - 3 * (trace[ends[:, a]] == trace[ends[:, b]])
        for a, b in couples
    ]
    best, every = np.argmin(bends, axis=0), np.arange(len(ends))
    others = np.array([min(set(range(degree)) - set(couple)) for couple in couples.tolist()])
    return Meetings(
        node[ends[:, 0]],
        trace[ends[every, others[best]]],
        trace[ends[every, couples[best, 0]]],
        np.min(bends, axis=0) < -np.cos(np.radians(_SHARPEST_TURN)),
    )

"""Which set abuts or crosses which, and the relative ages that this supports."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import bdtr, bdtrc

from ..base.arrays import Ints, rows
from ..geometry.vectors import dot, norm
from ..inference.p_values import LEVEL, holm
from .network import Network


@dataclass(frozen=True)
class Relation:
    first: str
    second: str
    crossings: int
    first_abuts: int
    second_abuts: int
    #: The share of those abutments that would be the first set's if age played no part.
    expected: float
    #: Two-sided, and adjusted for the number of pairs by Holm's method.
    p_value: float

    @property
    def younger(self) -> str | None:
        """The set that abuts at least twice as often as the other, and more than chance allows."""
        share = self.first_abuts / max(self.first_abuts + self.second_abuts, 1)
        # Sets that grew together also beat chance, if they differ in number, length or clustering.
        fewer, more = sorted((self.first_abuts, self.second_abuts))
        is_clear = more >= 2 * fewer and (share - 0.5) * (share - self.expected) > 0
        if not (self.p_value <= LEVEL and is_clear):
            return None
        return self.first if share > 0.5 else self.second


def set_relations(network: Network) -> list[Relation]:
    """Compare each pair of sets. The trace that abuts is taken to be the younger."""
    names, traces = network.sets.names, network.traces
    size = len(names) + 1
    abuts, crosses = (
        np.bincount(a % size * size + b % size, minlength=size * size).reshape(size, size)
        for a, b in (_meeting_sets(network, 3), _meeting_sets(network, 4))
    )
    # By chance, a set's tips land on another in proportion to their number and its length.
    member = traces.sets.index % size
    chance = np.outer(
        np.bincount(member, (~traces.censored_end).sum(axis=1), size),
        np.bincount(member, traces.length, size),
    )
    pairs = list(combinations(range(len(names)), 2))
    expected = [chance[a, b] / (chance[a, b] + chance[b, a] or np.nan) for a, b in pairs]
    p_values = [
        _two_sided(abuts[a, b], abuts[b, a], share) for (a, b), share in zip(pairs, expected)
    ]
    return [
        Relation(
            names[a],
            names[b],
            int(crosses[a, b] + crosses[b, a]),
            int(abuts[a, b]),
            int(abuts[b, a]),
            float(share),
            p,
        )
        for (a, b), share, p in zip(pairs, expected, holm(np.array(p_values)).tolist())
    ]


def _meeting_sets(network: Network, degree: int) -> tuple[Ints, Ints]:
    """For each node of a degree, return the set of the other trace, and of the one that runs on."""
    topology, lines = network.topology, network.branches.lines
    node, trace = topology.end_node.ravel(), topology.end_trace.ravel()
    is_inner = (network.nodes.degree == degree) & (network.nodes.kind != "E")
    ends = np.flatnonzero(is_inner[node])
    ends = ends[np.argsort(node[ends], kind="stable")].reshape(-1, degree)
    away = lines.beside_ends - lines.ends
    away /= np.maximum(norm(away), 1e-300)[:, None]
    # Two ends of one trace run on. Where lines are split at nodes, the straightest two do.
    couples = np.array(list(combinations(range(degree), 2)))
    bends = [
        dot(rows(away, ends[:, a]), rows(away, ends[:, b]))
        - 3 * (trace[ends[:, a]] == trace[ends[:, b]])
        for a, b in couples
    ]
    best, every = np.argmin(bends, axis=0), np.arange(len(ends))
    others = np.array([min(set(range(degree)) - set(couple)) for couple in couples.tolist()])
    member = network.sets.index[trace[ends]]
    return member[every, others[best]], member[every, couples[best, 0]]


def _two_sided(first: int, second: int, share: float) -> float:
    total = first + second
    if not total:
        return np.nan
    return float(
        np.minimum(2 * np.minimum(bdtr(first, total, share), bdtrc(first - 1, total, share)), 1)
    )

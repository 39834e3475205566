"""Which set abuts or crosses which, and the relative ages that this supports."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import bdtr, pdtrc

from ..inference.p_values import LEVEL, holm
from .meetings import meetings
from .network import Network

LEAST_DOMINANCE = 2


@dataclass(frozen=True)
class Relation:
    first: str
    second: str
    crossings: int
    first_abuts: int
    second_abuts: int
    #: The share of those abutments that would be the first set's if tips only landed by accident.
    expected: float
    #: That either set is as likely to stop at the other. Two-sided, and adjusted for the number of
    #: pairs by Holm's method.
    p_value: float
    #: How many abutments, either way, would be tips that lie within the tolerance by accident.
    accidents: float = 0.0

    @property
    def younger(self) -> str | None:
        """The set that abuts at least twice as often as the other, and more than chance allows."""
        # Sets that grew together also beat chance, if they differ in number, length or clustering.
        fewer, more = sorted((self.first_abuts, self.second_abuts))
        if not (self.p_value <= LEVEL and more >= LEAST_DOMINANCE * fewer):
            return None
        # Clusters that the sets share make accidents commoner, so twice as many are allowed for.
        if pdtrc(more - 1, 2 * self.accidents) > LEVEL:
            return None
        return self.first if self.first_abuts > self.second_abuts else self.second

    @property
    def older(self) -> str | None:
        return {self.first: self.second, self.second: self.first}.get(self.younger or "")


def set_relations(network: Network) -> list[Relation]:
    """Compare each pair of sets. The trace that abuts is taken to be the younger."""
    names, traces = network.sets.names, network.traces
    size = len(names) + 1
    member = traces.sets.index % size
    abuts, crosses = (
        np.bincount(
            (member[one.other] * size + member[one.host])[one.has_host], minlength=size * size
        ).reshape(size, size)
        for one in (network.abutments, meetings(network.topology, 4))
    )
    # By accident, a set's tips land on another in proportion to their number and its length.
    chance = np.outer(
        np.bincount(member, (~traces.censored_end).sum(axis=1), size),
        np.bincount(member, traces.length, size),
    )
    pairs = list(combinations(range(len(names)), 2))
    p_values = holm(np.array([_two_sided(abuts[a, b], abuts[b, a]) for a, b in pairs]))
    return [
        Relation(
            names[a],
            names[b],
            int(crosses[a, b] + crosses[b, a]),
            int(abuts[a, b]),
            int(abuts[b, a]),
            float(chance[a, b] / (chance[a, b] + chance[b, a] or np.nan)),
            p_value,
            float((chance[a, b] + chance[b, a]) * 2 * network.tolerance / network.window.area),
        )
        for (a, b), p_value in zip(pairs, p_values.tolist())
    ]


def _two_sided(first: int, second: int) -> float:
    total = first + second
    return min(2 * float(bdtr(min(first, second), total, 0.5)), 1.0) if total else np.nan

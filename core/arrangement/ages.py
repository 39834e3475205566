"""The order in which the sets formed, as far as their abutments show it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, ndtri

from ..base.arrays import Floats
from ..geometry.graphs import components
from ..network.meetings import Meetings
from ..network.network import Network
from ..network.relations import LEAST_DOMINANCE, Relation
from .evidence import Evidence


@dataclass(frozen=True, eq=False)
class Order:
    older: str
    younger: str
    #: How often the younger set abuts the older, and the reverse.
    abutments: int
    reverse: int
    evidence: Evidence
    #: Where the younger set abuts the older.
    places: Floats


def orders_of(network: Network, relations: Sequence[Relation]) -> list[Order]:
    """Return the pairs that show an order, without those that contradict each other in a ring."""
    found, met = [], network.abutments
    for one in relations:
        if one.younger and one.older:
            fewer, more = sorted((one.first_abuts, one.second_abuts))
            size = np.log(more / max(fewer, 0.5))
            if evidence := Evidence.of(one.p_value, size, np.log(LEAST_DOMINANCE)):
                places = _abutments(network, met, one.younger, one.older)
                found.append(Order(one.older, one.younger, more, fewer, evidence, places))
    if not found:
        return []
    names, ends = np.unique([(one.older, one.younger) for one in found], return_inverse=True)
    older, younger = ends.reshape(-1, 2).T
    ring = components(len(names), older, younger, directed=True)
    return [one for one, a, b in zip(found, older, younger) if ring[a] != ring[b]]


def coeval_pairs(network: Network, relations: Sequence[Relation]) -> list[Order]:
    """Return the pairs that often abut each other, and whose odds are surely under two to one.

    `older` and `younger` merely name the two sets.
    """
    found, met = [], network.abutments
    for one in relations:
        fewer, more = sorted((one.first_abuts, one.second_abuts))
        if fewer and fewer + more >= one.crossings / 3:
            p_value = bdtr(more, fewer + more, LEAST_DOMINANCE / (LEAST_DOMINANCE + 1))
            if evidence := Evidence(p_value, -ndtri(max(p_value, 1e-300)) / 2):
                names = one.first, one.second
                places = np.vstack([_abutments(network, met, *names[::k]) for k in (1, -1)])
                found.append(Order(*names, one.first_abuts, one.second_abuts, evidence, places))
    return found


def _abutments(network: Network, met: Meetings, ending: str, host: str) -> Floats:
    sets = network.sets
    shows = (sets.index[met.other] == sets.number_of(ending)) & met.has_host
    return network.nodes.xy[met.node[shows & (sets.index[met.host] == sets.number_of(host))]]


def age_ranks(orders: Sequence[Order]) -> dict[str, int]:
    """Rank each set one after the last of those that it abuts; 1 is the oldest."""
    rank = {name: 1 for one in orders for name in (one.older, one.younger)}
    for _ in rank:
        for one in orders:
            rank[one.younger] = max(rank[one.younger], rank[one.older] + 1)
    return rank

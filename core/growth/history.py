"""Put a map's traces in a likely order of age, and divide them into generations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, pairs_within, rows
from ..geometry.graphs import components
from ..geometry.vectors import direction_of
from ..network.network import Network
from .parts import ArrayRule, Family
from .plane import Points, as_points

#: A trace that the window cuts stands for one so many times as long, by its number of cut ends.
#: That keeps both P21 and the density of tips as they are on the map.
_UNSEEN = np.array([1.0, 2.0, 6.0])
_GENERATIONS, _FEWEST_TRACES = 36, 24


class Junctions(NamedTuple):
    """Each pair of traces that meet, in both orders, and whether each ends there."""

    trace: Ints
    other: Ints
    ends: Bools
    other_ends: Bools
    node: Ints
    place: Points


def junctions_of(network: Network) -> Junctions:
    topology, count = network.topology, len(network.traces)
    node, trace = topology.end_node.ravel(), topology.end_trace.ravel()
    is_inner = np.isin(network.nodes.kind, ("Y", "X"))[node]
    keys, arms = np.unique((node * count + trace)[is_inner], return_counts=True)
    node, trace = np.divmod(keys, count)
    a, b = pairs_within(node)
    a, b = np.append(a, b), np.append(b, a)
    place = as_points(rows(network.nodes.xy, node[a]))
    return Junctions(trace[a], trace[b], arms[a] == 1, arms[b] == 1, node[a], place)


def whole_lengths(network: Network) -> Floats:
    return network.traces.length * _UNSEEN[network.topology.censored_end.sum(axis=1)]


def generations_of(
    network: Network, families: Sequence[Family], family: Ints, met: Junctions
) -> Ints:
    """Return each trace's generation, the oldest 0. Long traces come first within a family."""
    length, whole = network.traces.length, whole_lengths(network)
    age = np.log(whole)
    age += _head_starts(age, family, met)[family]
    centres = (network.traces.lines.first + network.traces.lines.last) / 2
    for number, one in enumerate(families):
        if one.arrays:
            own = np.flatnonzero(family == number)
            age[own] = _outwards_in_arrays(age[own], rows(centres, own), one.arrays)
    # Between equal numbers of traces, where the long would be too few, and equal lengths.
    weight = length / whole**0.3
    wanted = min(_GENERATIONS, max(len(length) // _FEWEST_TRACES, 1)) / weight.sum()
    generation = np.zeros(len(length), np.intp)
    ages: list[float] = []
    for number in range(family.max() + 1):
        own = np.flatnonzero(family == number)
        own = own[np.argsort(-age[own], kind="stable")]
        before = np.cumsum(weight[own]) - weight[own] / 2
        total = weight[own].sum()
        count = max(round(wanted * total), min(len(own) // _FEWEST_TRACES, 3), 1)
        if families[number].has_lanes:  # drawn together, they take one lane each
            count = 1
        band = (before / total * count).astype(np.intp)
        for one in np.unique(band).tolist():
            generation[own[band == one]] = len(ages)
            ages.append(float(np.median(age[own[band == one]])))
    return np.argsort(np.argsort(-np.array(ages), kind="stable"))[generation]


def _outwards_in_arrays(age: Floats, centres: Floats, rule: ArrayRule) -> Floats:
    """Let each array grow from its oldest trace, so that it has one seed and not several."""
    step = rule.step * direction_of(np.array([rule.azimuth]))
    miss, ahead = cKDTree(centres).query(centres + step, distance_upper_bound=rule.step / 3)
    behind = np.flatnonzero(np.isfinite(miss))
    a, b = np.append(behind, ahead[behind]), np.append(ahead[behind], behind)
    array, order = components(len(age), a, b), np.argsort(-age, kind="stable")
    is_grown = np.zeros(len(age), dtype=bool)
    is_grown[order[np.unique(array[order], return_index=True)[1]]] = True
    age, delay = age.copy(), 0.5 * np.std(age[a]) if len(a) else 0.0
    while (is_next := is_grown[a] & ~is_grown[b]).any():
        np.minimum.at(age, b[is_next], age[a[is_next]] - delay)
        is_grown[b[is_next]] = True
    return age


def _head_starts(age: Floats, family: Ints, met: Junctions) -> Floats:
    """Age each family by the amount that lets the most traces abut older ones."""
    abuts = met.ends & ~met.other_ends & (family[met.trace] != family[met.other])
    young, old = met.trace[abuts], met.other[abuts]
    starts, tries = np.zeros(family.max() + 1), np.linspace(-2, 2, 17)
    for number in [*range(len(starts))] * 3:
        side = (family[old] == number) * 1.0 - (family[young] == number)
        starts[number] = 0.0
        lead = (age[old] + starts[family[old]] - age[young] - starts[family[young]])[side != 0]
        wrong = [
            np.mean(np.tanh(-3 * (lead + side[side != 0] * one))) if len(lead) else 0
            for one in tries
        ]
        starts[number] = tries[np.argmin(wrong + 0.02 * np.abs(tries))]
    return starts

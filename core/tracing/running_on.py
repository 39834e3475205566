"""Join branches into traces that run on through junctions, and leave each junction a Y or an X."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Bools, Floats, Ints, pairs_within, rows, run_starts
from ..geometry.chains import Chains, best_pairs
from ..geometry.lines import Lines
from ..geometry.vectors import dot, norm, unit
from .branches import Branches
from .shapes import inward, with_ends

#: In degrees, for a trace through a junction, and for two that cross there.
_LARGEST_BEND, _LARGEST_CROSSING_BEND = 60.0, 85.0
#: In pixels: how far an end is moved to part it from another, or carried on to make it a host.
_NUDGE = 1.0


def whole_traces(branches: Branches) -> Branches:
    """Take branches that have few vertices, and return a row for each trace."""
    branches = branches[branches.lines.length > 1e-6]
    lines, node = branches.lines, branches.end_node
    reach = 10.0 + 3.0 * branches.node_width[node]
    heading = unit(_headings(lines, reach) + _headings(lines, 3 * reach) / 2)
    ends = np.argsort(node, kind="stable")
    ends = ends[branches.degree.ravel()[ends] > 1]
    a, b = (ends[side] for side in pairs_within(node[ends]))
    bend = np.degrees(np.arccos(-dot(heading[a], heading[b]).clip(-1, 1)))
    # A fracture keeps its width, so an open joint does not run on into a hairline beside it.
    unlike = np.abs(np.log(branches.width[a // 2] / branches.width[b // 2]))
    cost = bend + 15 * np.maximum(unlike - 0.4, 0)
    crosses = _crossing(a, b, bend, heading, node)
    order = np.lexsort((cost, ~crosses))
    order = order[(crosses | (bend <= _LARGEST_BEND))[order]]
    a, b, bend = a[order], b[order], bend[order]
    for _ in range(6):
        chosen = _chosen(a, b, node)
        chains = Chains.link(len(branches), a[chosen], b[chosen])
        wrong = chosen[_tangles(chains, node, a[chosen], bend[chosen])]
        if not len(wrong):
            break
        a, b, bend = (np.delete(one, wrong) for one in (a, b, bend))
    traces = replace(branches, lines=_parted(branches, chains, heading)).chained(chains)
    return _with_hosts(traces, branches.degree.ravel()[chains.outer_ends.ravel()])


def _headings(lines: Lines, distance: Floats) -> Floats:
    """Return unit vectors from each end to the point so far along its line."""
    along = np.append(0, np.cumsum(norm(np.diff(lines.xy, axis=0))))
    ends = np.arange(2 * len(lines))
    step = np.minimum(distance, lines.length.repeat(2)) * np.where(ends % 2, -1, 1)
    at = along[inward(lines, ends, 0)] + step
    return unit(np.column_stack([np.interp(at, along, axis) for axis in lines.xy.T]) - lines.ends)


def _crossing(a: Ints, b: Ints, bend: Floats, heading: Floats, node: Ints) -> Bools:
    """Mark the opposite arms of nodes that have four, unless a pair bends too much."""
    order = np.lexsort((np.arctan2(heading[:, 1], heading[:, 0]), node))
    turn = np.empty_like(order)
    turn[order] = _ranks(node[order])
    is_opposite = (np.bincount(node)[node[a]] == 4) & (np.abs(turn[a] - turn[b]) == 2)
    return is_opposite & ~np.isin(node[a], node[a[is_opposite & (bend > _LARGEST_CROSSING_BEND)]])


def _chosen(a: Ints, b: Ints, node: Ints) -> Ints:
    """Return which of the pairs, best first, are joined: at most two at a node."""
    partner = np.full(len(node), -1)
    first, second = best_pairs(a, b, len(node))
    partner[first] = second
    chosen = np.flatnonzero(partner[a] == b)
    chosen = chosen[np.argsort(node[a[chosen]], kind="stable")]
    return chosen[_ranks(node[a[chosen]]) < 2]


def _ranks(group: Ints) -> Ints:
    return np.arange(len(group)) - group.searchsorted(group)


def _tangles(chains: Chains, node: Ints, joint: Ints, bend: Floats) -> Ints:
    """Return the most bent joint of each trace that comes back to meet itself."""
    trace = np.empty(len(chains.piece), dtype=np.intp)
    trace[chains.piece] = chains.chain
    keys, counts = np.unique(trace.repeat(2) * len(node) + _dense(node), return_counts=True)
    found = np.flatnonzero(np.isin(trace[joint // 2], keys[counts > 2] // len(node)))
    found = found[np.lexsort((-bend[found], trace[joint[found] // 2]))]
    return found[run_starts(trace[joint[found] // 2])]


def _dense(node: Ints) -> Ints:
    return np.unique(node, return_inverse=True)[1]


def _parted(branches: Branches, chains: Chains, heading: Floats) -> Lines:
    """Leave three arms at a node, or the four of a crossing. Others abut on the nearest arm."""
    lines, node = branches.lines, branches.end_node
    is_free = np.zeros(len(node), dtype=bool)
    is_free[chains.outer_ends] = True
    ends = np.lexsort((-lines.length.repeat(2), is_free, node))
    rank = _ranks(node[ends])
    is_extra = is_free[ends] & (rank >= 3)
    stays, extra = (ends[side] for side in pairs_within(node[ends]))
    number = np.zeros(len(node), dtype=np.intp)
    number[ends] = (rank - 2) * is_extra
    some = (number[stays] == 0) & (number[extra] > 0)
    stays, extra = stays[some], extra[some]
    order = np.lexsort((-dot(heading[stays], heading[extra]), extra))
    order = order[run_starts(extra[order])]
    stays, extra = stays[order], extra[order]
    stroke = (lines.beside_ends - lines.ends)[stays]
    share = np.minimum(
        number[extra] * _NUDGE / np.maximum(norm(stroke), 1e-9), 1 - 0.6 ** number[extra]
    )
    xy = lines.xy.copy()
    xy[inward(lines, extra, 0)] = lines.ends[stays] + share[:, None] * stroke
    return Lines(xy, lines.offsets)


def _with_hosts(traces: Branches, degree: Ints) -> Branches:
    """Where two traces end at a corner, the longer runs on a little, so that the other abuts."""
    lines, pairs = traces.lines, traces.ends_at(2)
    pairs = pairs[(degree[pairs[:, 0]] == 2) & (pairs[:, 0] // 2 != pairs[:, 1] // 2)]
    host = pairs[np.arange(len(pairs)), lines.length[pairs // 2].argmax(axis=1)]
    tip = rows(lines.ends, host)
    beyond = tip + _NUDGE * unit(tip - rows(lines.beside_ends, host))
    return replace(traces, lines=with_ends(lines, host, beyond))

"""Gather the places where strands are cut into nodes, and give each node its position."""

from __future__ import annotations

import numpy as np

from ..base.arrays import (
    Bools,
    Floats,
    Ints,
    expand,
    in_blocks,
    offsets_of,
    order_of,
    put_rows,
    rows,
    run_starts,
    sums,
)
from ..base.progress import Progress
from ..geometry.clusters import clusters
from ..geometry.vectors import norm


def distinct_places(
    vertex: Ints, fraction: Floats, progress: Progress
) -> tuple[Ints, Floats, Ints]:
    """Return the distinct places in their order along the lines, and which each given one is."""
    # One whole number sorts fastest, but cannot tell very close places apart, so those are redone.
    steps = 2 ** max(62 - len(vertex).bit_length() - int(vertex.max()).bit_length(), 0)
    key = (fraction * (steps - 1)).astype(np.intp)
    key += vertex * steps
    order = order_of(key)
    progress(0.1)
    vertex, fraction = rows(vertex, order), rows(fraction, order)
    wrong = np.unique(vertex[1:][(vertex[1:] == vertex[:-1]) & (fraction[1:] < fraction[:-1])])
    first = vertex.searchsorted(wrong)
    tied = expand(first, vertex.searchsorted(wrong, "right") - first)[1]
    mended = tied[np.lexsort((fraction[tied], vertex[tied]))]
    order[tied], fraction[tied] = order[mended], fraction[mended]
    is_new = run_starts(vertex, fraction)
    which = np.empty(len(order), dtype=np.intp)
    which[order] = offsets_of(is_new[1:])
    return vertex[is_new], fraction[is_new], which


def nodes_of(xy: Floats, active: Bools, links: Ints, tolerance: float, noise: float) -> Ints:
    """Number the nodes: those of the active places in order, then one for each of the others."""
    # Both sides of a crossing lie at one place, so the first can stand in for the second.
    low, high = np.minimum(*links.T), np.maximum(*links.T)
    gap = in_blocks(len(links), lambda some: norm(rows(xy, low[some]) - rows(xy, high[some])))
    is_stand_in = np.zeros(len(xy), dtype=bool)
    is_stand_in[low] = True
    is_copy = (gap <= noise) & ~is_stand_in.take(high)
    own = active.copy()
    own[high[is_copy]] = False
    number = offsets_of(own)
    number[high[is_copy]] = number.take(low[is_copy])
    links = np.column_stack([number.take(low), number.take(high)])
    label = clusters(rows(xy, own), tolerance, rows(links, links[:, 0] != links[:, 1]))
    node = label.take(number[:-1], mode="clip")
    node[~active] = label.max() + 1 + np.arange(np.count_nonzero(~active))
    return node


def node_positions(xy: Floats, node: Ints, tips: Ints) -> tuple[Floats, Floats]:
    """Return each node's position, and a bound on how far its places lie apart.

    A node lies on the lines that run through it; tips decide only where there are none.
    """
    count = int(node.max()) + 1
    last = np.empty(count, dtype=np.intp)
    last[node] = np.arange(len(xy))
    counts = np.ones(len(xy), dtype=bool)
    counts[tips] = False
    is_passed = np.zeros(count, dtype=bool)
    is_passed[node[counts]] = True
    counts[tips] = ~is_passed[node[tips]]
    # Offsets from one of its places keep a node's digits, and most places have none.
    middle, spread = rows(xy, last), np.zeros(count)

    def differs(some: slice) -> Bools:
        return np.logical_or(*(xy[some] != rows(middle, node[some])).T)

    others = np.flatnonzero(in_blocks(len(xy), differs, dtype=bool))
    offset = rows(xy, others) - rows(middle, node[others])
    is_spread = np.zeros(count, dtype=bool)
    is_spread[node[others]] = True
    spread_nodes, which = np.flatnonzero(is_spread), offsets_of(is_spread)[node[others]]
    total = np.bincount(node[counts], minlength=count)[spread_nodes]
    mean = np.column_stack([sums(which, counts[others] * axis, 0) / total for axis in offset.T])
    distance, reach = norm(offset - rows(mean, which)), norm(mean)
    apart = np.flatnonzero(distance > reach.take(which))
    apart = apart[np.argsort(distance[apart])]
    reach[which[apart]] = distance[apart]  # the largest is written last
    put_rows(middle, spread_nodes, rows(middle, spread_nodes) + mean)
    spread[spread_nodes] = 2 * reach
    return middle, spread

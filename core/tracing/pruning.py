"""Remove what thinning and texture add to centre lines: spurs, bubbles and specks."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, run_starts, sums
from .branches import Branches
from .marks import Rules

_MOST_ROUNDS = 8
#: A cluster that is shorter than this many widths is a blotch.
_LEAST_ELONGATION = 3


def pruned(branches: Branches, rules: Rules, least_branch: float, least_cluster: float) -> Branches:
    """Also remove the free branches and the clusters that have too little support."""
    branches = branches.fused()
    for _ in range(_MOST_ROUNDS):
        goes = _bubbles(branches, rules)
        if not goes.any():
            goes = _spurs(branches, rules, least_branch)
        if not goes.any():
            break
        branches = branches[~goes].fused()
    cluster = branches.clusters()
    support = sums(cluster, branches.support(rules.floor), 0)
    elongation = sums(cluster, branches.lines.length / branches.width, 0)
    return branches[((support >= least_cluster) & (elongation >= _LEAST_ELONGATION))[cluster]]


def _spurs(branches: Branches, rules: Rules, least_support: float) -> Bools:
    is_tip, length = branches.degree == 1, branches.lines.length
    root = np.where(is_tip[:, 0], branches.nodes[:, 1], branches.nodes[:, 0])
    # A spur may fork before it has left its host.
    widths = branches.node_width.copy()
    for near, far in (branches.nodes.T, branches.nodes.T[::-1]):
        is_within = length < 0.7 * branches.node_width[far]
        np.maximum.at(widths, near[is_within], branches.node_width[far[is_within]])
    host = widths[root]
    # The wider a host, the rougher its sides can be.
    is_slight = (length < np.maximum(0.6 * host, 1.3 * host - 2.2) + rules.spur) | (
        branches.support(rules.floor) < least_support
    )
    spurs = np.flatnonzero((is_tip.sum(axis=1) == 1) & is_slight)
    # Of a fork at the end of a line, the longer prong stays as the end, unless both are corners.
    spurs = spurs[np.lexsort((-length[spurs], root[spurs]))]
    left = np.bincount(branches.end_node) - np.bincount(root[spurs], minlength=branches.node_count)
    stays = run_starts(root[spurs]) & (left[root[spurs]] < 2) & (length[spurs] > host[spurs])
    goes = np.zeros(len(branches), dtype=bool)
    goes[spurs[~stays]] = True
    return goes


def _bubbles(branches: Branches, rules: Rules) -> Bools:
    """Mark small loops, and the weaker of two short branches between the same nodes."""
    low, high = np.sort(branches.nodes, axis=1).T
    size = 3 * branches.node_width[low] + 10 * rules.slack
    order = np.lexsort((-branches.evidence / np.maximum(branches.lines.length, 1e-9), high, low))
    is_second = np.zeros(len(branches), dtype=bool)
    is_second[order] = ~run_starts(low[order], high[order])
    return np.where(low == high, 2 * size, size * is_second) > branches.lines.length


def without_tails(branches: Branches, rules: Rules) -> Branches:
    """Remove the weak hooks that lie between a corner and a tip."""
    is_weak = branches.support(rules.floor) < rules.branch
    return branches[~(is_weak & (branches.degree.sum(axis=1) == 3))].fused()

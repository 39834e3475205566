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
    host = branches.node_width[root]
    is_slight = (length < 0.6 * host + rules.spur) | (branches.support(rules.floor) < least_support)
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

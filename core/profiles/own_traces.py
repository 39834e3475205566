"""Find the features themselves among the traces, so that a fault does not make its own zone."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, sums
from ..geometry.clip import clip
from ..network.network import Network
from .features import Features
from .pieces import Pieces

#: A line that was drawn again strays by up to this share of its length.
_STRAY = 0.01


def own_pieces(network: Network, features: Features, pieces: Pieces, slack: float | None) -> Bools:
    """Say which pieces are of traces that follow a feature for most of its length, or of theirs."""
    none = np.zeros(len(pieces.line), dtype=bool)
    if features.is_points or slack == 0:
        return none
    visible = clip(features.lines, network.window)[0].length
    if not len(visible):
        return none
    length = network.topology.counted_length
    limit = _limits(network, pieces, visible) if slack is None else np.full(len(length), slack)
    followed = sums(pieces.line, pieces.size * (pieces.far <= limit[pieces.line]), len(length))
    is_whole = followed >= 0.8 * length
    is_partly = (followed >= np.median(visible) / 2) & (followed >= 20 * limit)
    # A trace that runs on beyond the feature is left out only where it follows it.
    return (is_whole | is_partly)[pieces.line] & (pieces.far <= 3 * limit[pieces.line])


def _limits(network: Network, pieces: Pieces, visible: Floats) -> Floats:
    """Return how far each trace may stray. Any further, and it could be a neighbour."""
    length, least = network.topology.counted_length, 2 * network.tolerance + network.window.noise
    nearest, furthest = np.full(len(length), np.inf), np.zeros(len(length))
    np.minimum.at(nearest, pieces.line, pieces.near)
    np.maximum.at(furthest, pieces.line, pieces.far)
    gap, stray = network.window.area / length.sum() / 4, _STRAY * np.minimum(length, visible.max())
    # A long trace that weaves across the line is no neighbour, however dense the map.
    weaves = (nearest <= least) & (length >= np.median(visible) / 2)
    limit = np.maximum(np.where(weaves, stray, np.minimum(stray, gap)), least)

    # A fault in many pieces: the closest traces cover the line once, and few more come after them.
    order = np.argsort(furthest)
    covered = np.cumsum(length[order]) / visible.sum()
    reach = 2 * furthest[order][min(np.searchsorted(covered, 0.8), len(order) - 1)]
    stands_apart = length[furthest <= 1.5 * reach].sum() <= 1.4 * visible.sum()
    if covered[-1] >= 0.8 and stands_apart and reach <= 2 * min(gap, _STRAY * visible.max()):
        return np.where(furthest <= reach, np.maximum(limit, reach), limit)
    return limit

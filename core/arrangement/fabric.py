"""Whether the network as a whole is a ladder, or a mesh of polygons."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.vectors import azimuth_difference, resultant
from ..network.meetings import Meetings
from ..network.network import Network
from .ages import Order

LADDER, POLYGONAL = "ladder", "polygonal"
_FEWEST_TRACES, _FEWEST_JUNCTIONS = 10, 20
#: In a closed network, at most this share of the tips is free.
_MOST_FREE = 0.25


@dataclass(frozen=True)
class Fabric:
    #: `ladder`, `polygonal` or None.
    kind: str | None = None
    #: The share of the tips in the window that end on another trace.
    abutting: float = np.nan
    #: If the network is closed, the root of the mean area of its blocks.
    block: float = np.nan
    #: For a ladder: its two sets, and the share of the rungs that end on the rails at both tips.
    #: For polygons: the share of the junctions at which three traces end.
    order: Order | None = None
    share: float = np.nan

    @property
    def is_weak(self) -> bool:
        if self.order:
            return self.share < 0.55 or self.order.evidence.is_weak
        return self.abutting < 1.05 - _MOST_FREE


def read_fabric(
    network: Network, area: float, strikes: Mapping[str, float], orders: Sequence[Order]
) -> Fabric:
    free, junctions, crossings = (network.nodes.count(kind) for kind in "IYX")
    if not free + junctions:
        return Fabric()
    abutting, met = junctions / (free + junctions), network.abutments
    is_closed = abutting >= 1 - _MOST_FREE and junctions >= _FEWEST_JUNCTIONS
    # By Euler's formula.
    block = float(np.sqrt(area / (crossings + (junctions - free) / 2))) if is_closed else np.nan
    ladders = [
        (_share_of_rungs(network, met, one), one)
        for one in orders
        if abs(azimuth_difference(strikes[one.older], strikes[one.younger])) >= 45
    ]
    share, order = max(ladders, key=lambda one: one[0], default=(0.0, None))
    triple = float(np.mean(~met.has_host)) if is_closed else np.nan
    if share >= 0.5 and not triple >= 0.5:
        return Fabric(LADDER, abutting, block, order, share)
    if is_closed and junctions > crossings and (triple >= 0.5 or not _has_grain(network)):
        return Fabric(POLYGONAL, abutting, block, None, triple)
    return Fabric(None, abutting, block)


def _share_of_rungs(network: Network, met: Meetings, order: Order) -> float:
    sets = network.sets
    rails, rungs = (sets.index == sets.number_of(name) for name in (order.older, order.younger))
    tips = np.bincount(met.other[rails[met.host] & met.has_host], minlength=len(rails))
    whole = rungs & ~network.traces.censored
    return float(np.mean(tips[whole] >= 2)) if whole.sum() >= _FEWEST_TRACES else 0.0


def _has_grain(network: Network) -> bool:
    """Say whether the branches prefer one, two or three directions, whatever the sets are."""
    branches = network.branches
    length = branches.length[np.isfinite(branches.azimuth)]
    resultants = np.abs([resultant(branches.azimuth, branches.length, k) for k in (1, 2, 3)])
    return bool(resultants.max() > max(0.25 * length.sum(), 2.5 * np.sqrt(length @ length)))

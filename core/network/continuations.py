"""Where one line carries on from the end of another, so that both may be one fracture."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Ints, pairs_within, rows
from ..geometry.clusters import clusters
from ..geometry.vectors import dot, unit
from .topology import Topology

#: The largest bend of a line that runs through a junction. Polygons' edges bend by about 60°.
NEARLY_STRAIGHT = 20.0


def continued_ends(topology: Topology, reach: float) -> tuple[Ints, Ints]:
    """Return the ends that another line continues, and a number for the place of each.

    Trace k has the ends 2k and 2k + 1. Two ends alone continue each other at any angle.
    """
    traces = topology.traces
    ends = np.flatnonzero(~topology.censored_end.ravel())
    if not len(ends):
        return ends, ends
    xy = rows(traces.ends, ends)
    place = clusters(xy, reach)
    # Chords, since a line that was traced on pixels may leave a junction in any direction.
    away = unit(rows(traces.ends, ends ^ 1) - xy)
    order = np.argsort(place, kind="stable")
    a, b = (order[side] for side in pairs_within(place[order]))
    is_straight = -dot(rows(away, a), rows(away, b)) >= np.cos(np.radians(NEARLY_STRAIGHT))
    continues = is_straight | (np.bincount(place)[place[a]] == 2)
    found = np.union1d(a[continues], b[continues])
    return ends[found], place[found]


def is_fragmented(topology: Topology, reach: float) -> bool:
    """Say whether joining what continues would leave far fewer lines."""
    nodes, lines = topology.nodes, len(topology.traces)

    def is_far_fewer(left: float) -> bool:
        return bool(lines > max(1.3 * left, left + 10))

    # The nodes show at no cost how few lines could be left, which settles most maps.
    if not is_far_fewer(np.where(nodes.kind == "E", nodes.degree, nodes.degree % 2).sum() / 2):
        return False
    return is_far_fewer(lines - (np.bincount(continued_ends(topology, reach)[1]) // 2).sum())

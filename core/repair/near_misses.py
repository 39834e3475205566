"""Free tips that nearly abut another trace."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, rows, run_starts
from ..base.progress import Progress, silent
from ..base.text import rounded
from ..geometry.index import near_pairs_between
from ..geometry.segments import Segments
from ..network.network import Network

#: The default search distance, as a share of the median trace length.
_SEARCH_SHARE = 0.02
#: A tip that crossed obliquely can run on for this many search distances and still be that near.
_LONGEST_STUB = 4


@dataclass(frozen=True, eq=False)
class NearMisses:
    """A row for each free tip within the search distance of a trace or of the boundary."""

    xy: Floats
    trace: Ints
    branch: Ints
    #: The nearest place on what it misses, how far that is, and the segment there.
    foot: Floats
    distance: Floats
    target: Segments
    #: The branch that it misses; -1 for the boundary.
    target_branch: Ints
    #: How far it runs on beyond a crossing; 0 if it stops short.
    overshoot: Floats

    @property
    def kind(self) -> np.ndarray:
        short = np.where(self.target_branch < 0, "misses the boundary", "undershoot")
        return np.where(self.overshoot > 0, "overshoot", short).astype(object)


def obstacles(network: Network) -> tuple[Segments, Ints]:
    """Return the segments that a tip can meet, and the branch of each; -1 on the boundary."""
    lines, window = network.branches.lines, network.window
    segments = lines.segments
    if not window.is_guess:
        segments = segments.followed_by(window.rings.segments)
    return segments, np.append(lines.segment_line, np.full(len(segments) - len(lines.segments), -1))


def search_distance(network: Network) -> float:
    return max(_SEARCH_SHARE * float(np.median(network.traces.length)), 2 * network.tolerance)


def near_misses(network: Network, distance: float, progress: Progress = silent) -> NearMisses:
    nodes, topology, lines = network.nodes, network.topology, network.branches.lines
    tip_end = np.flatnonzero((nodes.kind == "I")[topology.end_node.ravel()])
    xy, branch = rows(lines.ends, tip_end), tip_end // 2
    root = topology.end_node.ravel()[tip_end ^ 1]
    segments, owner = obstacles(network)
    tip, segment = near_pairs_between(Segments(xy, xy), segments, distance, progress)
    with np.errstate(invalid="ignore"):
        share, gap = segments[segment].project(rows(xy, tip))
    other, stub = owner[segment], topology.length[branch[tip]]
    meets = (other >= 0) & (topology.end_node[other] == root[tip, None]).any(axis=1)
    is_short = stub <= _LONGEST_STUB * distance
    crossed = meets & is_short & (nodes.kind[root[tip]] == "X")
    # A short branch is near all that meets at its root, which is no error unless it crossed there.
    found = np.flatnonzero(
        (gap <= distance) & (other != branch[tip]) & (crossed | ~(meets & is_short))
    )
    found = found[np.lexsort((gap[found], ~crossed[found], tip[found]))]
    found = found[run_starts(tip[found])]
    target, tip = segments[segment[found]], tip[found]
    return NearMisses(
        xy=rows(xy, tip),
        trace=topology.end_trace.ravel()[tip_end[tip]],
        branch=branch[tip],
        foot=target.at(share[found]),
        distance=gap[found],
        target=target,
        target_branch=other[found],
        overshoot=stub[found] * crossed[found],
    )


def sensitivity_warning(network: Network, progress: Progress = silent) -> str | None:
    """Say if many more tips nearly abut than would by chance."""
    distance, tips = search_distance(network), network.nodes.count("I")
    count = len(near_misses(network, distance, progress).xy)
    by_chance = tips * 2 * distance * network.traces.length.sum() / network.window.area
    if count <= max(2 * by_chance, 0.05 * tips, 4):
        return None
    return (
        f"The nodes are sensitive to the tolerance: {count:,} of {tips:,} free tips lie within "
        f"{rounded(distance, 2)} of a trace or the boundary, so check the traces."
    )

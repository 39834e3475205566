"""The area of the blocks that branches enclose, from the faces of their graph."""

from __future__ import annotations

import numpy as np
from shapely.geometry import Polygon

from ..base.arrays import Floats, Ints, expand, rows, run_ends, run_starts, sums
from ..geometry.graphs import components
from ..geometry.lines import Lines
from ..geometry.vectors import cross
from ..geometry.window import polygons_in
from .connectivity import without_dead_ends
from .network import Network


def closed_share(network: Network) -> float:
    """Return the share of the window in the uncut blocks of `connectivity`, but sooner."""
    window, ends = network.window, network.topology.end_node
    enclosing = without_dead_ends(ends, np.zeros(len(network.nodes), dtype=bool))
    lines, left = network.branches.lines.take(enclosing).shifted(-window.low).without_repeats()
    if not len(lines):
        return 0.0
    ends = ends[enclosing[left]]
    face = _faces(lines, ends)
    swept = sums(lines.segment_line, cross(lines.segments.start, lines.segments.end), len(lines))
    area = sums(face.ravel(), np.outer(swept, [0.5, -0.5]).ravel(), 0)
    node = np.empty(len(area), dtype=np.intp)
    node[face] = ends
    cluster = components(len(network.nodes), *ends.T)[node]

    # A cluster's outline runs clockwise. It may be an island in a block of another cluster.
    least = window.noise * np.sqrt(window.area)
    outlines = np.flatnonzero(area < -least)
    holes = [
        Polygon(ring).representative_point().coords[0]
        for part in polygons_in(window.polygon)
        for ring in part.interiors
    ]
    points = np.vstack([rows(network.nodes.xy, node[outlines]), *holes]) - window.low
    point, around = _faces_around(points, lines, face)
    own = np.append(cluster[outlines], np.full(len(holes), -1))
    keep = np.flatnonzero((area[around] > least) & (cluster[around] != own[point]))
    keep = keep[np.lexsort((area[around[keep]], point[keep]))]
    innermost = keep[run_starts(point[keep])]
    point, around = point[innermost], around[innermost]

    is_island = point < len(outlines)
    islands = sums(around[is_island], area[outlines[point[is_island]]], len(area))
    is_whole = area > least
    is_whole[around[~is_island]] = False
    return float((area + islands)[is_whole].sum() / window.area)


def _faces(lines: Lines, ends: Ints) -> Ints:
    """Number the faces on the left and on the right of each line."""
    outwards, node = lines.beside_ends - lines.ends, ends.ravel()
    order = np.lexsort((np.arctan2(outwards[:, 1], outwards[:, 0]), node))
    opens = run_starts(node[order])
    clockwise = np.roll(order, 1)
    clockwise[opens] = order[run_ends(opens)]
    # A walk that arrives by one end leaves by the next one clockwise.
    return components(len(node), order ^ 1, clockwise).reshape(-1, 2)


def _faces_around(points: Floats, lines: Lines, face: Ints) -> tuple[Ints, Ints]:
    """Pair each point with the faces whose edge a ray from it crosses an odd number of times."""
    start, end, order = lines.segments.start, lines.segments.end, np.argsort(points[:, 1])
    first, stop = (points[order, 1].searchsorted(one[:, 1]) for one in (start, end))
    segment, point = expand(np.minimum(first, stop), np.abs(stop - first))
    point, start, end = order[point], rows(start, segment), rows(end, segment)
    is_east = cross(end - start, rows(points, point) - start) * (end[:, 1] - start[:, 1]) > 0
    count = int(face.max()) + 1
    pairs = point[is_east, None] * count + face[lines.segment_line[segment[is_east]]]
    pairs, crossings = np.unique(pairs, return_counts=True)
    return np.divmod(pairs[crossings % 2 == 1], count)

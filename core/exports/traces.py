"""Turn a trace map into pieces whose abutments touch exactly."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, run_starts
from ..base.errors import FracPatternError
from ..base.text import counted, rounded
from ..flow.apertures import USUAL_APERTURE
from ..geometry.cutting import Fragments
from ..geometry.graphs import components
from ..geometry.index import near_pairs, near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..network.network import Network
from .pieces import Pieces, apertures_of

#: A tip that moves takes its own segment along, and so the tips that abut that.
_SNAPPING_ROUNDS = 8


def trace_pieces(
    network: Network, aperture: ArrayLike = USUAL_APERTURE, *, straight: bool = False
) -> Pieces:
    """Return a piece for each straight stretch of the visible traces, or for each one's chord.

    Other programs know no tolerance, so a tip that is within it of a trace is put on that trace.
    """
    window, lines, notes = network.window, network.traces.lines, []
    if straight and (bent := np.count_nonzero(lines.counts > 2)):
        lines = Lines.from_ends(lines.first, lines.last)
        notes.append(
            f"Straightened: {counted(int(bent), 'trace')}. Tips that abutted on a bend now miss it "
            "or cross it, which changes the connectivity."
        )
    lines, trace = lines.shifted(-window.low).without_repeats()
    if not len(lines):
        raise FracPatternError("Every trace is a closed ring, which has no chord.")
    lines = _without_needless_vertices(lines, window.noise)
    rings, reach = window.rings.shifted(-window.low), network.tolerance + window.noise
    lines, kept = _snapped(lines, rings, reach).without_repeats()
    trace = trace[kept][lines.segment_line]
    xy = np.hstack([lines.segments.start, lines.segments.end]).reshape(-1, 2) + window.low
    return Pieces(
        np.column_stack([xy, np.zeros(len(xy))]),
        2 * np.arange(len(trace) + 1),
        network.source[trace],
        network.sets[trace],
        apertures_of(aperture, network.source[trace]),
        np.append(window.low, 0),
        np.append(window.high, 0),
        window.rings,
        tuple(notes),
    )


def upright(pieces: Pieces, height: float | None = None) -> Pieces:
    """Make each segment a wall from z = 0 up, by default as high as the median trace is long."""
    ends = pieces.xyz.reshape(-1, 2, 3)
    if height is None:
        length = np.bincount(pieces.source, np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))
        height = float(f"{np.median(length[length > 0]):.2g}")
        pieces = pieces.noting(
            "This format needs 3D fractures, and a map has no dips or heights: each trace is "
            f"made an upright wall {rounded(height, 2)} high, the median trace length."
        )
    if not 0 < height < np.inf:
        raise FracPatternError("The height of the walls must be above zero.")
    up = np.array([0, 0, height])
    corners = np.concatenate([ends, ends[:, ::-1] + up], axis=1).reshape(-1, 3)
    return replace(
        pieces, xyz=corners, offsets=2 * pieces.offsets, high=pieces.high + up, rings=None
    )


def planar_graph(lines: Lines, noise: float) -> tuple[Floats, Ints, Ints]:
    """Cut lines wherever they meet.

    Returns the points, the two points of each fragment, and the line that it is part of.
    """
    segments = lines.segments
    i, j = near_pairs(segments, 2 * noise)
    hit, along_i, along_j = segments[i].crossings(segments[j], noise / 4)
    cuts = [(i[hit], along_i), (j[hit], along_j)]
    for host, guest in ((i, j), (j, i)):
        for tip in (segments[guest].start, segments[guest].end):
            fraction, distance = segments[host].project(tip)
            cuts.append((host[distance <= noise], fraction[distance <= noise]))
    segment, fraction = map(np.concatenate, zip(*cuts))
    fragments = Fragments.of(lines, segment, fraction, noise)
    xy = np.hstack([fragments.segments.start, fragments.segments.end]).reshape(-1, 2)
    point, first = _groups(xy, 2 * noise)
    ends = point.reshape(-1, 2)
    has_length = ends[:, 0] != ends[:, 1]
    return xy[first], ends[has_length], fragments.line[has_length]


def _groups(xy: Floats, reach: float) -> tuple[Ints, Ints]:
    """Return the group of close points that each is in, and the first point of each group."""
    group = components(len(xy), *cKDTree(xy).query_pairs(reach, output_type="ndarray").T)
    return group, np.unique(group, return_index=True)[1]


def _without_needless_vertices(lines: Lines, noise: float) -> Lines:
    """Drop the vertices at which a line runs straight on."""
    inner = np.flatnonzero(lines.vertex_line[:-2] == lines.vertex_line[2:]) + 1
    inner = inner[(lines.xy[inner - 1] != lines.xy[inner + 1]).any(axis=1)]
    bypass = Segments(lines.xy[inner - 1], lines.xy[inner + 1])
    keep = np.ones(len(lines.xy), dtype=bool)
    # Relative to the step too, or a finely drawn curve would lose all its vertices.
    keep[inner] = bypass.project(lines.xy[inner])[1] > np.minimum(noise, 1e-7 * bypass.length)
    return Lines(lines.xy[keep], np.append(0, np.cumsum(keep))[lines.offsets])


def _snapped(traces: Lines, rings: Lines, reach: float) -> Lines:
    """Bring close tips together, and put them on a trace or a ring that passes within `reach`."""
    vertex = np.column_stack([traces.offsets[:-1], traces.offsets[1:] - 1]).ravel()
    lines = traces.followed_by(rings)
    xy, (group, first) = lines.xy.copy(), _groups(lines.xy[vertex], reach)
    segments, tips = lines.segments, lines.xy[vertex[first]]
    tip, host = near_pairs_between(Segments(tips, tips + reach / 8), segments, 2 * reach)
    group_at = np.full(len(xy), -1)
    group_at[vertex] = group
    start = lines.segment_vertex[host]
    fraction, distance = segments[host].project(tips[tip])
    # The segments next to a tip on its own trace are no hosts, however short they are.
    is_own = lines.segment_line[host] == lines.vertex_line[vertex[first]][tip]
    is_host = (
        (distance <= reach) & ~is_own & (group_at[start] != tip) & (group_at[start + 1] != tip)
    )
    order = np.flatnonzero(is_host)[np.lexsort((distance[is_host], tip[is_host]))]
    nearest = order[run_starts(tip[order])]
    tip, start, fraction = tip[nearest], start[nearest], fraction[nearest]
    # A tip beside a bend goes to the bend, which spares the mesh a tiny edge.
    gap = np.minimum(fraction, 1 - fraction) * segments[host[nearest]].length
    fraction = np.where(gap <= reach / 2, fraction.round(), fraction)
    for _ in range(_SNAPPING_ROUNDS):
        tips[tip] = Segments(xy[start], xy[start + 1]).at(fraction)
        xy[vertex] = tips[group]
    return Lines(xy[: len(traces.xy)], traces.offsets)

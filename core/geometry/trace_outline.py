"""A window that follows the traces, for a map that came without one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import Delaunay, QhullError
from shapely.geometry import LineString, Polygon
from shapely.geometry.polygon import orient
from shapely.ops import polygonize, unary_union

from ..base.arrays import Floats, expand, rows
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import rounded
from .clip import fits
from .coverage import FEWEST_TRACES, SETTLED, covered_share, gap_radius
from .lines import Lines
from .segments import Segments
from .vectors import cross, norm, require_finite
from .window import Window, polygons_in

MOST_POINTS = 5_000_000
#: Of the stretches of trace that stand alone, each of which needs a polygon of its own.
_MOST_STRAYS = 20_000


@dataclass(frozen=True, eq=False)
class Outline:
    window: Window
    #: The width of the narrowest gap that was left out.
    gap: float
    #: The area of the traces' convex hull, for comparison.
    hull_area: float


def trace_outline(
    lines: Lines | Iterable[Any],
    *,
    gap: float | None = None,
    holes: bool = False,
    progress: Progress = silent,
) -> Outline:
    """Return the ground that a disc cannot reach without touching a trace: an alpha shape.

    It holds every trace whole, and may have several parts.

    Parameters
    ----------
    lines
        Sequences of (x, y) vertices, or shapely LineStrings.
    gap
        The disc's diameter. By default, one that would meet 16 traces if they lay at random.
    holes
        Whether to leave out the gaps that traces surround.
    """
    given = lines if isinstance(lines, Lines) else Lines.from_arrays(lines)
    require_finite(given.xy, "A line")
    if gap is not None and not 0 < gap < np.inf:
        raise FracPatternError("The gap must be a distance above zero.")
    if len(given.xy) > MOST_POINTS:
        raise FracPatternError(
            f"The traces have {len(given.xy):,} vertices, and the limit for an outline is "
            f"{MOST_POINTS:,}, so simplify them first."
        )
    drawn = given.without_repeats()[0]
    if not len(drawn):
        raise FracPatternError("There are no traces: the input holds no line with any length.")
    hull = Window.convex_hull(drawn.xy)
    if gap is not None:
        return Outline(_outline(drawn, gap / 2, holes, progress), gap, hull.area)
    # Ends that pair up are joints, so that a map of short edges counts as its traces do.
    meeting = np.unique(drawn.ends @ np.array([1, 1j]), return_counts=True)[1]
    count, length = np.count_nonzero(meeting % 2) / 2, float(drawn.length.sum())
    if count < FEWEST_TRACES:
        radius = gap_radius(hull.area, length, count)
        return Outline(_outline(drawn, radius, holes, progress), 2 * radius, hull.area)
    area, start = hull.area * covered_share(drawn, hull, count), 0.0
    while True:
        radius, end = gap_radius(area, length, count), (start + 4) / 5
        window = _outline(drawn, radius, holes, stage(progress, start, end))
        if window.area >= SETTLED * area or start > 0.999:
            return Outline(window, 2 * radius, hull.area)
        area, start = window.area, end


def _outline(lines: Lines, radius: float, holes: bool, progress: Progress) -> Window:
    progress(0)
    pieces = _in_short_pieces(lines, radius)
    points = _thinned(np.vstack([pieces.start, lines.last]), radius / 2)
    # Well within the default tolerance, so that a tip on the outline still ends there, while
    # rounding cannot cut a trace that runs along it.
    hair = float(np.median(lines.length)) / 4000
    faces = _alpha_shape(points, radius, holes, stage(progress, 0.1, 0.8))
    body = unary_union(faces).buffer(hair, join_style=2, mitre_limit=2).simplify(hair / 4)
    progress(0.8)
    stray = np.arange(len(pieces))
    if not body.is_empty:
        stray = stray[~fits(Lines.from_ends(pieces.start, pieces.end), Window(body))]
    pieces = pieces[stray]
    opens = np.append(True, (pieces.start[1:] != pieces.end[:-1]).any(axis=1))[: len(stray)]
    if np.count_nonzero(opens) > _MOST_STRAYS:
        raise _too_narrow(radius)
    strips = []
    for xy in Lines.from_segments(pieces, opens).to_arrays() if len(stray) else ():
        progress(0.9)
        strips.append(LineString(xy).simplify(radius / 100).buffer(radius / 10, 2))
    parts = polygons_in(unary_union([body, *strips]))
    return Window(parts if holes else [Polygon(part.exterior) for part in parts])


def _too_narrow(radius: float) -> FracPatternError:
    return FracPatternError(
        f"A gap of {rounded(2 * radius)} is too narrow for so many traces, so give a wider one."
    )


def _in_short_pieces(lines: Lines, radius: float) -> Segments:
    segments = lines.segments
    counts = np.ceil(segments.length / (radius / 4))
    if (counts - 1).sum() > MOST_POINTS:
        raise _too_narrow(radius)
    owner, step = expand(np.zeros(len(counts), dtype=np.intp), counts.astype(np.intp))
    whole = segments[owner]
    start, end = (
        whole.start * (1 - share) + whole.end * share
        for share in (((step + k) / counts[owner])[:, None] for k in (0, 1))
    )
    return Segments(start, end)


def _thinned(points: Floats, side: float) -> Floats:
    """Keep one point of each square whose eight neighbours hold some too, and all of the rest."""
    square = np.floor((points - points.min(axis=0)) / side) @ np.array([1, 1j])
    taken, first, which = np.unique(square, return_index=True, return_inverse=True)
    is_inner = np.ones(len(taken), dtype=bool)
    for step in (1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j):
        is_inner &= taken.take(taken.searchsorted(taken + step), mode="clip") == taken + step
    keep = ~is_inner[which]
    keep[first] = True
    distinct = np.unique(rows(points, keep) @ np.array([1, 1j]))
    return np.column_stack([distinct.real, distinct.imag])


def _alpha_shape(points: Floats, radius: float, holes: bool, progress: Progress) -> list[Polygon]:
    """Return the union of the Delaunay triangles whose circles are no larger than `radius`."""
    progress(0.6)  # the middle of one long step
    try:
        mesh = Delaunay(points - points.mean(axis=0))
    except QhullError:
        return []
    progress(0.8)
    a, b, c = (rows(points, corner) for corner in mesh.simplices.T)
    is_kept = norm(b - a) * norm(c - b) * norm(a - c) <= 2 * radius * np.abs(cross(b - a, c - a))
    # A missing neighbour is -1. Triangles run anticlockwise, so the inside lies left of each edge.
    triangle, opposite = np.nonzero(is_kept[:, None] & ~np.append(is_kept, False)[mesh.neighbors])
    start, end = (points[mesh.simplices[triangle, (opposite + k) % 3]].tolist() for k in (1, 2))
    edges = list(zip(map(tuple, start), map(tuple, end)))
    faces, directed = list(polygonize(edges)), set(edges)
    if not holes:
        return [Polygon(face.exterior) for face in faces]
    return [face for face in faces if tuple(orient(face).exterior.coords[:2]) in directed]

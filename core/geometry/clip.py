"""Clip lines to a window."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Ints
from ..base.progress import Progress, silent
from .cutting import Fragments
from .index import near_pairs_between
from .lines import Lines
from .window import Window


def clip(lines: Lines, window: Window, progress: Progress = silent) -> tuple[Lines, Ints, Bools]:
    """Return the visible pieces, the line that each came from, and which of their ends were cut.

    The lines must have no repeated vertices. A stretch along the boundary is inside.
    """
    fragments, is_inside = cut_at_boundary(lines, window, progress)
    return fragments.assemble(is_inside)


def cut_at_boundary(
    lines: Lines, window: Window, progress: Progress = silent
) -> tuple[Fragments, Bools]:
    """Return the segments, cut where they meet the boundary, and which of them lie inside."""
    segments, edges, noise = lines.segments, window.rings.segments, window.noise
    low, high = np.minimum(segments.start, segments.end), np.maximum(segments.start, segments.end)
    close = np.flatnonzero(window.locator.may_touch_boundary(low, high, noise))
    index, edge = near_pairs_between(segments[close], edges, 2 * noise, progress)
    segment = close[index]
    near, boundary = segments[segment], edges[edge]

    crossing, fraction, _ = near.crossings(boundary, noise / 4)
    # A line can also leave through a corner of the window, or along an edge.
    corner_fraction, distance = near.project(boundary.start)
    corner = np.flatnonzero(distance <= noise)
    fragments = Fragments.of(
        lines,
        segment[np.concatenate([crossing, corner])],
        np.concatenate([fraction, corner_fraction[corner]]),
        noise,
    )
    progress(1.0)
    pieces = fragments.segments
    return fragments, window.contains((pieces.start + pieces.end) / 2)


def fits(lines: Lines, window: Window) -> Bools:
    """Say which lines lie wholly in the window."""
    segments = lines.segments
    low, high = np.minimum(segments.start, segments.end), np.maximum(segments.start, segments.end)
    close = np.flatnonzero(window.locator.may_touch_boundary(low, high))
    whole = np.ones(len(lines), dtype=bool)
    whole[lines.segment_line[~window.locator.contains((low + high) / 2)]] = False
    close = close[whole[lines.segment_line[close]]]
    edges = window.rings.segments
    index, edge = near_pairs_between(segments[close], edges, 0.0)
    crossing = segments[close[index]].crossings(edges[edge], window.noise)[0]
    whole[lines.segment_line[close[index[crossing]]]] = False
    return whole

"""How wide a gap between traces chance can leave, and how much of a hull wider gaps take up."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import distance_transform_edt

from ..base.arrays import Floats
from .lines import Lines
from .outlines import smallest_rectangle
from .vectors import norm
from .window import Window

#: A disc is taken for unmapped ground if, on average, one of its size meets this many traces.
_EXPECTED_TRACES = 16.0
#: Fewer traces than this leave wide gaps by chance.
FEWEST_TRACES = 30
#: An area that falls below this share of the last estimate calls for a new, narrower gap.
SETTLED = 0.7


def gap_radius(area: float, length: float, count: float) -> float:
    """Return the radius of a disc that `count` traces of this total length hardly ever miss."""
    # A disc meets (2 r length + pi r^2 count) / area traces.
    reach = _EXPECTED_TRACES * area
    return float(reach / (length + np.sqrt(length**2 + np.pi * max(count, 1) * reach)))


def hull_warnings(lines: Lines, hull: Window, count: float) -> tuple[str, ...]:
    """Say by how much the hull of `count` traces is too large, if that matters."""
    if count < FEWEST_TRACES:
        return ()
    empty = 1 - covered_share(lines, hull, count)
    # Even random traces leave a ragged rim, whose share falls with the root of their number.
    if empty < 0.04 + 1.5 / np.sqrt(count):
        return ()
    return (
        f"The convex hull is a poor guess here: about {min(100 * empty, 99):.0f} % of it is wide "
        "gaps with no trace. If those were not mapped, P20 and P21 are too low by that share or "
        "more. 'Outline the mapped area' (outline) makes a window that follows the traces.",
    )


def covered_share(lines: Lines, hull: Window, count: float) -> float:
    """Estimate on coarse pixels the share of the hull that no empty disc reaches."""
    corner, *sides = smallest_rectangle(hull.polygon)
    span = norm(np.array(sides))
    axes = np.transpose(sides) / span
    along = np.append(0, np.cumsum(lines.segments.length))
    pixels = np.clip(2 * count, 1000, 30_000)
    radius = gap_radius(hull.area, along[-1], count)
    side = max(np.sqrt(span.prod() / pixels), span.max() / 500, radius / 8)
    points = np.vstack([_spread(lines, along, side / 2), lines.first[:: len(lines) // 20_000 + 1]])
    pad = int(max(radius / side, 2)) + 2
    shape = (span / side).astype(np.intp) + 1 + 2 * pad
    is_free = np.ones(shape, dtype=bool)
    is_free[tuple(((points - corner) @ axes / side + pad).astype(np.intp).T)] = False
    clearance = distance_transform_edt(is_free)
    centres = (np.argwhere(np.ones(shape)) + 0.5 - pad) * side @ axes.T + corner
    in_hull = hull.locator.contains(centres).reshape(shape)
    share, last = 1.0, np.inf
    while in_hull.any() and share < SETTLED * last:
        reach = max(gap_radius(share * hull.area, along[-1], count) / side, 2)
        is_covered = distance_transform_edt(clearance <= reach) > reach
        share, last = max(is_covered[in_hull].mean(), 1 / in_hull.sum()), share
    return float(share)


def _spread(lines: Lines, along: Floats, step: float) -> Floats:
    """Return points at even steps along all the lines, but no more than pixels can use."""
    at = np.linspace(0, along[-1], int(min(along[-1] / step, 100_000)) + 1, endpoint=False)
    index = along.searchsorted(at, "right") - 1
    segments = lines.segments[index]
    return segments.start + segments.vector * ((at - along[index]) / segments.length)[:, None]

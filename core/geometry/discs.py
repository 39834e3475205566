"""The exact area that a window shares with discs, or with their two opposite sectors.

A disc about a point of the window loses, for each stretch of boundary inside it, the area between
that stretch and the circle. Stretches seen from outside give the same area back. This one sum
covers rectangles, holes and several parts.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, batches, expand, rows, sums
from .segments import Segments
from .vectors import cross, direction_of, dot, norm
from .window import Window

_BATCH = 2**17


class _Seen(NamedTuple):
    """Stretches of boundary, measured from the foot of the perpendicular from a point."""

    point: Ints
    unit: Floats
    #: The distance to the edge's line; negative if the point is on its outer side.
    height: Floats
    start: Floats
    end: Floats


def disc_areas(
    window: Window,
    centres: Floats,
    radii: Floats,
    azimuth: float | None = None,
    tolerance: float = 90.0,
) -> Floats:
    """Return the area inside the window for each centre (rows) and ascending radius (columns).

    With an azimuth, only the two sectors within `tolerance` of it count.
    """
    share = 1.0 if azimuth is None else tolerance / 90
    areas = np.tile(np.pi * share * radii**2, (len(centres), 1))
    reach = radii[-1]
    close = np.flatnonzero(window.locator.may_touch_boundary(centres - reach, centres + reach))
    points = _off_the_boundary(window, rows(centres, close))
    edges = window.rings.segments
    for batch in batches(np.full(len(close), len(edges) + 4 * len(radii)), _BATCH):
        seen = _edges_in_reach(edges, points[batch], reach)
        parts = [seen]
        if azimuth is not None and tolerance < 90:
            parts = [_in_sector(seen, azimuth + turn, tolerance) for turn in (0, 180)]
        for stretches in parts:
            areas[close[batch]] -= _lost_areas(stretches, len(close[batch]), radii)
    return areas


def in_compact_order(points: Floats) -> Ints:
    """Order points so that consecutive ones lie close together, and so share their near edges."""
    x = points[:, 0] - points[:, 0].min()
    return np.lexsort((points[:, 1], x // (x.max() / 16 or 1.0)))


def _off_the_boundary(window: Window, points: Floats) -> Floats:
    """Move points on the boundary a hair inside, where every edge has a definite side."""
    waiting = np.flatnonzero(window.near_boundary(points, 0.0))
    turns = direction_of(np.arange(720) * 137.50776)
    for step in (1e-9 * np.sqrt(window.area) + 100 * window.noise) * np.array([1, 1e3]):
        for some in (turns[:8], turns):
            tried = (points[waiting, None] + step * some).reshape(-1, 2)
            good = window.locator.contains(tried) & ~window.near_boundary(tried, 0.0)
            good = good.reshape(len(waiting), len(some))
            found = good.any(axis=1)
            points[waiting[found]] += step * some[good[found].argmax(axis=1)]
            waiting = waiting[~found]
    return points


def _edges_in_reach(edges: Segments, points: Floats, reach: float) -> _Seen:
    middle, radius = (edges.start + edges.end) / 2, edges.length / 2 + reach
    low, high = points.min(axis=0), points.max(axis=0)
    some = np.flatnonzero(norm(middle - np.clip(middle, low, high)) <= radius)
    dx, dy = (middle[some, axis] - points[:, axis, None] for axis in (0, 1))
    point, edge = np.nonzero(dx * dx + dy * dy <= radius[some] ** 2)
    near, origin = edges[some[edge]], rows(points, point)
    unit, start = near.vector / near.length[:, None], near.start - origin
    return _Seen(point, unit, cross(start, unit), dot(start, unit), dot(near.end - origin, unit))


def _in_sector(seen: _Seen, azimuth: float, tolerance: float) -> _Seen:
    point, unit, height, start, end = seen
    for inward in direction_of(np.array([azimuth - tolerance + 90, azimuth + tolerance - 90])):
        at_foot, rate = height * cross(inward[None], unit), dot(unit, inward[None])
        meets = -at_foot / np.where(np.abs(rate) < 1e-100, 1e-100, rate)
        start = np.where(rate > -1e-100, np.maximum(start, meets), start)
        end = np.where(rate > -1e-100, end, np.minimum(end, meets))
    keep = np.flatnonzero(end > start)
    return _Seen(*(rows(values, keep) for values in (point, unit, height, start, end)))


def _lost_areas(seen: _Seen, count: int, radii: Floats) -> Floats:
    point, _, height, start, end = seen
    side, distance = np.sign(height), np.abs(height)
    nearest = np.hypot(distance, np.clip(0.0, start, end))
    enters = np.searchsorted(radii, nearest)
    is_whole = np.searchsorted(radii, np.hypot(distance, np.maximum(-start, end)))

    # Once a disc holds the whole edge, it loses a sector of fixed angle less a fixed triangle.
    cell, cells = point * (len(radii) + 1) + is_whole, count * (len(radii) + 1)
    angle = side * (np.arctan2(end, distance) - np.arctan2(start, distance))
    angles, triangles = (
        sums(cell, values, cells).reshape(count, -1).cumsum(axis=1)[:, :-1]
        for values in (angle, height * (end - start))
    )
    lost = angles * radii**2 - triangles

    edge, radius = expand(enters, is_whole - enters)
    r, distance = radii[radius], distance[edge]
    half_chord = np.sqrt(np.maximum(r * r - distance * distance, 0))
    start, end = np.maximum(start[edge], -half_chord), np.minimum(end[edge], half_chord)
    angle = np.arctan2(end, distance) - np.arctan2(start, distance)
    partly = side[edge] * (angle * r * r - distance * (end - start))
    lost += sums(point[edge] * len(radii) + radius, partly, lost.size).reshape(lost.shape)
    return lost / 2

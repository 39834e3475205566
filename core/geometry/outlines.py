"""Describe a polygon in one way, however it was drawn and whichever GEOS is installed.

Random places are drawn along the rings and in a rectangle about them. A seed gives the same places
only if those always start at the same corner, and run the same way round.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from shapely.geometry import Polygon

from ..base.arrays import Floats, rows
from .vectors import cross, dot, unit

#: Areas and angles (in radians) that differ by less than this count as equal.
_TIE = 1e-6


def in_standard_form(parts: Iterable[Polygon]) -> list[Polygon]:
    """Return flat copies in a fixed order, whose rings have the inside on their left."""
    found = []
    for part in parts:
        holes = [_corners(hole, anticlockwise=False) for hole in part.interiors]
        found.append((_corners(part.exterior, anticlockwise=True), sorted(holes, key=_first_edge)))
    return [Polygon(*rings) for rings in sorted(found, key=lambda rings: _first_edge(rings[0]))]


def _corners(ring: Any, *, anticlockwise: bool) -> Floats:
    """Return the vertices at which a ring turns, from the lowest of the easternmost."""
    xy = np.array(ring.coords)[:: 1 if ring.is_ccw == anticlockwise else -1, :2]
    xy = rows(xy[:-1], (xy[1:] != xy[:-1]).any(axis=1))
    turns = cross(xy - np.roll(xy, 1, axis=0), np.roll(xy, -1, axis=0) - xy) != 0
    if np.count_nonzero(turns) > 2:  # in a sliver, rounding can hide the turns
        xy = rows(xy, turns)
    return np.roll(xy, -np.lexsort((xy[:, 1], -xy[:, 0]))[0], axis=0)


def _first_edge(corners: Floats) -> list[list[float]]:
    return corners[:2].tolist()


def smallest_rectangle(shape: Any) -> Floats:
    """Return a corner of the rectangle of least area about a shape, and the two sides from it.

    Of several as small, it is the one turned least anticlockwise from upright. The sides of an
    upright one run north and west.
    """
    hull = _corners(shape.convex_hull.exterior, anticlockwise=True)
    edges = np.roll(hull, -1, axis=0) - hull
    along = unit(edges)
    across = _turned_left(along)
    heading = np.arctan2(along[:, 1], along[:, 0])
    # Headings rise once round a convex ring, so a search finds the farthest vertex each way.
    turned = np.unwrap(heading) - heading[0]
    ahead, opposite, behind = (
        hull[turned.searchsorted((turned + quarters * np.pi / 2) % (2 * np.pi)) % len(hull)]
        for quarters in (1, 2, 3)
    )
    area = np.abs(dot(ahead - behind, along) * dot(opposite - hull, across))
    quarter, tilt = np.divmod(heading + _TIE, np.pi / 2)
    best = np.argmin(np.where(area <= area.min() * (1 + _TIE), tilt, np.inf))

    east = along[best : best + 1]
    for _ in range(-int(quarter[best]) % 4):
        east = _turned_left(east)
    north = _turned_left(east)
    u, v = dot(hull, east), dot(hull, north)
    return np.vstack([u.max() * east + v.min() * north, np.ptp(v) * north, -np.ptp(u) * east])


def _turned_left(vectors: Floats) -> Floats:
    return vectors[:, ::-1] * [-1, 1]

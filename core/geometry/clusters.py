"""Group points that nearly coincide."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, in_blocks, order_of, rows
from .graphs import components
from .vectors import dot

#: Sweeping along an odd direction keeps rows of gridded points from piling up.
_ALONG, _ACROSS = np.array([np.cos(0.4), np.sin(0.4)]), np.array([-np.sin(0.4), np.cos(0.4)])


def clusters(points: Floats, distance: float, links: Ints | None = None) -> Ints:
    """Label the groups of points that steps of at most `distance`, or (n, 2) `links`, connect."""
    first, second = close_pairs(points, distance)
    if links is not None:
        first, second = np.concatenate([first, links[:, 0]]), np.concatenate([second, links[:, 1]])
    return components(len(points), first, second)


def close_pairs(points: Floats, distance: float) -> tuple[Ints, Ints]:
    """Return the pairs within a distance that is small beside their spacing; some come twice."""
    found = [np.empty((2, 0), dtype=np.intp)]
    if len(points) > 1:
        along, across = (_projected(points, axis) for axis in (_ALONG, _ACROSS))
        size = float(np.ptp(along) + np.ptp(across)) + distance or 1.0
        reach = distance + 1e-12 * size * np.sqrt(len(points))
        # Strips are laid end to end. A point near the edge of one also enters the next.
        width = max(16 * reach, size / np.sqrt(len(points)))
        strip = np.floor(across / width)
        shared = np.flatnonzero(across + reach >= (strip + 1) * width)
        key = np.multiply(strip, 4 * size, out=strip)
        key += along
        key = np.concatenate([key, key[shared] + 4 * size])
        # Whole numbers sort faster, and a step of them is still small beside the spacing.
        unit = max(float(np.ptp(key)), size) / 2.0 ** (62 - len(key).bit_length())
        key -= key.min()
        key, reach = np.divide(key, unit, out=key).astype(np.intp), reach / unit + 1
        order = order_of(key)
        key, point, again = key.take(order), order, np.flatnonzero(order >= len(points))
        point[again] = shared[order[again] - len(points)]
        near, step = np.flatnonzero(np.diff(key) <= reach), 1
        while len(near):
            pairs = np.array([point[near], point[near + step]])
            gap = rows(points, pairs[0]) - rows(points, pairs[1])
            found.append(pairs.compress(dot(gap, gap) <= distance**2, axis=1))
            step += 1
            near = near[near + step < len(key)]
            near = near[key[near + step] - key[near] <= reach]
    first, second = np.hstack(found)
    return first, second


def _projected(points: Floats, axis: Floats) -> Floats:
    return in_blocks(len(points), lambda some: dot(points[some] - points[0], axis[None]))

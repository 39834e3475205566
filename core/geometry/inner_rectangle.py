"""The largest rectangle inside a window, in any orientation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import Polygon
from shapely.prepared import prep

from ..base.arrays import Bools, Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from .outlines import smallest_rectangle
from .vectors import azimuth_of, direction_of, norm
from .window import Window

#: Reprojecting or rounding the corners of a rectangle leaves it filling this much of one.
_NEARLY_FULL = 0.998
_COARSE, _FINE = 64, 256


@dataclass(frozen=True, eq=False)
class Rectangle:
    corner: Floats
    #: The unit vectors along its sides, as rows, and the lengths of those sides.
    axes: Floats
    sides: Floats

    @classmethod
    def about(cls, window: Window) -> Rectangle:
        """Return the smallest that holds the window."""
        frame = smallest_rectangle(window.polygon)
        return cls(frame[0], frame[1:] / norm(frame[1:])[:, None], norm(frame[1:]))

    @property
    def area(self) -> float:
        return float(self.sides.prod())

    @property
    def polygon(self) -> Any:
        return Polygon(self.placed(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * self.sides))

    def local(self, xy: Floats) -> Floats:
        """Return distances from the corner, along the axes."""
        return (xy - self.corner) @ self.axes.T

    def placed(self, local: Floats) -> Floats:
        return self.corner + local @ self.axes

    def part(self, low: Floats, high: Floats) -> Rectangle:
        return Rectangle(self.placed(low), self.axes, high - low)

    def is_filled_by(self, window: Window) -> bool:
        return len(window.rings) == 1 and window.area >= _NEARLY_FULL * self.area


def largest_rectangle(window: Window, progress: Progress = silent) -> Rectangle:
    """Search on pixels, then push the sides out to the boundary. It is within a few per cent."""
    outer = Rectangle.about(window)
    if outer.is_filled_by(window):
        return outer
    # Azimuths are counted from the window's own, so that turning it turns the result.
    edges = window.rings.segments
    of_edges = azimuth_of(edges.vector[np.argsort(-edges.length, kind="stable")[:4]])
    azimuths = azimuth_of(outer.axes[:1]) + np.arange(0, 90, 2)
    areas = []
    for done, azimuth in enumerate(azimuths):
        progress(0.5 * done / len(azimuths))
        areas.append(_on_pixels(window, azimuth, _COARSE).area)
    best = azimuths[np.argsort(np.negative(areas), kind="stable")[:3]]
    hopeful = [*of_edges, azimuths[0], *best, best[0] - 1, best[0] + 1]
    inside = prep(window.polygon)
    found: list[Rectangle] = []
    for done, azimuth in enumerate(hopeful):
        progress(0.5 + 0.5 * done / len(hopeful))
        seed = _on_pixels(window, azimuth, _FINE)
        if seed.area > 0:
            found += filter(None, [_grown(seed, inside)])
    if not found:
        raise FracPatternError("The window is too narrow to hold a rectangle.")
    most = max(one.area for one in found)
    return next(one for one in found if one.area >= most * (1 - 1e-6))


def _on_pixels(window: Window, azimuth: float, count: int) -> Rectangle:
    axes = direction_of(np.array([azimuth, azimuth + 90]))
    along = (window.rings.xy - window.low) @ axes.T
    box = Rectangle(window.low + along.min(axis=0) @ axes, axes, np.ptp(along, axis=0))
    step = box.sides / count
    centres = box.placed((np.indices((count, count)).reshape(2, -1).T + 0.5) * step)
    is_free = window.locator.contains(centres).reshape(count, count)
    # Holes smaller than a pixel must block it too.
    rim = window.rings.samples(max(step.min() / 3, window.rings.length.sum() / 2e5))[0]
    is_free[tuple((box.local(rim) / step).astype(np.intp).clip(0, count - 1).T)] = False
    low, high = _largest_block(is_free)
    return box.part(low * step, high * step)


def _largest_block(is_free: Bools) -> Floats:
    """Return the first indices of the largest block of free cells, and those beyond its last."""
    count = is_free.shape[1]
    index, best, found = np.arange(count), 0, np.zeros((2, 2))
    height, left, right = np.zeros(count), np.zeros(count), np.full(count, count)
    for number, row in enumerate(is_free):
        height = (height + 1) * row
        left = np.maximum(left, np.maximum.accumulate(np.where(row, 0, index + 1))) * row
        stop = np.minimum.accumulate(np.where(row, count, index)[::-1])[::-1]
        right = np.where(row, np.minimum(right, stop), count)
        area = height * (right - left)
        if area[k := area.argmax()] > best:
            best = area[k]
            found = np.array([[number + 1 - height[k], left[k]], [number + 1, right[k]]])
    return found


def _grown(seed: Rectangle, inside: Any) -> Rectangle | None:
    def fits(ends: Floats) -> bool:
        return bool(inside.covers(seed.part(*ends).polygon))

    shrunk = (np.outer([share, 1 - share], seed.sides) for share in (0, 0.005, 0.02, 0.1, 0.3))
    ends = next(filter(fits, shrunk), None)
    if ends is None:
        return None
    # Steps that halve let all four sides advance together.
    for share in [*[0.02] * 20, *0.5 ** np.arange(6, 34)]:
        for end, axis in np.ndindex(2, 2):
            wider = ends.copy()
            wider[end, axis] += (2 * end - 1) * share * seed.sides[axis]
            ends = wider if fits(wider) else ends
    return seed.part(*ends)

"""The observation window."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, QhullError
from scipy.spatial.distance import cdist
from shapely.geometry import MultiPolygon, Polygon, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union
from shapely.validation import explain_validity

from ..base.arrays import Bools, Floats, rows
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from .lines import Lines
from .locator import Locator
from .outlines import in_standard_form, smallest_rectangle
from .overlap import Overlap, PolygonOverlap, RectangleOverlap
from .transects import Erosion
from .vectors import azimuth_of, cross, direction_of, dot, norm, rounding_noise

#: As a share of the sides. After a shorter shift, points would still lie beside their old partners.
_LEAST_SHIFT = 0.05
#: Most points land at once, and the rest try more shifts in each round.
_SHIFTS_AT_ONCE = (1, 3, 12, 184)
#: What a square shares with itself, on average, when shifted by half its side.
_HALF_WIDTH_OVERLAP = 1 - 2 / np.pi + 1 / (4 * np.pi)


class Window:
    """The area that was mapped: any polygon, with holes and several parts.

    It includes its boundary.

    Parameters
    ----------
    polygons
        A shapely Polygon or MultiPolygon, or several, which are dissolved into one window.
    """

    def __init__(self, polygons: Any) -> None:
        parts = polygons_in(polygons)
        for part in parts:
            if not part.is_valid:
                raise FracPatternError(
                    f"The window is not a valid polygon ({explain_validity(part)}), "
                    "so fix its geometry first."
                )
        if not parts:
            raise FracPatternError("The window has no area: it holds no polygon.")
        self._parts = in_standard_form(polygons_in(unary_union(parts)))
        self.polygon = self._parts[0] if len(self._parts) == 1 else MultiPolygon(self._parts)
        self.area = float(self.polygon.area)
        rings = [ring for part in self._parts for ring in (part.exterior, *part.interiors)]
        #: The closed boundary rings, each with the window on its left.
        self.rings = Lines.from_arrays(rings).without_repeats()[0]
        self.low, self.high = self.rings.xy.min(axis=0), self.rings.xy.max(axis=0)
        self.noise = rounding_noise(self.rings.xy)
        #: Whether it stands in for a window that was not given.
        self.is_guess = False
        self._overlaps: dict[float, Overlap] = {}
        self._erosions: dict[int, Erosion] = {}

    @classmethod
    def rectangle(cls, x_min: float, y_min: float, x_max: float, y_max: float) -> Window:
        if not (x_max > x_min and y_max > y_min and np.isfinite(x_max - x_min + y_max - y_min)):
            raise FracPatternError("The window has no area: its extent is empty.")
        return cls(box(x_min, y_min, x_max, y_max))

    @classmethod
    def convex_hull(cls, points: Floats) -> Window:
        """Return the smallest convex window around the points."""
        try:
            corners = ConvexHull(points - points[:1]).vertices
        except (QhullError, ValueError):
            cause = "Too few points" if len(points) < 3 else "The data lie on one straight line"
            raise FracPatternError(f"{cause}: they enclose no area, so give a window.") from None
        return cls(Polygon(points[corners]))

    @classmethod
    def given_or_hull(cls, window: Any, points: Floats) -> tuple[Window, tuple[str, ...]]:
        """Return the window, made from polygons if need be, or the hull and a warning."""
        if window is not None:
            return window if isinstance(window, Window) else cls(window), ()
        hull = cls.convex_hull(points)
        hull.is_guess = True
        return hull, (
            "No window was given, so the convex hull of the data stands in. Unmapped ground "
            "inside it counts as unfractured, and can look like clustering.",
        )

    def intersection(self, other: Window) -> Window:
        shared = self.polygon.intersection(other.polygon)
        if not shared.area > 0:
            raise FracPatternError("A sub-window lies wholly outside the window.")
        return Window(shared)

    @cached_property
    def locator(self) -> Locator:
        return Locator(self.rings.segments, self.noise)

    @cached_property
    def diameter(self) -> float:
        """The largest distance between two points of the window."""
        hull = np.array(self.polygon.convex_hull.exterior.coords)[:, :2]
        blocks = np.array_split(hull, len(hull) // 256 + 1)
        return max(float(cdist(block, hull).max()) for block in blocks)

    @cached_property
    def half_width(self) -> float:
        """The distance up to which edge corrections are mild: half the side, for a square."""
        radii = np.geomspace(1e-4, 1, 400) * np.sqrt(self.area)
        x, y = direction_of(np.arange(0.5, 180)).T
        shared = self.overlap(radii[-1])(np.outer(radii, x), np.outer(radii, y)).mean(axis=1)
        return float(np.interp(-_HALF_WIDTH_OVERLAP, np.maximum.accumulate(-shared), radii))

    def contains(self, points: Floats) -> Bools:
        """Say which points lie in the window or on its boundary."""
        inside = self.locator.contains(points)
        if len(outside := np.flatnonzero(~inside)):
            inside[outside] = self.near_boundary(rows(points, outside), 0.0)
        return inside

    def near_boundary(self, points: Floats, distance: float) -> Bools:
        """Say which points lie within `distance` of the boundary, on either side."""
        distance += self.noise
        near = np.zeros(len(points), dtype=bool)
        point, edge = self.locator.edges_near(points, distance)
        near[point[self.rings.segments[edge].project(rows(points, point))[1] <= distance]] = True
        return near

    def shifted_round(self, points: Floats, rng: np.random.Generator) -> Floats:
        """Shift points together at random, wrapped round the smallest rectangle about the window.

        Those that land outside the window are shifted again, which covers it evenly. The rare ones
        that never come back are left out.
        """
        corner, *sides = self._outer_frame
        shares, step = np.linalg.solve(np.transpose(sides), (points - corner).T).T, np.zeros(2)
        while np.hypot(*np.minimum(step, 1 - step)) < _LEAST_SHIFT:
            step = rng.random(2)
        landed = [np.empty((0, 2))]
        for tries in _SHIFTS_AT_ONCE:
            if not len(shares):
                break
            tried = (shares[:, None] + np.arange(1, tries + 1)[:, None] * step).reshape(-1, 2)
            tried -= np.floor(tried)
            moved = _in_frame(corner, sides, tried)
            inside = self.locator.contains(moved).reshape(-1, tries)
            first, has_landed = tries * np.arange(len(shares)) + inside.argmax(1), inside.any(1)
            landed.append(rows(moved, first[has_landed]))
            shares = rows(tried[tries - 1 :: tries], ~has_landed)
        return np.vstack(landed)

    @cached_property
    def _outer_frame(self) -> Floats:
        return smallest_rectangle(self.polygon)

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw `count` independent, uniformly distributed points."""
        *frames, area = self._part_frames
        found = np.empty((0, 2))
        while len(found) < count:
            tries = int(min((count - len(found)) * 1.2 * area.sum() / self.area + 16, 2**20))
            frame = (np.cumsum(area) / area.sum())[:-1].searchsorted(rng.random(tries), "right")
            own = [rows(one, frame) if len(area) > 1 else one[0] for one in frames]
            points = _in_frame(own[0], own[1:], rng.random((tries, 2)))
            found = np.vstack([found, rows(points, self.locator.contains(points))])
        return found[:count]

    def overlap(self, reach: float, progress: Progress = silent) -> Overlap:
        """Return the window's overlap with its shifted self, for shifts up to `reach`."""
        if self._rectangle_sides is not None:
            return RectangleOverlap(self._rectangle_sides)
        # Reaches are rounded up to a few sizes, so that curves share their tables.
        unit = float(np.sqrt(self.area))
        reach = unit * 4.0 ** int(np.ceil(np.log2(max(reach / unit, 1)) / 2))
        if reach not in self._overlaps:
            self._overlaps[reach] = PolygonOverlap(self.rings, reach, progress)
        return self._overlaps[reach]

    def erosion(self, azimuth: int) -> Erosion:
        """Return where segments of a whole-numbered azimuth fit."""
        if azimuth not in self._erosions:
            self._erosions[azimuth] = Erosion(self.rings, self.area, azimuth)
        return self._erosions[azimuth]

    def fitting_area(self, chord: Floats) -> Floats:
        """Return the area of the positions at which each vector lies wholly in the window."""
        if self._rectangle_sides is not None:
            return self.area * RectangleOverlap(self._rectangle_sides)(*chord.T)
        degree = np.nan_to_num(azimuth_of(chord)).round().astype(np.intp) % 180
        area, length = np.empty(len(chord)), norm(chord)
        for azimuth in np.unique(degree).tolist():
            area[degree == azimuth] = self.erosion(azimuth).area(length[degree == azimuth])
        return area

    @cached_property
    def _rectangle_sides(self) -> Floats | None:
        """Two adjacent sides if the window is a rectangle, even one with extra vertices."""
        if len(self.rings) != 1:
            return None
        edges = self.rings.segments
        before = np.roll(edges.vector, 1, axis=0)
        bend = np.abs(cross(before, edges.vector)) / (norm(before) + edges.length)
        corners = edges.start[bend > self.noise]
        if len(corners) != 4:
            return None
        sides = np.roll(corners, -1, axis=0) - corners
        skew = np.abs(dot(sides, np.roll(sides, 1, axis=0))).max() / norm(sides).max()
        return sides[:2] if skew <= 4 * self.noise else None

    @cached_property
    def _part_frames(self) -> tuple[Floats, ...]:
        """Corner, two sides and area of disjoint rectangles that cover the window closely."""
        found = np.array([smallest_rectangle(part) for part in self._parts])
        frames = [Polygon([at, at + a, at + a + b, at + b]) for at, a, b in found]
        if unary_union(frames).area < (1 - 1e-9) * sum(frame.area for frame in frames):
            found = self._outer_frame[None]
        return *found.swapaxes(0, 1).copy(), np.abs(cross(found[:, 1], found[:, 2]))


def _in_frame(corner: Floats, sides: Sequence[Floats], shares: Floats) -> Floats:
    """Return the points at shares of the two sides of one rectangle, or each of its own."""
    points, (u, v) = np.empty(shares.shape), shares.T
    for axis in (0, 1):
        points[:, axis] = corner[..., axis] + (u * sides[0][..., axis] + v * sides[1][..., axis])
    return points


def polygons_in(geometry: Any) -> list[Polygon]:
    if isinstance(geometry, Polygon):
        return [] if geometry.is_empty else [geometry]
    if isinstance(geometry, BaseGeometry):
        members = getattr(geometry, "geoms", [])
    elif isinstance(geometry, Iterable) and not isinstance(geometry, str):
        members = geometry
    else:
        raise FracPatternError("A window is made from shapely polygons.")
    return [polygon for member in members for polygon in polygons_in(member)]

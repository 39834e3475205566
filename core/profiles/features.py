"""What distances are measured from: lines with two sides, points, or polygons with an inside."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import Voronoi, cKDTree
from shapely.geometry import LineString, MultiLineString, MultiPoint, MultiPolygon, Point, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import polygonize, unary_union

from ..base.arrays import Floats, Ints, expand
from ..base.errors import FracPatternError
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..geometry.vectors import azimuth_of, dot, mean_azimuth, norm, require_finite
from ..geometry.window import Window, polygons_in

BOTH, LEFT, RIGHT, OUTSIDE, INSIDE = "both", "left", "right", "outside", "inside"
MOST_VERTICES = 50_000
#: Of the window's diameter. Features further off were probably given the wrong CRS.
_FURTHEST = 1000
_CANDIDATES = 6


class Features:
    """Shapely geometries of one kind, or lines as arrays, as seen from a window.

    With `align`, lines that run against the longest one are turned round.
    """

    def __init__(self, given: Any, window: Window, *, align: bool = False) -> None:
        parts = [part for part in _parts(given) if not part.is_empty]
        kinds = {part.geom_type.replace("LinearRing", "LineString") for part in parts}
        if len(kinds) != 1:
            raise FracPatternError(
                "Distances are measured from lines, points or polygons, and "
                + ("these are of several kinds." if kinds else "none was given.")
            )
        self.window = window
        self.is_points, self.is_lines = kinds == {"Point"}, kinds == {"LineString"}
        #: The names of the two sides. Points have only the first.
        self.sides = (LEFT, RIGHT) if self.is_lines else (OUTSIDE, INSIDE)
        #: Whether some lines run against the longest one.
        self.is_opposed = False
        self._solid = None
        if self.is_points:
            xy = np.unique([part.coords[0][:2] for part in parts], axis=0)
            require_finite(xy, "A feature")
            self.lines = Lines(xy, np.arange(len(xy) + 1))
        elif self.is_lines:
            self.lines = Lines.from_arrays(parts).without_repeats()[0]
            require_finite(self.lines.xy, "A feature")
            if not len(self.lines):
                raise FracPatternError("The lines to measure from have no length.")
        else:
            self._solid = Window(parts)
            self.lines = self._solid.rings
        self._keep_near()
        if self.is_lines:
            chord = self.lines.last - self.lines.first
            # Lines at a high angle to the longest have no side in common with it.
            along = chord @ chord[np.argmax(norm(chord))]
            self.is_opposed = bool((along < -0.5 * norm(chord) * norm(chord).max()).any())
            if align:
                self.lines = self.lines.take(np.arange(len(chord)), reverse=along < 0)
        self._marks, self._segment = self._marked()
        self._tree = cKDTree(self._marks)

    def _keep_near(self) -> None:
        """Drop what is nowhere the nearest, such as most of a regional fault."""
        window, lines = self.window, self.lines
        centre = (window.low + window.high) / 2
        if self.is_points:
            gap = norm(lines.xy - centre).min()
        else:
            gap = lines.segments.project(centre[None])[1].min()
        if gap > _FURTHEST * window.diameter:
            raise FracPatternError(
                "The features to measure from lie far from the map, so check the CRS of both."
            )
        reach = gap + 2 * window.diameter
        if self.is_points:
            xy = lines.xy[norm(lines.xy - centre) <= reach]
            self.lines = Lines(xy, np.arange(len(xy) + 1))
        elif np.abs(lines.xy - centre).max() > reach:
            self.lines = clip(lines, Window.rectangle(*(centre - reach), *(centre + reach)))[0]
        if len(self.lines.xy) > MOST_VERTICES:
            raise FracPatternError(
                f"The features to measure from have {len(self.lines.xy):,} vertices, and the limit "
                f"is {MOST_VERTICES:,}, so select some or simplify them."
            )

    def _marked(self) -> tuple[Floats, Ints]:
        """Return marks in pairs, just left and right of the lines, and the segment of each.

        The mark nearest to a place tells its side, also round bends and between several lines.
        """
        if self.is_points:
            return self.lines.xy, np.arange(len(self.lines))
        segments = self.lines.segments
        length = segments.length
        spacing = max(np.sqrt(self.window.area) / 100, length.sum() / 20_000)
        counts = np.ceil(length / spacing).astype(np.intp) + 1
        segment, number = expand(0 * counts, counts)
        # Marks close to each vertex keep the border between the sides on the line.
        margin = np.minimum(0.02 * spacing / length, 0.25)[segment]
        on_line = segments[segment].at(margin + (1 - 2 * margin) * number / (counts[segment] - 1))
        left = (segments.vector[:, ::-1] * [-1, 1] / length[:, None])[segment] * 0.004 * spacing
        # Where a line was drawn twice, the first says which side is which.
        twins = cKDTree(on_line).query_pairs(1e-4 * spacing, output_type="ndarray")
        kept = np.setdiff1d(np.arange(len(segment)), twins[:, 1])
        marks = np.hstack([on_line + left, on_line - left])[kept]
        return marks.reshape(-1, 2), np.repeat(segment[kept], 2)

    def locate(self, xy: Floats) -> tuple[Floats, Ints]:
        """Return each point's distance, and its nearest mark."""
        if self.is_points:
            return self._tree.query(xy)  # type: ignore[no-any-return]
        segments = self.lines.segments
        if len(segments) == 1:
            share, distance = segments.project(xy)
            is_right = dot(xy - segments.start, segments.vector[:, ::-1] * [1, -1]) > 0
            return distance, 2 * np.rint(share * (len(self._marks) // 2 - 1)).astype(int) + is_right
        marks = self._tree.query(xy, k=_CANDIDATES)[1]
        distances = [segments[self._segment[some]].project(xy)[1] for some in marks.T]
        return np.min(distances, axis=0), marks[:, 0]

    def sides_and_places(self, xy: Floats) -> tuple[Ints, Floats]:
        """Return each point's side, and a number that rises along and round the features."""
        mark = self.locate(xy)[1]
        turn = np.arctan2(*(xy - self._marks[mark]).T) / (2 * np.pi)
        if self.is_lines:
            return mark % 2, mark // 2 + turn
        is_inside = self._solid.locator.contains(xy) if self._solid else np.zeros(len(xy))
        return is_inside.astype(np.intp), mark + turn

    @cached_property
    def azimuth(self) -> float:
        """The main direction of the lines or outlines."""
        if self.is_points:
            return 0.0
        segments = self.lines.segments
        return float(np.nan_to_num(mean_azimuth(azimuth_of(segments.vector), segments.length)))

    @property
    def left_azimuth(self) -> float:
        """The way that the left side lies; NaN unless the lines run much the same way."""
        east, north = (self.lines.last - self.lines.first).sum(axis=0)
        if not self.is_lines or np.hypot(east, north) < 0.7 * self.lines.length.sum():
            return np.nan
        return float((np.degrees(np.arctan2(east, north)) - 90) % 360)

    @cached_property
    def shape(self) -> Any:
        if self.is_points:
            return MultiPoint([Point(xy) for xy in self.lines.xy])
        return MultiLineString([LineString(xy) for xy in self.lines.to_arrays()])

    def grounds(self) -> list[Any]:
        """Return the part of the window on each side."""
        whole = self.window.polygon
        if self.is_points:
            return [whole, MultiPolygon()]
        second = self._solid.polygon if self._solid else self._right_side()
        return [
            MultiPolygon(polygons_in(part))
            for part in (whole.difference(second), whole.intersection(second))
        ]

    def _right_side(self) -> Any:
        """Join the Voronoi cells of the marks on the right."""
        centre = (self.window.low + self.window.high) / 2
        size = max(np.abs(self._marks - centre).max(), self.window.diameter)
        frame = 8 * np.array([[-1, -1.1], [1.2, -1], [1, 1.3], [-1.4, 1]])
        cells = Voronoi(np.vstack([(self._marks - centre) / size, frame]))
        is_right = np.append(np.arange(len(self._marks)) % 2, [0] * len(frame))[cells.ridge_points]
        ridges = np.array(cells.ridge_vertices)[is_right[:, 0] != is_right[:, 1]]
        border = unary_union(MultiLineString(list(cells.vertices[ridges] * size + centre)))
        near = box(*self.window.polygon.bounds)
        faces = [face for face in polygonize(border) if face.intersects(near)]
        inner = np.reshape([face.representative_point().coords[0] for face in faces], (-1, 2))
        return unary_union([f for f, mark in zip(faces, self._tree.query(inner)[1]) if mark % 2])


def _parts(given: Any) -> Iterator[Any]:
    if isinstance(given, Lines):
        yield from (LineString(xy) for xy in given.to_arrays() if len(xy) > 1)
    elif isinstance(given, BaseGeometry) and not hasattr(given, "geoms"):
        yield given
    else:
        for member in getattr(given, "geoms", given):
            is_shape = isinstance(member, BaseGeometry)
            yield from _parts(member if is_shape else Lines.from_arrays([member]))

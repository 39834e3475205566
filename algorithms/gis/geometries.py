"""Turn arrays into the well-known binary of output geometries."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsWkbTypes

from ...core.base.arrays import Floats
from ...core.geometry.lines import Lines
from .frame import Frame

#: So many are made at once, which keeps a cancel quick even where they must be reprojected.
_BLOCK = 10_000
_LINE = struct.pack("<BI", 1, 2)


@dataclass(frozen=True)
class Geometries:
    """Geometries of one type, in the input layer's CRS. They are made only when asked for."""

    type: QgsWkbTypes.Type
    crs: QgsCoordinateReferenceSystem
    wkb: Iterator[bytes]
    #: Whether each has exactly that type, and no curves. Those taken from a layer may not.
    are_uniform: bool = True

    @classmethod
    def points(cls, xy: Floats, frame: Frame) -> Geometries:
        """A point of NaN is no geometry."""

        def block(start: int) -> list[bytes]:
            some = xy[start : start + _BLOCK]
            points = np.empty(len(some), [("order", "u1"), ("type", "<u4"), ("xy", "<f8", 2)])
            points["order"], points["type"], points["xy"] = 1, 1, frame.from_plane(some)
            wkb = points.view(f"V{points.itemsize}").astype(object)
            wkb[~np.isfinite(some[:, 0])] = b""
            return wkb.tolist()

        wkb = chain.from_iterable(map(block, range(0, len(xy), _BLOCK)))
        return cls(QgsWkbTypes.Type.Point, frame.crs, wkb)

    @classmethod
    def lines(cls, lines: Lines, frame: Frame) -> Geometries:
        return cls(QgsWkbTypes.Type.LineString, frame.crs, _vertex_lists(_LINE, lines, frame))

    @classmethod
    def lines_as_given(cls, lines: Lines, crs: QgsCoordinateReferenceSystem) -> Geometries:
        """Take lines that are already in the layer's coordinates."""
        return cls(QgsWkbTypes.Type.LineString, crs, _vertex_lists(_LINE, lines, None))

    @classmethod
    def rings(cls, rings: Lines, frame: Frame) -> Geometries:
        """Make a polygon of each closed line."""
        wkb = _vertex_lists(struct.pack("<BII", 1, 3, 1), rings, frame)
        return cls(QgsWkbTypes.Type.Polygon, frame.crs, wkb)

    @classmethod
    def polygons(cls, shapes: Sequence[Any], frame: Frame) -> Geometries:
        """Take shapely polygons, of one part or several."""
        from ...core.geometry.window import polygons_in

        def block(first: int) -> Iterator[bytes]:
            some = shapes[first : first + _BLOCK]
            parts = [[(p.exterior, *p.interiors) for p in polygons_in(shape)] for shape in some]
            every_ring = Lines.from_arrays(r for shape in parts for part in shape for r in part)
            rings = _vertex_lists(b"", every_ring, frame)
            for shape in parts:
                yield struct.pack("<BII", 1, 6, len(shape)) + b"".join(
                    struct.pack("<BII", 1, 3, len(part)) + b"".join(islice(rings, len(part)))
                    for part in shape
                )

        wkb = chain.from_iterable(map(block, range(0, len(shapes), _BLOCK)))
        return cls(QgsWkbTypes.Type.MultiPolygon, frame.crs, wkb)

    @classmethod
    def ring_groups(cls, xy: Floats, frame: Frame) -> Geometries:
        """Take polygons of several parts, as (n, parts, corners, 2) closed rings."""
        _, parts, corners, _ = xy.shape
        head, ring = struct.pack("<BII", 1, 6, parts), struct.pack("<BIII", 1, 3, 1, corners)

        def wkb() -> Iterator[bytes]:
            for shape in frame.from_plane(xy.reshape(-1, 2)).reshape(xy.shape):
                yield head + b"".join(ring + _bytes(part) for part in shape)

        return cls(QgsWkbTypes.Type.MultiPolygon, frame.crs, wkb())

    @classmethod
    def in_space(cls, xyz: Floats, frame: Frame) -> Geometries:
        """Take (n, 3) points, (n, 2, 3) straight lines, or (n, corners, 3) closed rings."""
        kinds, corners = QgsWkbTypes.Type, xyz.shape[1] if xyz.ndim == 3 else 1
        kind, head = {
            1: (kinds.PointZ, struct.pack("<BI", 1, 1001)),
            2: (kinds.LineStringZ, struct.pack("<BII", 1, 1002, 2)),
        }.get(corners, (kinds.PolygonZ, struct.pack("<BIII", 1, 1003, 1, corners)))

        def wkb() -> Iterator[bytes]:
            flat = xyz.reshape(-1, 3)
            data, size = (
                _bytes(np.column_stack([frame.from_plane(flat[:, :2]), flat[:, 2]])),
                24 * corners,
            )
            yield from (head + data[start : start + size] for start in range(0, len(data), size))

        return cls(kind, frame.crs, wkb())

    @classmethod
    def paths(cls, paths: Sequence[Floats], frame: Frame) -> Geometries:
        """Take lines of any number of (x, y, z) vertices."""
        wkb = (
            struct.pack("<BII", 1, 1002, len(xyz))
            + _bytes(np.column_stack([frame.from_plane(xyz[:, :2]), xyz[:, 2]]))
            for xyz in paths
        )
        return cls(QgsWkbTypes.Type.LineStringZ, frame.crs, wkb)


def _bytes(coordinates: Floats) -> bytes:
    return np.ascontiguousarray(coordinates, "<f8").tobytes()


def _vertex_lists(head: bytes, lines: Lines, frame: Frame | None) -> Iterator[bytes]:
    """Yield each line's count and vertices, after `head`."""

    def block(first: int) -> list[bytes]:
        offsets = lines.offsets[first : first + _BLOCK + 1]
        xy, counts = lines.xy[offsets[0] : offsets[-1]], np.diff(offsets).tolist()
        data, ends = (
            _bytes(frame.from_plane(xy) if frame else xy),
            (16 * (offsets - offsets[0])).tolist(),
        )
        heads = {count: head + struct.pack("<I", count) for count in set(counts)}
        return [heads[count] + data[a:b] for count, a, b in zip(counts, ends, ends[1:])]

    return chain.from_iterable(map(block, range(0, len(lines), _BLOCK)))

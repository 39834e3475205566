"""Turn the well-known binary of geometries into arrays."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, Callable, TypeVar

import numpy as np
from qgis.core import QgsGeometry
from qgis.PyQt.QtCore import QByteArray

from ...core.base.arrays import Floats, Ints, expand, offsets_of
from ...core.base.progress import Progress, silent
from ...core.geometry.lines import Lines

Part = TypeVar("Part")
#: What precedes a line's vertices or a collection's parts: byte order, type and count.
_HEAD = struct.Struct("<BII")
#: The bytes in a vertex, by the type of line: flat, with Z, with M, with both, and the old Z.
_VERTEX_SIZES = {2: 16, 1002: 24, 2002: 24, 3002: 32, 0x80000002: 24}
_MULTI_LINES = [kind + 3 for kind in _VERTEX_SIZES]


def parts_in(
    shapes: Sequence[bytes], parts_of: Callable[[bytes], list[Part]], progress: Progress
) -> tuple[list[Part], Ints]:
    """Return the parts of all shapes, and the shape that each came from."""
    parts: list[Part] = []
    counts = np.zeros(len(shapes), np.intp)
    for number, wkb in enumerate(shapes):
        if not number % 1000:
            progress(number / len(shapes))
        found = parts_of(wkb)
        counts[number] = len(found)
        parts += found
    return parts, np.repeat(np.arange(len(shapes)), counts)


def lines_in(shapes: Sequence[bytes], progress: Progress = silent) -> tuple[Lines, Ints]:
    """Like `parts_in`, for flat lines. Shapes that are one plain line are read all at once."""
    lines, owner = _plain_lines(shapes)
    others = np.delete(np.arange(len(shapes)), owner)
    if not len(others):
        return lines, owner
    parts, of_part = parts_in([shapes[k] for k in others.tolist()], _straight_parts, progress)
    more, kept = _plain_lines(parts)
    owner = np.append(owner, others[of_part[kept]])
    order = np.argsort(owner, kind="stable")
    return Lines.concatenated([lines, more]).take(order), owner[order]


def _plain_lines(shapes: Sequence[bytes], *, or_points: bool = False) -> tuple[Lines, Ints]:
    """Return the shapes that are one line of straight segments, and which they are."""
    data = b"".join(chain(shapes, [bytes(2 * _HEAD.size)]))
    byte, word, real = (_at_every_byte(data, kind) for kind in ("u1", "<u4", "<f8"))
    bounds = offsets_of(np.fromiter(map(len, shapes), np.intp, len(shapes)))
    start, stop = bounds[:-1], bounds[1:]
    is_multi = (byte[start] == 1) & np.isin(word[start + 1], _MULTI_LINES)
    start = np.where(is_multi & (word[start + 5] == 1), start + _HEAD.size, start)
    kind, count, first = word[start + 1], word[start + 5].astype(np.intp), start + _HEAD.size
    if or_points:  # whose type is one less than a line's, and which have no count
        is_point = np.isin(kind + 1, list(_VERTEX_SIZES))
        kind, count, first = kind + is_point, np.where(is_point, 1, count), first - 4 * is_point
    step = np.zeros(len(shapes), np.intp)
    for code, size in _VERTEX_SIZES.items():
        step[kind == code] = size
    filled = count * step
    found = np.flatnonzero((byte[start] == 1) & (filled > 0) & (first + filled == stop))
    line, vertex = expand(0 * found, count[found])
    x_at = first[found][line] + step[found][line] * vertex
    return Lines(np.column_stack([real[x_at], real[x_at + 8]]), offsets_of(count[found])), found


def _at_every_byte(data: bytes, kind: str) -> np.ndarray:
    """Return a view whose item k is the number that starts at byte k."""
    return np.ndarray(len(data) - np.dtype(kind).itemsize + 1, kind, data, strides=(1,))


def boxes_of(shapes: Sequence[bytes]) -> Floats:
    """Return (min x, max x, min y, max y) of each shape, or NaN if it is empty."""
    boxes = np.full((len(shapes), 4), np.nan)
    lines, found = _plain_lines(shapes, or_points=True)
    for k, end in enumerate((np.minimum, np.maximum) * 2 * bool(len(found))):
        boxes[found, k] = end.reduceat(lines.xy[:, k // 2], lines.offsets[:-1])
    for number in np.delete(np.arange(len(shapes)), found).tolist():
        if not (geometry := geometry_of(shapes[number])).isEmpty():
            box = geometry.boundingBox()
            boxes[number] = box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()
    boxes[np.isnan(boxes).any(axis=1)] = np.nan
    return boxes


def geometry_of(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    if wkb:
        geometry.fromWkb(QByteArray(wkb))
    return geometry


def points_of(wkb: bytes) -> list[tuple[float, float, float]]:
    return [(part.x(), part.y(), part.z()) for part in _simple_parts(wkb, 0)]


def paths_of(wkb: bytes) -> list[Floats]:
    return [_in_space(part) for part in _simple_parts(wkb, 1)]


def rings_of(wkb: bytes) -> list[Lines]:
    return [
        Lines.from_arrays(
            _in_space(ring)
            for ring in (
                part.exteriorRing(),
                *map(part.interiorRing, range(part.numInteriorRings())),
            )
        )
        for part in _simple_parts(wkb, 2)
    ]


def outlines_of(wkb: bytes) -> list[Floats]:
    return [_in_space(part.exteriorRing()) for part in _simple_parts(wkb, 2)]


def _straight_parts(wkb: bytes) -> list[bytes]:
    """Cutting up plain lines is far faster than asking QGIS, and a whole map may be one shape."""
    with suppress(struct.error, KeyError):
        order, kind, count = _HEAD.unpack_from(wkb)
        parts: list[bytes] = []
        start = _HEAD.size
        while order == 1 and kind in _MULTI_LINES and len(parts) < count:
            order, line, vertices = _HEAD.unpack_from(wkb, start)
            stop = start + _HEAD.size + vertices * _VERTEX_SIZES[line]
            parts.append(wkb[start:stop])
            start = stop
        if order == 1 and parts and start == len(wkb):
            return parts
    return [part.curveToLine().asWkb().data() for part in _simple_parts(wkb, 1)]


def _simple_parts(wkb: bytes, dimension: int) -> list[Any]:
    """Return copies of the parts of one dimension, also from nested collections."""
    geometry = geometry_of(wkb)
    found, waiting = [], [] if geometry.isNull() else [geometry.constGet()]
    while waiting:
        part = waiting.pop()
        if hasattr(part, "numGeometries"):
            waiting += [part.geometryN(k) for k in reversed(range(part.numGeometries()))]
        elif part.dimension() == dimension and not part.isEmpty():
            found.append(part.clone())
    return found


def _in_space(curve: Any) -> Floats:
    """Return (x, y, z) vertices, with NaN for no height."""
    line = curve.curveToLine()
    line.dropMValue()
    line.addZValue(np.nan)
    return np.frombuffer(line.asWkb().data()[_HEAD.size :], "<f8").reshape(-1, 3).astype(float)

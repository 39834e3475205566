"""What is drawn in a sketch's panel, and how much of it stays lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..base.arrays import Bools, Floats
from . import svg
from .ink import MOST_COLOURS, Marks, inked
from .styles import Brush, Pen

#: A left, top, width and height in the SVG.
Box = tuple[float, float, float, float]
#: A panel keeps so many vertices for each square inch as lines. The rest becomes a picture.
_VERTICES, _FEWEST_VERTICES = 2500, 10_000
#: A marker takes as much room in the file, and time in a browser, as so many vertices.
_MARKER = 3
#: Detail finer than this, a third of a point, cannot be seen.
_FINEST = 3.5
#: Browsers fail on places much further out than this.
_FURTHEST = 4e6


@dataclass(frozen=True, eq=False)
class Layer:
    """Lines or rings at their places in the SVG."""

    style: Pen | Brush
    x: Floats
    y: Floats
    starts: Bools


def layers_svg(layers: Sequence[Layer], box: Box) -> str:
    drawn: list[tuple[float, str | Marks]] = []
    for layer in layers:
        style, x, y = layer.style, layer.x, layer.y
        if isinstance(style, Brush):
            drawn.append((style.zorder, style.area(*simplified(x, y, layer.starts))))
            continue
        if style.ls:
            drawn.append((style.zorder, Marks(style, *simplified(*_in_view(layer, box)))))
        if style.marker:
            is_near = _sides(x, y, box) == 0
            drawn.append((style.zorder, Marks(style, x[is_near], y[is_near])))
    dense = _too_dense([one for _, one in drawn if isinstance(one, Marks)], box)
    # At each level the picture lies lowest, so that it does not bury what is rare.
    drawn.sort(key=lambda item: (item[0], item[1] not in dense))
    parts: list[str] = []
    for (_, is_dense), items in groupby(drawn, lambda item: (item[0], item[1] in dense)):
        group = [one for _, one in items]
        if is_dense:
            marks = [one for one in group if isinstance(one, Marks)]
            firsts = range(0, len(marks), MOST_COLOURS)
            parts += (inked(marks[first : first + MOST_COLOURS], box) for first in firsts)
        else:
            parts += (one if isinstance(one, str) else one.svg() for one in group)
    return "".join(parts)


def simplified(x: Floats, y: Floats, starts: Bools) -> tuple[Floats, Floats, Bools]:
    """Drop each vertex that cannot be told from the one before it. Lines keep their ends."""
    x, y = x.clip(-_FURTHEST, _FURTHEST), y.clip(-_FURTHEST, _FURTHEST)
    column, row = np.floor(x / _FINEST), np.floor(y / _FINEST)
    keep = np.ones(len(x), dtype=bool)
    keep[1:-1] = (column[1:-1] != column[:-2]) | (row[1:-1] != row[:-2]) | starts[1:-1] | starts[2:]
    at = np.flatnonzero(keep)
    return x[at], y[at], starts[at]


def _sides(x: Floats, y: Floats, box: Box) -> np.ndarray:
    """Return a bit for each side of the box that a place lies well beyond."""
    (left, top, width, height), slack = box, 5 * svg.POINT
    beyond = x < left - slack, x > left + width + slack, y < top - slack, y > top + height + slack
    return np.bitwise_or.reduce([one.view(np.uint8) << k for k, one in enumerate(beyond)])


def _in_view(layer: Layer, box: Box) -> tuple[Floats, Floats, Bools]:
    """Drop the segments that lie wholly beyond one side."""
    sides = _sides(layer.x, layer.y, box)
    if not sides.any():
        return layer.x, layer.y, layer.starts
    ends_segment = np.append(False, (sides[1:] & sides[:-1] == 0) & ~layer.starts[1:])
    at = np.flatnonzero(ends_segment | np.append(ends_segment[1:], False))
    return layer.x[at], layer.y[at], ~ends_segment[at]


def _too_dense(every: Sequence[Marks], box: Box) -> set[Marks]:
    """Return those that are left when the smallest have used up the panel's vertices."""
    cost = {one: len(one.x) * (_MARKER if one.starts is None else 1) for one in every}
    room, dense = max(_VERTICES * box[2] * box[3] / svg.INCH**2, _FEWEST_VERTICES), set()
    for one in sorted(every, key=cost.__getitem__):
        room -= cost[one]
        if room < 0:
            dense.add(one)
    return dense

"""Turn more lines and markers than a browser can draw into one picture.

Every line adds its ink to the pixels that it passes, so nothing is left out, however fine.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import convolve1d

from ..base.arrays import Bools, Floats, expand
from . import svg
from .shades import channels
from .styles import Pen

_PIXEL = svg.INCH / 170
#: A picture's palette has so many colours, each in so many strengths.
MOST_COLOURS = _STRENGTHS = 16
#: So many places along the lines are handled at once.
_BLOCK = 200_000


@dataclass(frozen=True, eq=False)
class Marks:
    """Lines or, without `starts`, markers, at their places in the SVG."""

    pen: Pen
    x: Floats
    y: Floats
    starts: Bools | None = None

    def svg(self) -> str:
        if self.starts is None:
            return self.pen.markers(self.x, self.y)
        return self.pen.line(self.x, self.y, self.starts)


def inked(layers: Sequence[Marks], box: tuple[float, float, float, float]) -> str:
    """Draw the layers within a left, top, width and height. None of them hides another."""
    shape = max(round(box[3] / _PIXEL), 1), max(round(box[2] / _PIXEL), 1)
    total, owner = np.zeros(shape, dtype=np.float32), np.zeros(shape, dtype=np.uint8)
    # A pixel has one colour, and each layer gets its share of those where several meet.
    rng = np.random.default_rng(0)
    for number, marks in enumerate(layers):
        ink = _ink(marks, box, shape)
        total += ink
        owner[ink > total * rng.random(shape, dtype=np.float32)] = number
    strength = np.rint(np.tanh(total) * (_STRENGTHS - 1)).astype(np.uint8)
    palette = [
        [*channels(marks.pen.color), round(255 * marks.pen.alpha * level / (_STRENGTHS - 1))]
        for marks in layers
        for level in range(_STRENGTHS)
    ]
    index = (owner * _STRENGTHS + strength) * (strength > 0)
    return svg.image(index, np.array(palette, dtype=np.uint8), box)


def _ink(
    marks: Marks, box: tuple[float, float, float, float], shape: tuple[int, int]
) -> np.ndarray:
    """Return how many times over each pixel is covered."""
    rows, columns = shape
    # In pixels from the centre of the first, which lies in a border that is then cut off.
    x = (marks.x - box[0]) * (columns / box[2]) + 0.5
    y = (marks.y - box[1]) * (rows / box[3]) + 0.5
    if marks.starts is None:
        width = marks.pen.diameter / _PIXEL
        drops = iter([(x, y, np.full(len(x), 0.7 * width))])
    else:
        width, drops = marks.pen.lw * svg.POINT / _PIXEL, _drops(x, y, marks.starts)
    stride = columns + 2
    ink = np.zeros((rows + 2) * stride, dtype=np.float32)
    for x, y, length in drops:
        weight = width * length * ((x >= 0) & (x < columns + 1) & (y >= 0) & (y < rows + 1))
        column, row = x.clip(0, columns).astype(np.intp), y.clip(0, rows).astype(np.intp)
        right, lower, cell = x - column, weight * (y - row), row * stride + column
        first = cell.min(initial=len(ink))
        for shift, part in ((0, weight - lower), (stride, lower)):
            for step, share in ((0, part - part * right), (1, part * right)):
                added = np.bincount(cell - first, share)
                ink[first + shift + step :][: len(added)] += added
    ink = ink.reshape(rows + 2, stride)
    if width > 1.5:
        half = int(width / 2 + 0.5)
        kernel = np.clip((width + 1) / 2 - np.abs(np.arange(-half, half + 1)), 0, 1) / width
        ink = convolve1d(convolve1d(ink, kernel, 0), kernel, 1)
    return ink[1:-1, 1:-1]


def _drops(x: Floats, y: Floats, starts: Bools) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Yield places along the lines, at most a pixel apart, and the length that each stands for."""
    at = np.flatnonzero(~starts[1:])
    across, down = np.diff(x)[at], np.diff(y)[at]
    length = np.sqrt(across * across + down * down)
    counts = length.astype(np.intp) + 1
    cuts = np.cumsum(counts).searchsorted(np.arange(0, counts.sum(), _BLOCK), "right")
    for first, stop in zip(cuts, [*cuts[1:], len(at)]):
        own, number = expand(0 * counts[first:stop], counts[first:stop])
        own += first
        share, vertex = (number + 0.5) / counts[own], at[own]
        yield (
            x[vertex] + share * across[own],
            y[vertex] + share * down[own],
            length[own] / counts[own],
        )

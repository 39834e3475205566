"""Parts of the picture to draw the traces on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..geometry.lines import Lines
from .filters import halved
from .picture import Pixels
from .tiles import CELL, ROW, Tile, Tiling

_LARGEST_OVERVIEW, _DETAIL = 1400, 500


@dataclass(frozen=True, eq=False)
class View:
    values: Pixels
    #: In the picture's pixels: the left, right, bottom and top of the values, and all traces.
    extent: tuple[int, int, int, int]
    lines: Lines
    #: A pixel's height on the ground over its width.
    aspect: float


def _step(tiling: Tiling) -> int:
    excess = max(len(tiling.rows), len(tiling.columns)) / _LARGEST_OVERVIEW
    return int(min(2 ** np.ceil(np.log2(max(excess, 1))), CELL))


def thumbnail(tiling: Tiling, tile: Tile) -> tuple[int, int, Pixels]:
    """Return a tile's row and column in the overview, and its values there."""
    values, step = tile.values[tile.core], _step(tiling)
    values = np.pad(values, [(0, -side % step) for side in values.shape], mode="edge")
    for _ in range(step.bit_length() - 1):
        values = halved(values / 4, np.add)
    row = tile.top + tile.core[0].start - tiling.rows.start
    column = tile.left + tile.core[1].start - tiling.columns.start
    return row // step, column // step, values


def overview(
    tiling: Tiling, parts: list[tuple[int, int, Pixels]], lines: Lines, sides: Floats
) -> View:
    step, top, left = _step(tiling), tiling.rows.start, tiling.columns.start
    height, width = len(tiling.rows[::step]), len(tiling.columns[::step])
    values = np.empty((height, width), np.float32)
    for row, column, part in parts:
        values[row : row + part.shape[0], column : column + part.shape[1]] = part
    extent = (left, left + step * width, top + step * height, top)
    return View(values, extent, lines, sides[1] / sides[0])


def detail(tiling: Tiling, lines: Lines, sides: Floats) -> View:
    """Return the square with the most vertices, at full size."""
    centre = np.array([np.mean([one.start, one.stop]) for one in (tiling.columns, tiling.rows)])
    if len(lines):
        cell = (lines.xy // _DETAIL).astype(np.int64) @ (1, ROW)
        cells, counts = np.unique(cell, return_counts=True)
        centre = lines.xy[cell == cells[counts.argmax()]].mean(axis=0)
    columns, rows = (
        whole[max(min(int(at) - whole.start - _DETAIL // 2, len(whole) - _DETAIL), 0) :][:_DETAIL]
        for at, whole in zip(centre, (tiling.columns, tiling.rows))
    )
    values = tiling.picture.read(slice(rows.start, rows.stop), slice(columns.start, columns.stop))
    extent = (columns.start, columns.stop, rows.stop, rows.start)
    return View(values, extent, lines, sides[1] / sides[0])

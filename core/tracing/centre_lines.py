"""The centre lines in one tile, as pieces that any tiling cuts at the same pixels."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, run_starts, sums
from ..geometry.chains import Chains
from ..geometry.graphs import components
from ..geometry.lines import Lines
from .branches import Branches
from .filters import around
from .marks import Marks, Rules
from .thinning import WIDEST, thinned
from .tiles import CELL, ROW, Tile

#: A cluster of at most this many pixels lies within any tile that sees it, so it is judged there.
_SMALL = 24
#: The most pixels by which a line is cut back.
_OVERRUN = 12


def centre_lines(tile: Tile, marks: Marks, rules: Rules, sides: Floats) -> tuple[Branches, int]:
    """Return the pieces, and the number of pixels deep within areas that are too wide to trace.

    `sides` scales the columns and rows to pixels that are square on the ground.
    """
    skeleton, areas = thinned(marks.mask)
    row, column = np.nonzero(skeleton)
    first, second = _links(row, column, skeleton.shape[1] + 2)
    first, second = _without_faded_tips(marks, row, column, first, second)

    degree = np.bincount(np.append(first, second), minlength=len(row))
    evidence = around(marks.evidence)[row, column]

    cluster = components(len(row), first, second)
    support = sums(cluster, evidence - rules.floor, 0)
    keep = ((np.bincount(cluster) > _SMALL) | (support >= rules.piece))[cluster]
    for place, core in zip((row, column), tile.core):
        keep &= (place >= core.start) & (place < core.stop)
    first, second = first[keep[first]], second[keep[first]]
    used, ends = np.unique(np.column_stack([first, second]).ravel(), return_inverse=True)
    row, column, degree, evidence = row[used], column[used], degree[used], evidence[used]
    width, shift = cross_sections(marks, row, column, sides)
    row, column = row.astype(np.int64) + tile.top, column + tile.left
    xy = (np.column_stack([column, row]) + 0.5 + shift) * sides

    # A link belongs to the cell of its first pixel. Two in one cell join where nothing else meets.
    cell = (row // CELL * ROW + column // CELL)[ends[::2]]
    order = np.argsort(ends, kind="stable")
    twin = np.flatnonzero(~run_starts(ends[order]) & (degree[ends[order]] == 2))
    a, b = order[twin - 1], order[twin]
    same = cell[a // 2] == cell[b // 2]
    links = Branches(
        Lines(xy[ends], 2 * np.arange(len(first) + 1)),
        (row * ROW + column)[ends].reshape(-1, 2),
        width[ends].reshape(-1, 2).min(axis=1),
        evidence[ends].reshape(-1, 2).mean(axis=1, dtype=float),
    )
    pieces = links.chained(Chains.link(len(first), a[same], b[same]))
    return pieces, int(np.count_nonzero(areas[tile.core]))


def _links(row: Ints, column: Ints, stride: int) -> tuple[Ints, Ints]:
    """Return the pairs of pixels that touch, but no diagonal that cuts the corner of two others."""
    key = row * stride + column

    def neighbour(step: int) -> Ints:
        found = np.minimum(key.searchsorted(key + step), len(key) - 1)
        return np.where(key[found] == key + step, found, -1)

    east, south, west = neighbour(1), neighbour(stride), neighbour(-1)
    down_east = np.where((east < 0) & (south < 0), neighbour(stride + 1), -1)
    down_west = np.where((west < 0) & (south < 0), neighbour(stride - 1), -1)
    second = np.column_stack([east, down_west, south, down_east]).ravel()
    linked = np.flatnonzero(second >= 0)
    return linked // 4, second[linked]


def _without_faded_tips(
    marks: Marks, row: Ints, column: Ints, first: Ints, second: Ints
) -> tuple[Ints, Ints]:
    """Cut each line back to where it shows clearly, since filters carry it beyond its tip."""
    relief = marks.relief[row, column]
    level = relief - 0.75 * marks.contrast[row, column]
    for _ in range(_OVERRUN + 4):
        higher = np.maximum(level[first], level[second])
        for side in (first, second):
            level[side] = np.maximum(level[side], higher)
    is_faded = relief < level
    for _ in range(_OVERRUN):
        goes = is_faded & (np.bincount(np.append(first, second), minlength=len(row)) == 1)
        stays = ~(goes[first] | goes[second])
        first, second = first[stays], second[stays]
    return first, second


def cross_sections(marks: Marks, row: Ints, column: Ints, sides: Floats) -> tuple[Floats, Floats]:
    """Return the width at half the depth, and the small step from each pixel to the middle."""
    relief, (height, breadth) = marks.relief, marks.relief.shape
    own = relief[row, column]
    level = own - np.maximum(marks.contrast[row, column], 1e-6) / 2
    reach = np.full((4, len(row)), WIDEST / 2)
    for found, (right, down) in zip(reach, ((1, 0), (-1, 0), (0, 1), (0, -1))):
        active, before = np.arange(len(row)), own
        for step in range(1, WIDEST // 2 + 1):
            r, c = row[active] + step * down, column[active] + step * right
            value = relief[r.clip(0, height - 1), c.clip(0, breadth - 1)]
            value = np.where((r >= 0) & (r < height) & (c >= 0) & (c < breadth), value, np.nan)
            out = ~(value > level[active])
            fall = np.maximum(before[out] - value[out], 1e-9)
            share = np.nan_to_num((before[out] - level[active[out]]) / fall, nan=0.5)
            found[active[out]] = step - 1 + share.clip(0, 1)
            active, before = active[~out], value[~out]

    chord = np.maximum(reach[::2] + reach[1::2], 1).T
    # The chords of a straight band along a row and along a column give its width.
    width = 1 / np.sqrt((1 / (chord * sides) ** 2).sum(axis=1))
    # The line of a deep open joint, which was found on coarse pixels, may have further to go.
    is_open = (width > 6) & (marks.contrast[row, column] > 0.6)
    most = np.where(is_open, 0.3 * width, 0.5)[:, None]
    shift = ((reach[::2] - reach[1::2]).T / 2).clip(-most, most)
    return width, shift * (chord < chord[:, ::-1])

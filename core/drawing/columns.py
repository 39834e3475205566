"""Lay a report's figure out again for a journal's column, where shrinking it would blur its text.

It is scaled if that leaves its text legible. Otherwise its panels are put one below the other.
Lengths are in inches.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from .lettering import (
    clear_labels,
    extent,
    is_colour_bar,
    legends_below,
    scale_lettering,
    take_legends,
)

#: Text of 8 points, the commonest, is 6 points at this scale.
_LEAST_SCALE = 0.75
#: The height of a journal's page, less a caption.
TALLEST = 9.0
_MARGIN, _GAP = 0.03, 0.1

Block = list[Any]


def fit_column(figure: Figure, width: float) -> Bbox:
    """Rearrange a drawn figure, and return the part of it to save, which is `width` wide."""
    room = width - 2 * _MARGIN
    legends = take_legends(figure)
    natural = _drawn(figure)
    scale = min(room / natural.width, max((TALLEST - 2) / natural.height, 1))
    # A scale bar belongs to the figure, and stays true only if all is scaled alike.
    if scale >= _LEAST_SCALE or figure.artists or figure.texts or figure.lines:
        _scale_whole(figure, scale, room)
    else:
        _stack(figure, room)
    drawn = legends_below(figure, legends, _drawn(figure), room)
    left = (drawn.x0 + drawn.x1 - width) / 2
    return Bbox.from_bounds(left, drawn.y0 - _MARGIN, width, drawn.height + 2 * _MARGIN)


def _drawn(figure: Figure) -> Bbox:
    return extent(figure, [*figure.axes, *figure.artists, *figure.texts, *figure.lines])


def _scale_whole(figure: Figure, scale: float, room: float) -> None:
    scale_lettering(figure, min(max(scale, _LEAST_SCALE), 1))
    for _ in range(8):
        figure.set_size_inches(figure.get_size_inches() * scale)
        for axes in figure.axes:
            clear_labels(axes, room)
        if (scale := room / _drawn(figure).width) >= 1:
            return
        scale *= 0.995


def _stack(figure: Figure, room: float) -> None:
    blocks = _blocks(figure.axes)
    scale = min(max(room / max(extent(figure, one).width for one in blocks), _LEAST_SCALE), 1)
    height = sum(extent(figure, one).height for one in blocks)
    is_small = all(extent(figure, one).width < room for one in blocks)
    across = 2 if is_small and scale * height > TALLEST else 1
    scale = _LEAST_SCALE if across > 1 or scale * height > TALLEST else scale
    figure.set_size_inches(figure.get_size_inches() * scale)
    scale_lettering(figure, scale)
    widest = (room - _GAP * (across - 1)) / across
    for block in blocks:
        _narrow(figure, block, widest)
    top = 0.0
    for row in _rows(figure, blocks, room):
        boxes = [extent(figure, block) for block in row]
        left = (room - sum(box.width + _GAP for box in boxes) + _GAP) / 2
        for block, box in zip(row, boxes):
            _move(figure, block, left - box.x0, top - box.y1)
            left += box.width + _GAP
        top -= max(box.height for box in boxes) + _GAP


def _rows(figure: Figure, blocks: Sequence[Block], room: float) -> list[list[Block]]:
    rows: list[list[Block]] = []
    used = room
    for block in blocks:
        width = extent(figure, block).width
        if used + _GAP + width > room:
            rows.append([])
            used = -_GAP
        rows[-1].append(block)
        used += _GAP + width
    return rows


def _blocks(every: Sequence[Any]) -> list[Block]:
    """Return the axes that must stay together, in reading order."""
    blocks = [[axes] for axes in every]
    for axes in every:
        if (host := _host(axes, [one for one in every if one is not axes])) is not None:
            own, other = (next(one for one in blocks if part in one) for part in (axes, host))
            if own is not other:
                other += own
                blocks = [one for one in blocks if one is not own]
    return sorted(blocks, key=lambda block: min(map(every.index, block)))


def _host(axes: Any, others: Sequence[Any]) -> Any:
    """Return the axes that these cannot be read without: of a colour bar, or with their scale."""
    box = axes.get_position()

    def gap(other: Any) -> float:
        near = other.get_position()
        across = max(near.x0 - box.x1, box.x0 - near.x1, 0)
        return float(across + max(near.y0 - box.y1, box.y0 - near.y1, 0))

    if not is_colour_bar(axes):
        others = [
            one
            for one in others
            if one.get_position().fully_overlaps(box) or _shares_axis(one, axes)
        ]
    return min(others, key=gap, default=None)


def _shares_axis(other: Any, axes: Any) -> bool:
    """Say whether `other` lies to the left or below, on an axis that they share."""
    left, down = axes.get_position().p0 - other.get_position().p0
    has_x, has_y = (
        any(label.get_text() for label in axis.get_ticklabels())
        for axis in (axes.xaxis, axes.yaxis)
    )
    shares_y = not has_y and abs(down) < 1e-6 < left and axes.get_ylim() == other.get_ylim()
    is_strip = min(axes.get_position().width, other.get_position().width) > 0.6
    shares_x = (
        (is_strip or not has_x) and abs(left) < 1e-6 < down and axes.get_xlim() == other.get_xlim()
    )
    return bool(shares_x or shares_y)


def _narrow(figure: Figure, block: Block, room: float) -> None:
    keeps_shape = any(map(_is_picture, block))
    has_neighbours = len({axes.get_position().x0 for axes in block if axes.get_xlabel()}) > 1
    for _ in range(8):
        for axes in block:
            own = axes.get_position().width * figure.get_figwidth() + 0.15
            clear_labels(axes, own if has_neighbours else room)
        if (excess := extent(figure, block).width - room) <= 0:
            return
        whole = Bbox.union([axes.get_position() for axes in block])
        factor = max(1 - (excess + 0.01) / (whole.width * figure.get_figwidth()), 0.4)
        # A plot is also made lower, but less so, or it would become a tower.
        up = factor if keeps_shape else factor**0.3
        for axes in block:
            x, y, width, height = axes.get_position().bounds
            axes.set_position((x * factor, y * up, width * factor, height * up))


def _is_picture(axes: Any) -> bool:
    """Say whether it has one scale in both directions, as a map has, or no axes to show another."""
    box, view = axes.get_window_extent(), axes.viewLim
    is_to_scale = math.isclose(
        abs(box.width * view.height), abs(box.height * view.width), rel_tol=0.02
    )
    return bool(is_to_scale or axes.get_aspect() != "auto" or not axes.axison)


def _move(figure: Figure, block: Block, right: float, up: float) -> None:
    shift = (right, up) / figure.get_size_inches()
    for axes in block:
        axes.set_position(axes.get_position().translated(*shift))

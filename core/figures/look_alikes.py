"""A map beside its look-alikes, all at one scale."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter

from ..base import palette
from ..base.arrays import Floats
from ..drawing.canvas import Canvas, sketched
from ..geometry.raster import Raster
from ..network.network import Network
from .layout import WIDTH, place
from .maps import in_view, scale_bar

#: In inches.
_TALLEST, _TITLE, _GAP, _BAR = 8.5, 0.28, 0.12, 0.3
#: A close-up holds about so many traces. It is needed if the middle one is shorter on paper.
_CLOSE_TRACES, _LEGIBLE = 300, 0.13
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])


def close_up_side(maps: Mapping[str, Network]) -> float | None:
    """Return the side of a square in which single traces show; None if they do in the whole."""
    mapped = next(iter(maps.values()))
    side = float(np.sqrt(_CLOSE_TRACES * mapped.window.area / len(mapped.traces)))
    scale = _layout(_extent(maps), len(maps))[1]
    is_legible = scale * np.median(mapped.traces.length) >= _LEGIBLE
    return None if is_legible or _layout(np.full(2, side), len(maps))[1] < 1.5 * scale else side


@sketched
def whole_maps(figure: Canvas, maps: Mapping[str, Network], unit: str) -> None:
    extent, side = _extent(maps), close_up_side(maps)
    corners = [(one.window.low + one.window.high - extent) / 2 for one in maps.values()]
    for axes, one in zip(side_by_side(figure, maps, corners, extent, unit), maps.values()):
        if side:
            square = _close_corner(one, side) + side * _SQUARE
            axes.plot(*square.T, color=palette.series_colour(1), lw=1, zorder=5)


@sketched
def close_ups(figure: Canvas, maps: Mapping[str, Network], side: float, unit: str) -> None:
    corners = [_close_corner(one, side) for one in maps.values()]
    side_by_side(figure, maps, corners, np.full(2, side), unit)


def _extent(maps: Mapping[str, Network]) -> Floats:
    return 1.01 * np.max([one.window.high - one.window.low for one in maps.values()], axis=0)


def _layout(extent: Floats, count: int) -> tuple[int, float]:
    """Return the number of columns that draws the maps largest, and the inches to a unit."""
    scales = {
        columns: min(
            (WIDTH / columns - _GAP) / extent[0],
            (_TALLEST / -(-count // columns) - _TITLE) / extent[1],
        )
        for columns in range(count, 0, -1)
    }
    return max(scales.items(), key=lambda item: item[1])


def _close_corner(network: Network, side: float) -> Floats:
    """Place a square where most of it, and of its surroundings, is mapped, whatever the traces."""
    raster = Raster(network.window, side / 5)
    seen = raster.area / raster.side**2
    near, far = (uniform_filter(seen, size, mode="constant") for size in (5, 15))
    return raster.centres[np.argmax(np.round(near + 0.1 * far, 6))] - side / 2


def pen_width(maps: Mapping[str, Network], extent: Floats) -> float:
    """Return the one pen of all panels, whose ink covers at most about a tenth of the paper."""
    mapped, scale = next(iter(maps.values())), _layout(extent, len(maps))[1]
    apart = 72 * scale * mapped.window.area / mapped.traces.length.sum()
    return float(np.clip(0.11 * apart, 0.12, 0.7))


def side_by_side(
    figure: Canvas, maps: Mapping[str, Network], corners: list[Floats], extent: Floats, unit: str
) -> list[Any]:
    columns, scale = _layout(extent, len(maps))
    rows, (width, height), every = -(-len(maps) // columns), scale * extent, []
    figure.set_size_inches(WIDTH, rows * (height + _TITLE) + _BAR)
    pen = pen_width(maps, extent)
    for number, ((title, network), low) in enumerate(zip(maps.items(), corners)):
        row, column = divmod(number, columns)
        left = (column + 0.5) * WIDTH / columns - width / 2
        axes = place(figure, left, _BAR + (rows - 1 - row) * (height + _TITLE), width, height)
        lines, high = network.traces.lines, low + extent
        shown = np.flatnonzero(in_view(lines, low, high))
        axes.draw_lines(network.window.rings, color="#888888", linewidth=0.6)
        axes.draw_lines(lines.take(shown), color=palette.INK, linewidth=pen)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        axes.set_title(title, pad=3)
        axes.set_axis_off()
        every.append(axes)
    scale_bar(figure, 0.15, 0.12, scale, 1.5, unit)
    return every

"""Figures of how intensity varies across a map."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import palette
from ..base.arrays import Floats
from ..drawing.canvas import Canvas, sketched
from ..drawing.shades import Shades
from ..geometry.window import Window
from ..intensity.cell_maps import CellMap
from ..intensity.stationarity import Stationarity
from .layout import WIDTH, colour_bar, legend_below, panels, place, plain
from .maps import map_axes
from .styles import BAND, BLUE_TO_RED, GUIDE, YELLOW_TO_BLUE

_BESIDE_EVEN = Shades(BLUE_TO_RED, (0, 1, 2.5))


def _picture(axes: Any, window: Window, values: Floats, pixel: float, shades: Shades) -> None:
    (x, y), (rows, columns) = window.low, values.shape
    axes.picture(values, (x, x + columns * pixel, y, y + rows * pixel), shades, window.rings)


@sketched
def cell_picture(figure: Canvas, cells: CellMap, name: str, label: str, unit: str) -> None:
    window, values = cells.network.window, cells.raster([name])[0]
    axes, known = map_axes(figure, window, unit, 5.5), values[np.isfinite(values)]
    top = float(np.quantile(known, 0.99)) if len(known) else 1.0
    step, shades = max(values.shape) // 800 + 1, Shades(YELLOW_TO_BLUE, (0, top or 1))
    _picture(axes, window, values[::step, ::step], step * cells.pixel, shades)
    height = figure.get_size_inches()[1]
    colour_bar(place(figure, 7.54, 0.3 * height, 0.27, 0.5 * height), shades, title=label)


@sketched
def evenness_maps(figure: Canvas, result: Stationarity) -> None:
    grid, window, sets = result.grid, result.grid.window, result.sets[:8]
    extent, across = grid.shape * grid.size, min(max(len(sets), 3), 4)
    side, rows = 8.0 / across, -(-len(sets) // across)
    scale = (side - 0.15) / extent.max()
    tall = max(scale * extent[1], 1.0) + 0.5
    figure.set_size_inches(WIDTH, rows * tall + 0.1)
    for number, one in enumerate(sets):
        row, column = divmod(number, across)
        axes = place(figure, 0.05 + column * side, (rows - 1 - row) * tall + 0.1, *(scale * extent))
        values = np.full(grid.shape.prod(), np.nan)
        values[grid.place] = np.where(
            grid.area > 0.1 * grid.full_area, one.counts / np.maximum(one.expected, 1e-9), np.nan
        )
        _picture(axes, window, values.reshape(grid.shape[::-1]), grid.size, _BESIDE_EVEN)
        (left, bottom), (right, top) = window.low - 0.005 * extent, window.low + 1.005 * extent
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.draw_lines(window.rings, color=palette.INK, linewidth=0.7)
        axes.set_title(f"{plain(one.set, 18)}: {one.verdict or 'too few'}")
        axes.set_axis_off()
    height = figure.get_size_inches()[1]
    bar = place(figure, 8.14, 0.15 * height, 0.25, 0.65 * height)
    colour_bar(bar, _BESIDE_EVEN, [0, 0.5, 1, 2], is_open=False)


@sketched
def sample_sizes(figure: Canvas, result: Stationarity, area_label: str, p21_label: str) -> None:
    (axes,) = panels(figure, 1)
    area, low, median, high, _ = result.samples.T
    axes.plot(area, median, color=palette.INK, label="median")
    axes.fill_between(area, low, high, color=BAND, lw=0, label="9 samples in 10")
    if np.isfinite(result.representative_area):
        axes.axvline(result.representative_area, label="representative", **GUIDE)
    axes.set(xlabel=area_label, ylabel=p21_label, ylim=(0, None))
    axes.log_axis("x")
    legend_below(figure, axes)

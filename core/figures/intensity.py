"""Figures of how intensity varies across a map."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.path import Path

from ..base import palette
from ..geometry.window import Window
from ..intensity.cell_maps import CellMap
from ..intensity.stationarity import Stationarity
from .common import BAND, WIDTH, legend_below, log_axis, panels, place, plain
from .maps import draw_lines, map_axes


def _picture(axes: Any, window: Window, values: np.ndarray, pixel: float, **style: Any) -> Any:
    (x, y), (rows, columns) = window.low, values.shape
    extent = (x, x + columns * pixel, y, y + rows * pixel)
    image = axes.imshow(
        values, extent=extent, origin="lower", interpolation="none", aspect="auto", **style
    )
    rings = [Path(ring, closed=True) for ring in window.rings.to_arrays()]
    image.set_clip_path(Path.make_compound_path(*rings), axes.transData)
    return image


def cell_picture(figure: Figure, cells: CellMap, name: str, label: str, unit: str) -> None:
    window, values = cells.network.window, cells.raster([name])[0]
    axes, known = map_axes(figure, window, unit, 5.5), values[np.isfinite(values)]
    top = float(np.quantile(known, 0.99)) if len(known) else 1.0
    step = max(values.shape) // 800 + 1
    image = _picture(
        axes,
        window,
        values[::step, ::step],
        step * cells.pixel,
        cmap="YlGnBu",
        vmin=0,
        vmax=top or 1,
    )
    height = figure.get_size_inches()[1]
    figure.colorbar(
        image, cax=place(figure, 7.6, 0.3 * height, 0.15, 0.5 * height), extend="max"
    ).ax.set_title(label, pad=18)


def evenness_maps(figure: Figure, result: Stationarity) -> None:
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
        image = _picture(
            axes,
            window,
            values.reshape(grid.shape[::-1]),
            grid.size,
            cmap="RdBu_r",
            norm=TwoSlopeNorm(1, 0, 2.5),
        )
        draw_lines(axes, window.rings, color=palette.INK, linewidth=0.7)
        axes.set_title(f"{plain(one.set, 18)}: {one.verdict or 'too few'}")
        axes.set_axis_off()
    height = figure.get_size_inches()[1]
    figure.colorbar(
        image, cax=place(figure, 8.2, 0.15 * height, 0.14, 0.65 * height), ticks=[0, 0.5, 1, 2]
    )


def sample_sizes(figure: Figure, result: Stationarity, area_label: str, p21_label: str) -> None:
    (axes,) = panels(figure, 1)
    area, low, median, high, _ = result.samples.T
    axes.plot(area, median, color=palette.INK, label="median")
    axes.fill_between(area, low, high, color=BAND, lw=0, label="9 samples in 10")
    if np.isfinite(result.representative_area):
        axes.axvline(
            result.representative_area, color="#666666", ls="--", lw=0.9, label="representative"
        )
    axes.set(xlabel=area_label, ylabel=p21_label, ylim=(0, None))
    log_axis(axes, "x")
    legend_below(figure, axes)

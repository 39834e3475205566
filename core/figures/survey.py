"""Figures of lengths, intensity, evenness and connectivity."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from .. import palette
from ..geometry.window import Window
from ..network.objects import Objects
from ..survey.cell_maps import CellMap
from ..survey.connectivity import Connectivity
from ..survey.lengths import Lengths
from ..survey.stationarity import Stationarity
from .common import BAND, WIDTH, legend, legend_below, log_axis, panels, place, plain, thinned
from .maps import BESIDE, draw_lines, line_width, map_axes
from .network import rose, triangle


def length_plots(figure: Figure, result: Lengths, label: str) -> None:
    histogram, survival = panels(figure, 2, height=3.2)
    edges, length = result.edges, result.objects.length
    histogram.stairs(np.histogram(length, edges)[0] / len(length), edges, fill=True, color=BAND)
    histogram.stairs(result.density / (result.density.sum() or 1), edges, color=palette.INK, lw=1.4)
    histogram.set(title="As seen (grey) and corrected", ylabel="Share")
    x, share, low, high = np.vstack(
        [thinned(result.survival[:-100], 300), result.survival[-100:]]
    ).T
    survival.fill_between(x, low, high, step="post", color=BAND, lw=0)
    survival.plot(x, share, drawstyle="steps-post", color=palette.INK, lw=1.8, label="Kaplan–Meier")
    x, ranking = np.geomspace(edges[0], edges[-1], 80), result.whole_range
    curves = [(fit.law.name, fit.law, ranking.cut_off) for fit in ranking.fits] if ranking else []
    if result.tail:
        curves.append(("power-law tail", result.tail.of("power law").law, result.tail.cut_off))
    for number, (name, law, start) in enumerate(curves):
        # A law fitted above a cut-off says nothing on how many lie below it.
        above = (
            np.interp(start, result.survival[:, 0], result.survival[:, 1], left=1)
            / law.survival(np.array([start]))[0]
        )
        some = x[x >= start]
        survival.plot(
            some, above * law.survival(some), color=palette.set_colour(number), lw=0.9, label=name
        )
    survival.set(title="Fitted laws", ylabel="Share that is longer", ylim=(0.3 / len(length), 1.2))
    log_axis(survival, "y")
    for axes in (histogram, survival):
        axes.set(xlabel=label, xlim=(edges[0] / 1.1, edges[-1] * 1.1))
        log_axis(axes, "x")
    legend_below(figure, survival)


def roses(figure: Figure, named: Mapping[str, Objects]) -> None:
    across = min(max(len(named), 2), 4)
    side, rows = min(WIDTH / across, 4.2), -(-len(named) // across)
    figure.set_size_inches(WIDTH, rows * (side + 0.25))
    for number, (name, traces) in enumerate(named.items()):
        row, column = divmod(number, across)
        left = (WIDTH - side * min(across, len(named))) / 2 + column * side
        axes = place(figure, left, (rows - 1 - row) * (side + 0.25), side, side)
        rose(axes, traces)
        axes.set_title(plain(name, 28))


def area_comparison(figure: Figure, names: list[str], cells: CellMap, label: str) -> None:
    figure.set_size_inches(WIDTH, 3.8)
    bars, figures = place(figure, 1.3, 0.6, 2.8, 3.0), cells.figures
    shown = range(min(len(names), 16))
    bars.barh(
        shown, np.nan_to_num(figures["p21"][: len(shown)]), color=[*map(palette.set_colour, shown)]
    )
    bars.set_yticks(shown, [plain(names[k], 16) for k in shown])
    bars.set(xlabel=label, ylim=(len(shown) - 0.4, -0.6))
    shares = {f"{names[k]} ": [figures[key][k] for key in ("p_i", "p_y", "p_x")] for k in shown}
    triangle(place(figure, 4.4, 0.1, 4.5, 3.6), shares)


def _picture(axes: Any, window: Window, values: np.ndarray, pixel: float, **style: Any) -> Any:
    (x, y), (rows, columns) = window.low, values.shape
    extent = (x, x + columns * pixel, y, y + rows * pixel)
    return axes.imshow(
        values, extent=extent, origin="lower", interpolation="none", aspect="auto", **style
    )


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


def backbone_map(figure: Figure, result: Connectivity, unit: str) -> None:
    network, largest = result.network, result.cluster == 0
    axes, width = map_axes(figure, network.window, unit), line_width(len(network.traces))
    kinds = {
        "other clusters": (~largest & ~result.backbone, "#b5b5b5"),
        "largest cluster": (largest & ~result.backbone, palette.set_colour(4)),
        "backbone": (result.backbone, palette.set_colour(0)),
    }
    for some, colour in kinds.values():
        draw_lines(
            axes, network.branches.lines.take(np.flatnonzero(some)), color=colour, linewidth=width
        )
    legend(axes, list(kinds), [colour for _, colour in kinds.values()], **BESIDE)


def block_sizes(figure: Figure, result: Connectivity, label: str) -> None:
    (axes,) = panels(figure, 1)
    area = np.sort(result.block_area[~result.block_is_cut])
    by_number, by_area = np.arange(1, len(area) + 1) / len(area), np.cumsum(area) / area.sum()
    x, by_number, by_area = thinned(np.column_stack([area, by_number, by_area])).T
    axes.plot(x, by_number, color=palette.INK, label="by number")
    axes.plot(x, by_area, color=palette.set_colour(1), label="by area")
    axes.set(
        xlabel=label,
        ylabel="Share of blocks up to this",
        xlim=(max(x[0], x[-1] / 1e6) / 1.2, x[-1] * 1.2),
    )
    log_axis(axes, "x")
    legend_below(figure, axes)

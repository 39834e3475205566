"""Figures of flow and permeability."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..base import palette
from ..base.arrays import Floats
from ..drawing.canvas import Canvas, sketched
from ..drawing.scale import short_number
from ..flow.controls import FlowControls
from ..flow.field import CHANNELLED, FlowField
from ..flow.sample_size import SampleSizes
from ..flow.tensors import Tensor, mean_value
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of
from .dials import compass
from .distributions import thinned
from .layout import WIDTH, legend_below, panels, place
from .maps import bare_map, line_width
from .styles import BAND

_STYLES = (("#0b4087", "-", 2.0), (palette.series_colour(1), "--", 1.2), ("#777777", ":", 1.4))


def draw_classes(
    figure: Canvas,
    axes: Any,
    lines: Lines,
    values: Floats,
    classes: Sequence[tuple[float, str, float, str]],
    title: str | None,
) -> None:
    """Draw lines by a scale from the palette, with a legend below if there is a title."""
    tops, colours, widths, labels = zip(*classes)
    number, scale = np.searchsorted(tops[:-1], values), 2.4 * line_width(len(lines) + 1) ** 0.7
    scale *= min(figure.get_size_inches()[0] / 5, 1)
    for k, (colour, width) in enumerate(zip(colours, widths)):
        axes.draw_lines(lines.take(np.flatnonzero(number == k)), color=colour, lw=scale * width)
    if title:
        handles = [figure.line_key(color=c, lw=2.5 * w) for c, w in zip(colours, widths)]
        style = {"fontsize": 8, "title_fontsize": 8, "columnspacing": 1, "handlelength": 1.3}
        figure.legend(handles, labels, title=title, loc="lower center", ncol=len(labels), **style)


@sketched
def flow_map(figure: Canvas, field: FlowField, unit: str, side: float = 6.0) -> None:
    result, is_large = field.result, side > 4
    window, solved = result.network.window, result.medium.window
    axes = bare_map(figure, window.low, window.high, unit, side, 0.5 * is_large)
    if solved is not window:
        width = 0.3 * line_width(len(result.network.traces))
        axes.draw_lines(result.network.traces.lines, color="#dddddd", lw=width, zorder=1)
        axes.draw_lines(solved.rings, color=palette.INK, lw=0.8, ls="--", zorder=3)
    title = "Flow, beside the greatest" if is_large else None
    draw_classes(figure, axes, result.medium.conduits.lines, field.relative, palette.FLOWS, title)
    axes.draw_lines(window.rings, color=palette.INK, lw=0.8, zorder=3)


@sketched
def by_direction(figure: Canvas, named: Mapping[str, Tensor], field: FlowField) -> None:
    """Draw the tensors on a dial, beside how few branches carry the flow."""
    figure.set_size_inches(WIDTH, 3.9)
    dial, azimuth = place(figure, 0.5, 0.4, 3.5, 3.5), np.linspace(0, 360, 181)
    top = max(one.k1 for one in named.values())
    for (name, tensor), (colour, dashes, width) in zip(named.items(), _STYLES):
        outline = direction_of(azimuth) * tensor.along(azimuth)[:, None] / top
        dial.plot(*outline.T, color=colour, ls=dashes, lw=width, label=name)
    rings = {share: f"{share * top:.2g}" for share in (0.5, 1)}
    compass(dial, 1.12, rings, np.nan_to_num(field.result.k1_azimuth) + 105)
    legend_below(figure, dial)
    if np.isfinite(field.channel_share):
        axes = place(figure, 5.3, 0.95, 3.4, 2.6)
        axes.plot(*100 * thinned(np.column_stack(field.concentration)).T, color=_STYLES[0][0])
        corner = 100 * np.array([[0, 1, 1], [1, 1, 0]]) * [[field.channel_share], [CHANNELLED]]
        axes.plot(*corner, color="#777777", lw=0.8, ls="--")
        axes.set(xlim=(0, 100), ylim=(0, 102), ylabel="Share of the flow (%)")
        axes.set_xlabel("Share of the length, busiest first (%)")


def by_size(figure: Canvas, sizes: SampleSizes, label: str) -> None:
    (axes,) = panels(figure, 1, 3.0)
    colour, spread = _STYLES[0][0], "80 % of the squares"
    known = np.isfinite(sizes.low)
    axes.vlines(
        sizes.size[known], sizes.low[known], sizes.high[known], color=BAND, lw=7, label=spread
    )
    axes.plot(sizes.size, sizes.mean, "o-", color=colour, ms=4, label="their mean")
    axes.plot(sizes.size[0], sizes.mean[0], "s", color=colour, ms=8, label="the whole map")
    axes.axhline(sizes.unbounded, color=palette.INK, ls="--", lw=0.8, label="with no boundary")
    axes.log_axis("x")
    axes.set(xlabel=label, ylim=(0, None))
    _permeability_axis(axes, "y")
    legend_below(figure, axes)


def beside_shuffles(figure: Canvas, controls: FlowControls) -> None:
    (axes,) = panels(figure, 1, 1.7)
    values = thinned(np.sort(mean_value(controls.shuffled)), 300)
    height = np.arange(len(values)) * 0.618 % 1
    axes.plot(values, height, "o", color="#777777", ms=4, mew=0, label="shuffled")
    axes.axvline(controls.result.mean, color=_STYLES[0][0], lw=2.5, label="the map")
    axes.set(yticks=[], ylim=(-0.3, 1.3), xlim=(0, 1.1 * max(values[-1], controls.result.mean)))
    axes.spines["left"].set_visible(False)
    _permeability_axis(axes, "x")
    legend_below(figure, axes)


def _permeability_axis(axes: Any, name: str) -> None:
    axis = getattr(axes, f"{name}axis")
    axis.set_major_formatter(short_number)
    axis.set_label_text("Mean permeability (m²)")
    if name == "y":
        axis.set_label_coords(-0.13, 0.5)

"""Maps of traces, nodes and points in their window."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import palette
from ..base.arrays import Bools, Floats
from ..base.set_colours import colours_by_place
from ..drawing.canvas import Canvas, sketched
from ..drawing.scale import plain_numbers, round_ticks, short_number
from ..geometry.lines import Lines
from ..geometry.window import Window
from ..network.network import Network
from ..network.sets import REST
from ..points.local import LocalK
from ..scanlines.sampling import Sample
from .layout import WIDTH, legend, place

_MARKERS = {"circle": "o", "triangle": "^", "square": "s", "diamond": "D", "cross": "P"}
BESIDE = {"loc": "upper left", "bbox_to_anchor": (1.0, 1.0)}


def map_axes(figure: Canvas, window: Window, unit: str, tallest: float = 6.5) -> Any:
    margin = 0.02 * (window.high - window.low).max()
    width, height = window.high - window.low + 2 * margin
    scale = min(6.3 / width, (tallest - 0.6) / height)
    tall = max(scale * height, 1.5)
    figure.set_size_inches(WIDTH, tall + 0.6)
    axes = place(
        figure,
        1.0 + (6.3 - scale * width) / 2,
        0.5 + (tall - scale * height) / 2,
        scale * width,
        scale * height,
    )
    axes.draw_lines(window.rings, color=palette.INK, linewidth=0.8, zorder=3)
    axes.set_xlim(window.low[0] - margin, window.high[0] + margin)
    axes.set_ylim(window.low[1] - margin, window.high[1] + margin)
    across, up = np.clip([scale * width / 0.9, scale * height / 0.5], 1, 7).astype(int).tolist()
    axes.round_ticks(across, up, is_plain=True)
    bottom, top = axes.get_ylim()
    digits = max(map(len, plain_numbers(round_ticks(bottom, top, up))))
    axes.yaxis.set_label_coords(-(0.15 + 0.08 * max(digits, 4)) / (scale * width), 0.5)
    axes.set(xlabel=f"x ({unit or 'map units'})", ylabel=f"y ({unit or 'map units'})")
    return axes


def bare_map(
    figure: Canvas, low: Floats, high: Floats, unit: str, side: float, below: float = 0.0
) -> Any:
    """Return axes with a scale bar and a north arrow, in place of coordinates.

    They fit a square of `side` inches, and leave `below` inches free.
    """
    margin, bar_room = 0.015 * (high - low).max(), 0.3
    width, height = high - low + 2 * margin
    scale = min(side / width, (side - bar_room) / height)
    tall = scale * height + bar_room + below
    figure.set_size_inches(side, tall)
    axes = place(
        figure, (side - scale * width) / 2, bar_room + below, scale * width, scale * height
    )
    axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
    axes.set_axis_off()
    left, y = min(max((side - scale * width) / 2, 0.1), side / 6), (below + 0.14) / tall
    scale_bar(figure, left, below + 0.14, scale, side / 3, unit)
    right = 1 - (left + 0.08) / side
    figure.rule([right] * 2, [y - 0.11 / tall, y + 0.05 / tall], color=palette.INK)
    figure.rule([right], [y + 0.06 / tall], color=palette.INK, marker="^", ms=6)
    figure.text(right - 0.08 / side, y, "N", ha="right", va="center", size=9)
    return axes


def round_length(longest: float, unit: str) -> tuple[float, str]:
    """Return the length of a scale bar, and its label."""
    power = 10 ** np.floor(np.log10(longest))
    bar = max(power * one for one in (1, 2, 5) if power * one <= longest * (1 + 1e-9))
    return bar, f"{short_number(bar)} {unit or 'map units'}"


def scale_bar(
    figure: Canvas, left: float, bottom: float, scale: float, longest: float, unit: str
) -> None:
    """Draw a bar of a round length. Places are in inches, and `scale` is the inches to a unit."""
    across, up = figure.get_size_inches()
    bar, label = round_length(longest / scale, unit)
    ends, y = np.array([left, left + scale * bar]) / across, bottom / up
    figure.rule(ends, [y, y], color=palette.INK, lw=2.5, solid_capstyle="butt")
    figure.text(ends[1] + 0.07 / across, y, label, va="center", size=8)


def fill_polygon(axes: Any, polygon: Any, **style: Any) -> None:
    axes.fill_rings(Window(polygon).rings, **style)


def _point_size(total: int) -> float:
    return float(np.clip(170 / np.sqrt(total + 1), 0.6, 6))


def draw_points(axes: Any, xy: Floats, total: int, **style: Any) -> None:
    """Draw some of the `total` points of a map, which are the smaller the more they are."""
    axes.draw_markers(xy, ms=_point_size(total), mew=0, **style)


def point_legend(axes: Any, total: int) -> None:
    axes.legend(markerscale=6 / _point_size(total), handlelength=0.8, handletextpad=0.4, **BESIDE)


def in_view(lines: Lines, low: Floats, high: Floats) -> Bools:
    """Say of each line whether its bounds meet the box."""
    firsts, is_seen = lines.offsets[:-1], np.ones(len(lines), dtype=bool)
    for values, least, most in zip(lines.xy.T, low, high):
        is_seen &= np.logical_or.reduceat(values >= least, firsts)
        is_seen &= np.logical_or.reduceat(values <= most, firsts)
    return is_seen


def line_width(count: int) -> float:
    return float(np.clip(35 / np.sqrt(count), 0.15, 1.2))


@sketched
def trace_map(figure: Canvas, network: Network, unit: str) -> None:
    axes, sets = map_axes(figure, network.window, unit), network.sets
    shown, colours = {}, colours_by_place(sets.names)
    for name in (REST, *sets.names):
        lines = network.traces.in_set(name).lines
        if len(lines):
            shown[name] = colours[sets.number_of(name)] if sets.names else palette.INK
            axes.draw_lines(lines, color=shown[name], linewidth=line_width(len(network.traces)))
    if sets.names:
        names = sorted(shown, key=lambda name: name == REST)
        legend(axes, names, [shown[name] for name in names], title="Set", **BESIDE)


@sketched
def node_map(figure: Canvas, network: Network, unit: str) -> None:
    axes, nodes = map_axes(figure, network.window, unit), network.nodes
    width = 0.7 * line_width(len(network.traces))
    axes.draw_lines(network.traces.lines, color=palette.UNASSIGNED, linewidth=width)
    for kind, (colour, shape) in palette.NODES.items():
        if count := nodes.count(kind):
            style = {"marker": _MARKERS[shape], "color": colour, "label": f"{kind} ({count:,})"}
            draw_points(axes, nodes.xy[nodes.kind == kind], len(nodes), zorder=4, **style)
    point_legend(axes, len(nodes))


@sketched
def local_map(figure: Canvas, local: LocalK, unit: str) -> None:
    axes, verdict = map_axes(figure, local.points.window, unit, 5.5), local.verdict
    for name, colour in palette.VERDICTS.items():
        xy = local.points.xy[verdict == name]
        style = {
            "color": colour,
            "label": f"{name} ({len(xy):,})",
            "zorder": 2 + (name != "random"),
        }
        draw_points(axes, xy, len(verdict), marker="v" if name == "anticlustered" else "o", **style)
    point_legend(axes, len(verdict))


@sketched
def scanline_map(figure: Canvas, sample: Sample, scanlines: Lines, unit: str) -> None:
    axes, traces = map_axes(figure, sample.network.window, unit), sample.network.traces
    axes.draw_lines(traces.lines, color=palette.UNASSIGNED, linewidth=line_width(len(traces)))
    axes.draw_lines(scanlines, color=palette.series_colour(0), linewidth=1.0)
    draw_points(axes, sample.xy, len(sample.xy) + 2000, marker="o", color=palette.series_colour(1))

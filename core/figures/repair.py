"""Figures of digitising errors."""

from __future__ import annotations

from ..base import palette
from ..drawing.canvas import Canvas, sketched
from ..network.network import Network
from ..repair.digitising_errors import KINDS, Faults
from ..repair.tolerances import ToleranceCurve
from .layout import legend_below, panels
from .maps import draw_points, line_width, map_axes, point_legend
from .styles import GUIDE


@sketched
def error_map(figure: Canvas, network: Network, errors: Faults, unit: str) -> None:
    axes = map_axes(figure, network.window, unit)
    axes.draw_lines(
        network.traces.lines, color="#bbbbbb", linewidth=0.7 * line_width(len(network.traces))
    )
    for kind in errors.counts():
        number = list(KINDS).index(kind)
        style = {
            "color": palette.series_colour(number),
            "marker": "os"[number >= 8],
            "label": kind,
            "zorder": 4,
        }
        draw_points(axes, errors.xy[errors.kind == kind], len(errors), **style)
    point_legend(axes, len(errors))


@sketched
def tolerance_plot(figure: Canvas, curve: ToleranceCurve, label: str) -> None:
    (axes,) = panels(figure, 1, height=3.0)
    for kind, counts in zip("IYXE", curve.counts.T):
        axes.plot(curve.tolerance, counts, ".-", color=palette.NODES[kind][0], label=kind)
    axes.axvline(curve.suggested, label="suggested", **GUIDE)
    axes.set(xlabel=label, ylabel="Nodes", ylim=(0, None))
    axes.log_axis("x")
    legend_below(figure, axes)

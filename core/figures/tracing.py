"""Traces drawn over the picture that they came from."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.palette import CONFIDENCES, INK
from ..drawing.canvas import Canvas
from ..drawing.full import MOST_VECTORS
from ..tracing.views import View
from .layout import WIDTH, legend, place
from .maps import round_length


def overlay(
    figure: Canvas, view: View, confidence: Floats, across: float, unit: str, beside_bare: bool
) -> None:
    """Draw the traces on a picture that is `across` wide, alone or beside the bare picture."""
    left, right, bottom, top = view.extent
    count, ratio = 1 + beside_bare, view.aspect * (bottom - top) / (right - left)
    width = min((WIDTH - 0.1) / count - 0.1, 9.0 / ratio)
    figure.set_size_inches(WIDTH, width * ratio + 0.5)
    known = view.values[np.isfinite(view.values)]
    low, high = np.quantile(known, [0.002, 0.998]) if len(known) else (0, 1)
    for number in range(count):
        margin = (WIDTH - count * (width + 0.1) + 0.1) / 2 + number * (width + 0.1)
        axes = place(figure, margin, 0.45, width, width * ratio)
        axes.imshow(view.values, "gray", vmin=low, vmax=high, extent=view.extent, aspect="auto")
        axes.set_axis_off()

    bar, label = round_length(across / 4, unit)
    ends, on_axes = 0.03 + np.array([0, bar / across]), {"transform": axes.transAxes, "zorder": 3}
    for colour, weight in (("white", 5.5), (INK, 2.5)):
        axes.plot(ends, [0.03] * 2, color=colour, lw=weight, solid_capstyle="butt", **on_axes)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.text(ends[1] + 0.02, 0.03, label, va="center", size=8, bbox=backing, **on_axes)

    lines = view.lines
    start, end = lines.segments.start, lines.segments.end
    shown = (np.maximum(start, end) >= (left, top)) & (np.minimum(start, end) <= (right, bottom))
    shown = shown.all(axis=1)
    tops, colours = [one[0] for one in CONFIDENCES], [one[1] for one in CONFIDENCES]
    labels = [f"confidence {one[3]}" for one in CONFIDENCES]
    level = np.searchsorted(tops, confidence)[lines.segment_line]
    for number, colour in enumerate(colours):
        some = shown & (level == number)
        xy = np.hstack([start[some], end[some], np.nan * end[some]]).reshape(-1, 2)
        is_dense = shown.sum() > MOST_VECTORS
        axes.plot(*xy.T, color=colour, lw=0.35 if is_dense else 0.9, rasterized=is_dense)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    style = {"loc": "lower center", "ncol": len(labels), "bbox_transform": figure.transFigure}
    legend(axes, labels, colours, bbox_to_anchor=(0.5, 0), **style)

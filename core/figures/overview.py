"""The points of one group on their map, beside all their curves in one pair of axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base import palette
from ..base.set_colours import set_colours
from ..drawing.canvas import Canvas, sketched
from ..network.sets import ALL, REST
from ..points.curves import Curve, K
from ..points.study import Part
from .layout import legend_below, panels, plain
from .maps import draw_points
from .points import is_logarithmic
from .styles import BAND, GUIDE

_UNCORRECTED = {"ls": ":", "color": palette.INK, "lw": 1.3}


@sketched
def overview(
    figure: Canvas,
    part: Part,
    titled: Sequence[tuple[str, Curve]],
    uncorrected: Curve | None,
    distance: str,
) -> None:
    """Take the curve for all directions first. K is drawn both as it is and normalised."""
    first = titled[0][1]
    is_k = first.statistic is K
    where, *others = panels(figure, 2 + is_k, height=3.3)
    _draw_map(where, part)
    colours = [palette.INK, *(palette.series_colour(k + (k >= 6)) for k in range(len(titled)))]
    styled: list[tuple[str, Curve, dict[str, Any]]] = [
        (plain(name, 24), curve, {"color": colour, "lw": 1.5 if curve is first else 0.8})
        for (name, curve), colour in zip(titled, colours)
    ]
    styled += [("no edge correction", uncorrected, _UNCORRECTED)] if uncorrected else []
    together, r = others[-1], first.r
    for name, curve, style in styled:
        together.plot(curve.r, curve.normalised if is_k else curve.value, label=name, **style)
    together.plot(r, np.ones(len(r)) if is_k else first.random, label="random", **GUIDE)
    if part.form and not part.form.flaw:
        along = np.union1d(np.linspace(0, part.form.range, 40), r[-1:])
        together.plot(along, part.form(along), color="#b2182b", lw=1.6, label="fitted form")
    together.set(xlabel=distance, ylabel="Normalised K" if is_k else first.statistic.symbol)
    if is_logarithmic(r):
        together.log_axis("x")
    if is_k:
        _draw_k(others[0], styled)
        others[0].set(xlabel=distance, ylabel="K(r)")
    legend_below(figure, together)


def _draw_map(axes: Any, part: Part) -> None:
    axes.draw_lines(part.patterns[0].window.rings, color="#888888", linewidth=0.6)
    total = sum(len(points) for points in part.patterns)
    colours = [palette.series_colour(number) for number in range(len(part.patterns))]
    if len(colours) == 1 and part.subject.group not in (ALL, REST):
        colours = list(set_colours([part.subject.group]).values())
    for points, colour in zip(part.patterns, colours):
        draw_points(axes, points.xy, 3 * total + 3000, marker="o", color=colour)
    axes.margins(0.01)
    axes.set(aspect="equal")
    axes.set_axis_off()


def _draw_k(axes: Any, styled: Sequence[tuple[str, Curve, dict[str, Any]]]) -> None:
    first = styled[0][1]
    known = (first.r > 0) & (first.random > 0)
    if not known.any():
        return
    if first.envelope:
        band = first.envelope.lower[known], first.envelope.upper[known]
        axes.fill_between(first.r[known], *band, color=BAND, lw=0)
    for _, curve, style in styled:
        axes.plot(curve.r[known], np.where(curve.value > 0, curve.value, np.nan)[known], **style)
    axes.plot(first.r[known], first.random[known], **GUIDE)
    axes.log_axis("x")
    axes.log_axis("y")

"""Figures of traces under stress."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import palette
from ..drawing.canvas import Canvas, sketched
from ..flow.stress import SlipTendency
from ..geometry.vectors import direction_of
from .dials import compass, petals, share_rings
from .flow import draw_classes
from .layout import WIDTH, place
from .maps import bare_map

_PETAL = 5
_TOPS, _COLOURS = (np.array([one[k] for one in palette.SLIPS]) for k in (0, 1))


@sketched
def slip_map(figure: Canvas, result: SlipTendency, unit: str) -> None:
    pieces = result.pieces
    axes = bare_map(figure, pieces.xy.min(axis=0), pieces.xy.max(axis=0), unit, 6.0, 0.5)
    title = "Shear stress, beside the strength"
    draw_classes(figure, axes, pieces, result.tractions.loading, palette.SLIPS, title)


def mohr_and_rose(figure: Canvas, result: SlipTendency) -> None:
    figure.set_size_inches(WIDTH, 3.8)
    _mohr(place(figure, 0.7, 0.55, 4.3, 3.0), result)
    _rose(place(figure, 5.2, 0, 3.8, 3.8), result)


def _mohr(axes: Any, result: SlipTendency) -> None:
    """Draw the circle, with a dot for each degree of strike whose area is its length."""
    stress, tractions = result.stress, result.tractions
    circle = stress.on(stress.azimuth + np.linspace(0, 90, 91))
    axes.plot(circle.normal, circle.shear, color=palette.INK, lw=0.8)
    angle = np.abs((result.strike - stress.azimuth + 90) % 180 - 90).round().astype(np.intp)
    group = 2 * angle + tractions.is_critical
    length = np.bincount(group, result.length)
    shown = np.flatnonzero(length)
    normal, shear, loading = (
        np.bincount(group, result.length * values)[shown] / length[shown]
        for values in (tractions.normal, tractions.shear, tractions.loading)
    )
    colours, size = _COLOURS[_TOPS[:-1].searchsorted(loading)], 90 * length[shown] / length.max()
    axes.scatter(normal, shear, s=size + 3, c=colours, lw=0, zorder=3, clip_on=False)
    left, right = min(circle.normal.min(), 0), max(circle.normal.max(), 0)
    span = max(1.1 * (right - left), 1.3 * stress.cohesion * 4.3 / 3) or 1
    reach = np.array([0, 0, left + span])
    strength = (stress.cohesion + stress.friction * reach) * [0, 1, 1]
    axes.plot(reach, strength, color=_COLOURS[-1], lw=1.2, label=f"friction {stress.friction:g}")
    axes.set(xlim=(left, left + span), ylim=(0, span * 3 / 4.3), ylabel="Shear stress (MPa)")
    axes.set_xlabel("Effective normal stress (MPa)")
    axes.legend(loc="upper left")


def _rose(axes: Any, result: SlipTendency) -> None:
    """Draw petals whose areas are shares of the length, and arrows along the greatest stress."""
    count = 180 // _PETAL
    petal = np.floor(result.strike / _PETAL + 0.5).astype(np.intp) % count
    number, below = _TOPS[:-1].searchsorted(result.tractions.loading), np.zeros(count)
    for k in reversed(range(len(_TOPS))):
        above = (
            below + np.bincount(petal, result.length * (number == k), count) / result.length.sum()
        )
        petals(axes, below, above, facecolor=_COLOURS[k], lw=0.3)
        below = above
    radius = 1.25 * np.sqrt(below.max())
    compass(axes, radius, share_rings(below, 2), _PETAL * int(below.argmin()))
    arrow = {"arrowstyle": "-|>", "color": palette.INK, "lw": 2, "shrinkA": 0, "shrinkB": 0}
    for tail in radius * direction_of(result.stress.azimuth + np.array([0, 180])):
        axes.annotate("", 0.8 * tail, tail, arrowprops=arrow)

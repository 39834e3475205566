"""Curves with their envelopes, polar maps of g, and the correlation dimension."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.ndimage import binary_erosion

from ..base import palette
from ..base.arrays import Floats
from ..drawing.canvas import Canvas, sketched
from ..drawing.scale import round_ticks
from ..drawing.shades import Shades
from ..geometry.vectors import azimuth_difference, direction_of
from ..points.curves import Curve, K
from ..points.dimension import Dimension
from ..points.study import Part
from .dials import compass
from .layout import WIDTH, colour_bar, legend_below, panels, place, plain
from .styles import BAND, BLUE_TO_RED, GUIDE

_ABOVE, _BELOW = palette.VERDICTS["clustered"], palette.VERDICTS["anticlustered"]


@sketched
def curve_panels(figure: Canvas, titled: Sequence[tuple[str, Curve]], distance_label: str) -> None:
    every = panels(figure, len(titled))
    for axes, (title, curve) in zip(every, titled):
        draw_curve(axes, curve)
        axes.set(title=title_with_test(plain(title, 44), curve), xlabel=distance_label)
    legend_below(figure, *every)


def title_with_test(title: str, curve: Curve) -> str:
    test = curve.envelope
    if test:
        title += f"\np = {test.p_value:.2g}"
    if test and test.adjusted_p_value != test.p_value:
        title += f", adjusted {test.adjusted_p_value:.2g}"
    return title


def draw_curve(axes: Any, curve: Curve, own: str = "observed", other: str = "by chance") -> None:
    r, test = curve.r, curve.envelope
    scale = np.where(curve.random > 0, curve.random, np.nan) if curve.statistic is K else 1.0
    value = curve.value / scale
    marker = "." if len(r) < 12 else ""
    axes.plot(r, value, marker=marker, color=palette.INK, lw=1.2, label=own, zorder=4)
    axes.plot(r, curve.expected / scale, label=other, zorder=3, **GUIDE)
    if test is not None:
        band = test.lower / scale, test.upper / scale
        axes.fill_between(r, *band, color=BAND, lw=0, label="global envelope")
        for limit, name in (
            (test.pointwise_lower, "pointwise envelope"),
            (test.pointwise_upper, ""),
        ):
            axes.plot(r, limit / scale, color="#8b95a1", lw=0.5, label=name)
        for side, colour, name in ((1, _ABOVE, "above"), (-1, _BELOW, "below")):
            on = test.departure == side
            axes.plot(
                r[on], value[on], ".", color=colour, ms=4.5, zorder=5, label=f"clearly {name}"
            )
        _ignore_wild_envelope(
            axes, np.concatenate([value, curve.expected / scale]), test.upper / scale
        )
    if is_logarithmic(r):
        axes.log_axis("x")
    else:
        axes.set_xlim(0, r[-1] * 1.02)
    label = "Normalised K" if curve.statistic is K else curve.statistic.symbol
    axes.set_ylabel(label + ", inhomogeneous" * curve.is_inhomogeneous)


def _ignore_wild_envelope(axes: Any, values: Floats, upper: Floats) -> None:
    """At the shortest distances, a pair or two can send the envelope far above everything else."""
    values, upper = values[np.isfinite(values)], upper[np.isfinite(upper)]
    if len(values) and len(upper) > 10:
        top = max(values.max(), np.quantile(upper, 0.9))
        if 0 < 1.5 * top < upper.max() and values.min() >= 0:
            axes.set_ylim(-0.04 * top, 1.5 * top)


def is_logarithmic(r: Floats) -> bool:
    return len(r) > 3 and r[0] > 0 and bool(np.diff(r)[-1] > 8 * np.diff(r)[0])


@sketched
def polar_maps(figure: Canvas, part: Part, distance_label: str) -> None:
    """Draw g(r, θ) whole, and its centre enlarged."""
    figure.set_size_inches(WIDTH, 4.1)
    fan = part.curves.curves[1:]
    r, azimuths = fan[0].r, np.array([curve.azimuth for curve in fan])
    values = np.array([curve.value for curve in fan])
    clear = np.array([curve.envelope.departure if curve.envelope else 0 * r for curve in fan])
    known = values[np.isfinite(values)]
    top = max(float(np.quantile(known, 0.998)) if len(known) else 0, 2.0)

    x, y = np.meshgrid(*[np.linspace(-1, 1, 300)] * 2)
    nearest = np.abs(azimuth_difference(np.arange(720)[:, None] / 4, azimuths)).argmin(axis=1)
    sector = nearest[np.round(4 * np.degrees(np.arctan2(x, y))).astype(int) % 720]
    reach, shades = np.sqrt(x * x + y * y), Shades(BLUE_TO_RED, (0, 1, top))
    for number, radius in enumerate((r[-1], r[len(r) // 4] or r[-1])):
        axes = place(figure, 0.1 + 3.95 * number, 0, 3.85, 3.85)
        cell = sector * len(r) + np.searchsorted((r[:-1] + r[1:]) / 2, radius * reach)
        inside, extent = reach <= 1, (-radius, radius, -radius, radius)
        axes.picture(np.where(inside, values.take(cell), np.nan), extent, shades)
        outlined = inside & (clear.take(cell) != 0)
        if outlined.any():
            edge = outlined & ~binary_erosion(outlined)
            axes.picture(np.where(edge, 1, np.nan), extent, Shades([palette.INK] * 2, (0, 1)))
        strike = part.subject.strike
        if strike is not None:
            ends = radius * direction_of(np.array([strike, strike + 180]))
            axes.plot(*ends.T, "--", color="#00694c", lw=1.0)
        ticks = round_ticks(0, radius, 3)
        rings = {tick: f"{tick:g}" for tick in ticks if 0 < tick < 0.96 * radius}
        compass(axes, radius, rings, (strike or 0) + 105)
        axes.set_title("Centre enlarged" if number else f"Rings: {distance_label.lower()}")
    scale = [0, 0.5, 1, round((1 + top) / 2, 1), np.floor(10 * top) / 10]
    title = "Inhom.\n" * fan[0].is_inhomogeneous + "g(r, θ)"
    colour_bar(place(figure, 8.14, 0.7, 0.27, 2.5), shades, scale, title=title)


@sketched
def dimension_plot(figure: Canvas, fit: Dimension, distance_label: str) -> None:
    left, right = panels(figure, 2, height=3.0)
    r, fitted = fit.r, fit.in_fit
    line = r[fitted] ** fit.quoted
    line *= np.exp(np.mean(np.log(fit.c2[fitted] / line)))
    left.plot(r, fit.c2, ".", color=palette.INK)
    left.plot(r[fitted], line, color=_ABOVE, lw=1.2)
    left.set_ylabel("Share of pairs within the distance")
    left.log_axis("y")
    low, high = fit.local_slope - 2 * fit.local_error, fit.local_slope + 2 * fit.local_error
    right.plot(r, fit.local_slope, ".-", color=palette.INK, lw=1, label="observed")
    right.fill_between(r, low, high, color=BAND, lw=0, label="two standard errors")
    right.plot(fit.fit_range, [fit.quoted] * 2, color=_ABOVE, lw=1.2, label="fit" * (not fit.flaw))
    right.axhline(fit.space, label="random points", **GUIDE)
    right.set(ylabel="Local slope", ylim=(0, fit.space + 1))
    for axes in (left, right):
        axes.set_xlabel(distance_label)
        axes.log_axis("x")
    legend_below(figure, right)

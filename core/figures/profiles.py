"""Figures of intensity against distance."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import palette
from ..base.set_colours import set_colours
from ..drawing.canvas import Canvas, sketched
from ..network.sets import ALL
from ..profiles.bands import Bands
from ..profiles.features import BOTH, INSIDE, LEFT
from ..profiles.profile import DistanceProfile
from ..profiles.zones import DamageZone
from .layout import WIDTH, legend_below, panels, place, plain
from .maps import bare_map, fill_polygon, line_width
from .styles import BAND

_ZONE, _FEATURE = palette.ZONES["corridor"], palette.VERDICTS["clustered"]


@sketched
def zone_map(figure: Canvas, profile: DistanceProfile, unit: str) -> None:
    network, features = profile.network, profile.features
    axes = bare_map(figure, network.window.low, network.window.high, unit, 5.0)
    if np.isfinite(profile.zone.width):
        zone = features.shape.buffer(profile.zone.width).intersection(network.window.polygon)
        if profile.zone.side != BOTH:
            zone = zone.intersection(features.grounds()[features.sides.index(profile.zone.side)])
        if zone.area > 0:
            fill_polygon(axes, zone, facecolor=_ZONE, alpha=0.3, lw=0)
    axes.draw_lines(network.traces.lines, color="#555555", lw=0.7 * line_width(len(network.traces)))
    axes.draw_lines(network.window.rings, color=palette.INK, lw=0.8)
    marker = "o" if features.is_points else ""
    axes.draw_lines(features.lines, color=_FEATURE, lw=1.6, marker=marker, ms=4)


def _draw_side(
    axes: Any, profile: DistanceProfile, bands: Bands, zone: DamageZone, sign: int, colour: str
) -> None:
    x = sign * np.repeat(profile.edges, 2)[1:-1]
    value, lower, upper = (np.repeat(one, 2) for one in (bands.p21, bands.lower, bands.upper))
    axes.fill_between(x, lower, upper, color=BAND, lw=0, label="95 % interval")
    axes.plot(x, value, color=colour, lw=1.3, label="P21")
    mapped = x[np.isfinite(value)]
    if len(mapped) and np.isfinite(zone.background):
        axes.plot(
            mapped[[0, -1]], [zone.background] * 2, color="#666666", ls=":", label="background"
        )
    if np.isfinite(zone.width):
        ends = sign * np.array([zone.lower, np.fmin(zone.upper, profile.edges[-1])])
        axes.axvspan(0, sign * zone.width, color=_ZONE, alpha=0.2, lw=0, zorder=0, label="zone")
        style = {"color": _ZONE, "transform": axes.get_xaxis_transform(), "scaley": False}
        axes.plot(ends, [0.85, 0.85], label="interval of its width", **style)


def _limit(axes: Any, shown: list[Bands]) -> None:
    """Keep slivers of bands, with their wild values, from flattening the rest."""
    tops = [np.nanmax(one.p21[one.area >= 0.1 * one.area.max()], initial=0) for one in shown]
    axes.set_ylim(0, 1.4 * max(tops) or 1)


def main_profile(figure: Canvas, profile: DistanceProfile, x_label: str, y_label: str) -> None:
    figure.set_size_inches(WIDTH, 3.6)
    axes = place(figure, 0.8, 0.85, 7.9, 2.6)
    _draw_side(axes, profile, profile.bands[0], profile.zone, 1, palette.INK)
    _limit(axes, [profile.bands[0]])
    axes.set(xlabel=x_label, ylabel=y_label, xlim=profile.edges[[0, -1]])
    legend_below(figure, axes)


def side_profiles(
    figure: Canvas, profile: DistanceProfile, names: list[str], x_label: str, y_label: str
) -> None:
    """Draw a panel for each set, with the left side or the inside to the left."""
    every, sides = panels(figure, len(names)), list(profile.shapes)
    signs = {side: -1 if len(sides) > 1 and side in (LEFT, INSIDE) else 1 for side in sides}
    for axes, name in zip(every, names):
        colour = set_colours([*profile.network.sets.names, name])[name]
        shown = [k for k, one in enumerate(profile.bands) if one.set == name and one.side in sides]
        for k in shown:
            bands = profile.bands[k]
            _draw_side(axes, profile, bands, profile.zones[k], signs[bands.side], colour)
        _limit(axes, [profile.bands[k] for k in shown])
        axes.set(
            title="All the traces" if name == ALL else plain(name, 28),
            xlabel=x_label,
            ylabel=y_label,
        )
        if len(sides) > 1:
            axes.axvline(0, color=_FEATURE, lw=0.8)
            axes.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
            for side, sign in signs.items():
                corner = {"ha": "right" if sign > 0 else "left", "transform": axes.transAxes}
                axes.text(0.5 + 0.48 * sign, 0.93, side, size=8, **corner)
    legend_below(figure, *every[::-1])


def fitted_laws(figure: Canvas, profile: DistanceProfile, x_label: str, y_label: str) -> None:
    bands, distance = profile.bands[0], profile.distance
    shown = (bands.p21 > 0) & (bands.area >= 0.05 * bands.area.max())
    value = bands.p21[shown]
    errors = np.abs(np.array([bands.lower, bands.upper])[:, shown] - value)
    x = np.geomspace(distance[shown][0] / 1.5, profile.edges[-1], 300)
    every = panels(figure, 2)
    for axes in every:
        axes.errorbar(distance[shown], value, errors, fmt="o", ms=3, color=palette.INK, ecolor=BAND)
        for fit, style in zip(
            profile.zone.fits, ({"color": _FEATURE}, {"color": "#2166ac", "ls": "--"})
        ):
            axes.plot(x, fit.at(x), label=fit.law, **style)
        axes.set(xlabel=x_label, ylabel=y_label)
    every[0].set_ylim(0, 1.4 * value.max())
    every[1].set_ylim(value.min() / 1.5, 2 * value.max())
    for name in "xy":
        every[1].log_axis(name)
    legend_below(figure, every[0])

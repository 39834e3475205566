"""The map of a portrait, and the small figure that shows each of its findings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrangement.ages import Order
from ..arrangement.portrait import DOMAIN, EMPTY, Portrait, Zone
from ..arrangement.set_portrait import SetPortrait
from ..base import palette
from ..base.arrays import Floats
from ..base.set_colours import colours_by_place
from ..drawing.canvas import Canvas, sketched
from ..drawing.scale import short_number
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of
from ..network.sets import ALL, REST
from .layout import panels, place, plain
from .maps import bare_map, fill_polygon, in_view, line_width
from .network import rose
from .styles import BAND

#: The sides of the main map and of a small figure, in inches.
_LARGE, _SMALL = 5.2, 3.1
MOST_SETS = 12
_FAINT = "#cfcfcf"
#: The outline of an arrow: how far along it each corner lies, and how far to the side.
_ARROW = np.column_stack(
    [(-1, 0.75, 0.75, 1, 0.75, 0.75, -1, -1), np.array([1, 1, 3, 0, -3, -1, -1, 1]) / 20]
)


@sketched
def portrait_map(figure: Canvas, portrait: Portrait, unit: str) -> None:
    network = portrait.network
    zones = list({(zone.kind, zone.set): zone for zone in portrait.zones}.values())[:6]
    labels = {one.set: plain(one.set, 14) for one in portrait.largest_sets(MOST_SETS)}
    labels |= {REST: "in no set"} if REST in network.sets.row_names else {}
    keys = [
        (figure.line_key(color=_colour(portrait, name), lw=2), f"\u200b{label}")
        for name, label in labels.items()
        if name != ALL
    ]
    for zone in zones:
        label = zone.kind if zone.set == ALL else f"{zone.kind} of {plain(zone.set, 12)}"
        keys.append((figure.area_key(**_zone_style(portrait, zone)), label))
    across = 3 if zones else 4
    below = 0.05 + 0.2 * -(-len(keys) // across)
    axes = bare_map(figure, network.window.low, network.window.high, unit, _LARGE, below)
    _draw_map(axes, portrait, None, portrait.zones, 0.8)
    if keys:
        figure.legend(*zip(*keys), loc="lower center", ncol=across, fontsize=8, borderpad=0)


@sketched
def strikes(figure: Canvas, portrait: Portrait) -> None:
    figure.set_size_inches(_SMALL, _SMALL)
    rose(place(figure, 0, 0, _SMALL, _SMALL), portrait.network.traces)


@sketched
def zones_map(
    figure: Canvas, portrait: Portrait, names: Sequence[str], kind: str, unit: str
) -> None:
    """Show some sets with their zones of one kind."""
    window = portrait.network.window
    zones = [zone for zone in portrait.zones if zone.kind == kind and zone.set in names]
    _draw_map(bare_map(figure, window.low, window.high, unit, _SMALL), portrait, names, zones)


@sketched
def trend_map(figure: Canvas, portrait: Portrait, one: SetPortrait, unit: str) -> None:
    window = portrait.network.window
    axes = bare_map(figure, window.low, window.high, unit, _SMALL)
    _draw_map(axes, portrait, [one.set], [])
    ahead = 0.3 * np.sqrt(window.area) * direction_of(np.array([one.trend_az]))[0]
    arrow = window.polygon.centroid.coords[0] + _ARROW @ [ahead, ahead[::-1] * (-1, 1)]
    style = {"facecolor": palette.INK, "edgecolor": "white", "zorder": 5}
    axes.fill_rings(Lines.from_arrays([arrow]), **style)


@sketched
def steps_detail(figure: Canvas, portrait: Portrait, one: SetPortrait, unit: str) -> None:
    """Zoom in where most of a set's traces follow each other, and join their centres."""
    links = one.lining_up.links or Lines.from_arrays([])
    side = max(20 * one.lining_up.step, 8 * one.length)
    axes = _detail(figure, portrait, [one.set], links.first, side, unit)
    axes.draw_lines(links, color=palette.INK, linewidth=0.7, linestyle=":", marker=".", ms=3)


@sketched
def abutments_detail(figure: Canvas, portrait: Portrait, order: Order, unit: str) -> None:
    side = 7 * np.sqrt(portrait.network.window.area / len(order.places))
    axes = _detail(figure, portrait, [order.older, order.younger], order.places, side, unit)
    is_shown = np.abs(order.places - np.mean([axes.get_xlim(), axes.get_ylim()], axis=1)) < side
    axes.plot(*order.places[is_shown.all(axis=1)].T, "o", color=palette.INK, ms=2.5, zorder=4)


@sketched
def network_detail(figure: Canvas, portrait: Portrait, unit: str) -> None:
    ground = portrait[ALL].ground
    middle = np.array(ground.polygon.representative_point().coords)
    side = 9 * np.sqrt(ground.area / len(portrait.network.traces))
    _detail(figure, portrait, None, middle, side, unit)


@sketched
def neighbours(figure: Canvas, portrait: Portrait, one: SetPortrait, distance: str) -> None:
    figure.set_size_inches(_SMALL, _SMALL - 0.3)
    axes = place(figure, 0.62, 0.5, _SMALL - 0.7, _SMALL - 1.05)
    extents = {"shadow": one.shadow, "width": one.width}
    _draw_neighbours(axes, portrait, one, distance, 4 * np.nanmax([*extents.values(), 0]))
    for name, extent in extents.items():
        if np.isfinite(extent):
            axes.axvline(extent, color=palette.INK, lw=0.6, linestyle="--")
            axes.text(extent, 1.02, name, transform=axes.get_xaxis_transform(), ha="center", size=8)


@sketched
def every_curve(
    figure: Canvas, portrait: Portrait, sets: Sequence[SetPortrait], distance: str
) -> None:
    for axes, one in zip(panels(figure, len(sets)), sets):
        _draw_neighbours(axes, portrait, one, distance, np.inf)
        axes.set_title(plain(one.set))


def _draw_neighbours(
    axes: Any, portrait: Portrait, one: SetPortrait, distance: str, reach: float
) -> None:
    if curve := one.curve:
        near = curve.lag <= max(reach, curve.lag[8:9].sum())
        axes.fill_between(curve.lag[near], curve.lower[near], curve.upper[near], color=BAND, lw=0)
        axes.axhline(1, color=palette.UNASSIGNED, lw=0.7)
        axes.plot(curve.lag[near], curve.value[near], color=_colour(portrait, one.set))
        axes.set(xlim=(0, curve.lag[near][-1]), xlabel=distance, ylabel="Neighbours over chance")
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_formatter(short_number)


def _detail(
    figure: Canvas,
    portrait: Portrait,
    names: Sequence[str] | None,
    places: Floats,
    side: float,
    unit: str,
) -> Any:
    """Draw the square of this side that holds most of the places."""
    window = portrait.network.window
    side = min(side, 0.6 * float((window.high - window.low).max()))
    middle = (window.low + window.high) / 2
    if len(places):
        some = places[:: len(places) // 400 + 1]
        held = (np.abs(some[:, None] - some).max(axis=2) < side / 2).sum(axis=1)
        middle = some[np.argmax(held)]
    low = np.maximum(np.minimum(middle - side / 2, window.high - side), window.low)
    axes = bare_map(figure, low, low + side, unit, _SMALL)
    _draw_map(axes, portrait, names, [], box=(low, low + side))
    return axes


def _draw_map(
    axes: Any,
    portrait: Portrait,
    names: Sequence[str] | None,
    zones: Sequence[Zone],
    weight: float = 0.55,
    box: tuple[Floats, Floats] | None = None,
) -> None:
    """Draw the named sets in their colours, and the others faintly."""
    network = portrait.network
    lines, shown = network.traces.lines, np.ones(len(network.traces), dtype=bool)
    if box:
        shown = in_view(lines, *box)
    width = weight * line_width(max(int(shown.sum()), 1)) * (2 if box else 1)
    for name in (REST, *network.sets.names):
        members = np.flatnonzero(shown & (network.sets.index == network.sets.number_of(name)))
        is_named = names is None or ALL in names or name in names
        colour = _colour(portrait, name) if is_named else _FAINT
        axes.draw_lines(lines.take(members), color=colour, linewidth=width, zorder=2 + is_named)
    axes.draw_lines(network.window.rings, color=palette.INK, linewidth=0.7, zorder=3)
    for zone in zones:
        fill_polygon(axes, zone.polygon, zorder=1, **_zone_style(portrait, zone))


def _zone_style(portrait: Portrait, zone: Zone) -> dict[str, Any]:
    if zone.kind == EMPTY:
        return {"facecolor": "#eeeeee", "edgecolor": "#999999", "hatch": "///", "lw": 0.6}
    colour = _colour(portrait, zone.set)
    if zone.kind == DOMAIN:
        is_sparse = zone.set == ALL and zone.p21 < portrait[ALL].p21
        fill = "none" if is_sparse else f"{colour}1a"
        return {"facecolor": fill, "edgecolor": colour, "linestyle": "--", "lw": 1.0}
    return {"facecolor": f"{colour}45", "edgecolor": f"{colour}b0", "lw": 0.4}


def _colour(portrait: Portrait, name: str) -> str:
    sets = portrait.network.sets
    if not sets.names or name == ALL:
        return palette.INK
    return colours_by_place(sets.names)[sets.number_of(name)]

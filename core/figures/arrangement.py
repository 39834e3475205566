"""The map of a portrait, and the small figure that shows each of its findings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ..arrangement.ages import Order
from ..arrangement.portrait import DOMAIN, EMPTY, Portrait, Zone
from ..arrangement.set_portrait import SetPortrait
from ..base import palette
from ..base.arrays import Floats
from ..base.set_colours import colours_by_place
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of
from ..geometry.window import Window
from ..network.sets import ALL, REST
from .common import BAND, panels, place, plain, short_number
from .maps import bare_map, draw_lines, line_width
from .network import rose

#: The sides of the main map and of a small figure, in inches.
_LARGE, _SMALL = 5.2, 3.1
MOST_SETS = 12
_FAINT = "#cfcfcf"


def portrait_map(figure: Figure, portrait: Portrait, unit: str) -> None:
    network = portrait.network
    zones = list({(zone.kind, zone.set): zone for zone in portrait.zones}.values())[:6]
    labels = {one.set: plain(one.set, 14) for one in portrait.largest_sets(MOST_SETS)}
    labels |= {REST: "in no set"} if REST in network.sets.row_names else {}
    handles: list[Any] = [
        Line2D([], [], color=_colour(portrait, name), lw=2, label=f"\u200b{label}")
        for name, label in labels.items()
        if name != ALL
    ]
    for zone in zones:
        label = zone.kind if zone.set == ALL else f"{zone.kind} of {plain(zone.set, 12)}"
        handles.append(Patch(label=label, **_zone_style(portrait, zone)))
    across = 3 if zones else 4
    below = 0.05 + 0.2 * -(-len(handles) // across)
    axes = bare_map(figure, network.window.low, network.window.high, unit, _LARGE, below)
    _draw_map(axes, portrait, None, portrait.zones, 0.8)
    if handles:
        figure.legend(handles=handles, loc="lower center", ncol=across, fontsize=8, borderpad=0)


def strikes(figure: Figure, portrait: Portrait) -> None:
    figure.set_size_inches(_SMALL, _SMALL)
    rose(place(figure, 0, 0, _SMALL, _SMALL), portrait.network.traces)


def zones_map(
    figure: Figure, portrait: Portrait, names: Sequence[str], kind: str, unit: str
) -> None:
    """Show some sets with their zones of one kind."""
    window = portrait.network.window
    zones = [zone for zone in portrait.zones if zone.kind == kind and zone.set in names]
    _draw_map(bare_map(figure, window.low, window.high, unit, _SMALL), portrait, names, zones)


def trend_map(figure: Figure, portrait: Portrait, one: SetPortrait, unit: str) -> None:
    window = portrait.network.window
    axes = bare_map(figure, window.low, window.high, unit, _SMALL)
    _draw_map(axes, portrait, [one.set], [])
    middle = np.array(window.polygon.centroid.coords[0])
    half = 0.3 * np.sqrt(window.area) * direction_of(np.array([one.trend_az]))[0]
    arrow = {"facecolor": palette.INK, "edgecolor": "white", "width": 5, "headwidth": 14}
    axes.annotate("", middle + half, middle - half, arrowprops=arrow, zorder=5)


def steps_detail(figure: Figure, portrait: Portrait, one: SetPortrait, unit: str) -> None:
    """Zoom in where most of a set's traces follow each other, and join their centres."""
    links = one.lining_up.links or Lines.from_arrays([])
    side = max(20 * one.lining_up.step, 8 * one.length)
    axes = _detail(figure, portrait, [one.set], links.first, side, unit)
    draw_lines(axes, links, color=palette.INK, linewidth=0.7, linestyle=":", marker=".", ms=3)


def abutments_detail(figure: Figure, portrait: Portrait, order: Order, unit: str) -> None:
    side = 7 * np.sqrt(portrait.network.window.area / len(order.places))
    axes = _detail(figure, portrait, [order.older, order.younger], order.places, side, unit)
    is_shown = np.abs(order.places - np.mean([axes.get_xlim(), axes.get_ylim()], axis=1)) < side
    axes.plot(*order.places[is_shown.all(axis=1)].T, "o", color=palette.INK, ms=2.5, zorder=4)


def network_detail(figure: Figure, portrait: Portrait, unit: str) -> None:
    ground = portrait[ALL].ground
    middle = np.array(ground.polygon.representative_point().coords)
    side = 9 * np.sqrt(ground.area / len(portrait.network.traces))
    _detail(figure, portrait, None, middle, side, unit)


def neighbours(figure: Figure, portrait: Portrait, one: SetPortrait, distance: str) -> None:
    figure.set_size_inches(_SMALL, _SMALL - 0.3)
    axes = place(figure, 0.62, 0.5, _SMALL - 0.7, _SMALL - 1.05)
    extents = {"shadow": one.shadow, "width": one.width}
    _draw_neighbours(axes, portrait, one, distance, 4 * np.nanmax([*extents.values(), 0]))
    for name, extent in extents.items():
        if np.isfinite(extent):
            axes.axvline(extent, color=palette.INK, lw=0.6, linestyle="--")
            axes.text(extent, 1.02, name, transform=axes.get_xaxis_transform(), ha="center", size=8)


def every_curve(
    figure: Figure, portrait: Portrait, sets: Sequence[SetPortrait], distance: str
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
    figure: Figure,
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
        low, high = (one.reduceat(lines.xy, lines.offsets[:-1]) for one in (np.minimum, np.maximum))
        shown = (high >= box[0]).all(axis=1) & (low <= box[1]).all(axis=1)
    width = weight * line_width(max(int(shown.sum()), 1)) * (2 if box else 1)
    for name in (REST, *network.sets.names):
        members = np.flatnonzero(shown & (network.sets.index == network.sets.number_of(name)))
        is_named = names is None or ALL in names or name in names
        colour = _colour(portrait, name) if is_named else _FAINT
        draw_lines(axes, lines.take(members), color=colour, linewidth=width, zorder=2 + is_named)
    draw_lines(axes, network.window.rings, color=palette.INK, linewidth=0.7, zorder=3)
    for zone in zones:
        rings = Window(zone.polygon).rings
        codes = np.full(len(rings.xy), Path.LINETO)
        codes[rings.offsets[:-1]] = Path.MOVETO
        axes.add_artist(PathPatch(Path(rings.xy, codes), zorder=1, **_zone_style(portrait, zone)))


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

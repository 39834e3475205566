"""The figures of spacings estimated from counts, and of the zones along the holes."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ..base import palette
from ..boreholes.core_spacing import CoreSpacing
from ..boreholes.count_log import CoreIntervals, CountLog
from ..boreholes.zones import NON_INTACT, Zones
from ..drawing.canvas import Canvas
from ..drawing.full import MOST_VECTORS
from ..drawing.scale import short_number
from .layout import WIDTH, panels, place, plain

MOST_HOLES = 100
#: Up to this many holes are drawn one below the other, with their counts.
_FEW_HOLES = 4
_SHADES = ("#dbe9f4", "#fde9a9", "#f8b267", "#d7492f")
_CLASSES = ("#2c7bb6", "#abd9e9", "#fde9a9", "#f8a057", "#d7191c")
_BROKEN = "#4a1a4a"
#: The stretches of each kind, with its name and colour.
_Bands = list[tuple[CoreIntervals, str, str]]


def core_plots(figure: Canvas, result: CoreSpacing, frequency: str, spacing: str) -> None:
    counts, spacings = panels(figure, 2, height=3.3)
    step = {"drawstyle": "steps-post"}
    counts.plot(
        result.frequencies, result.observed, color=palette.INK, lw=2.4, label="logged", **step
    )
    for rank, one in enumerate(one for one in result.candidates if not one.flaw):
        # The seventh colour is black, as the log is.
        style = {
            "color": palette.series_colour(rank + (rank >= 6)),
            "lw": 0.8 if rank else 1.6,
            "zorder": 9 - rank,
        }
        counts.plot(result.frequencies, one.simulated, label=one.model.name, **style, **step)
        spacings.plot(result.spacings, one.model.cdf(result.spacings), **style)
    counts.set(
        title="Validation", xlabel=frequency, ylabel="Share of intervals up to this", ylim=(0, 1.02)
    )
    spacings.set(
        title="Spacings", xlabel=spacing, ylabel="Share up to this spacing", ylim=(0, 1.02)
    )
    spread_low_values(counts, "x", result.log, result.frequencies.max())
    spacings.log_axis("x")
    handles, labels = counts.get_legend_handles_labels()
    columns = len(labels) if len(labels) < 7 else 4
    figure.legend(handles, labels, loc="lower center", ncol=columns, fontsize=7.5, borderpad=0)


def spread_low_values(axes: Any, name: str, log: CountLog, highest: float) -> None:
    """Where a crushed zone would squeeze the rest into a corner, use a square-root scale."""
    if highest > 10 * max(np.median(log.middle / log.length), 1 / np.median(log.length)):
        getattr(axes, f"set_{name}scale")(
            "function", functions=(lambda x: np.sign(x) * np.abs(x) ** 0.5, lambda x: x * np.abs(x))
        )
        power = 10 ** np.floor(np.log10(highest))
        ticks = power * np.array([0, 0.05, 0.2, 0.5, 1, 2, 5])
        ticks = ticks[(ticks <= highest) & ((ticks == 0) | (ticks > highest / 100))]
        getattr(axes, f"set_{name}ticks")(ticks, [short_number(tick) for tick in ticks])
        getattr(axes, f"set_{name}lim")(0, 1.05 * highest)


def zone_plot(figure: Canvas, log: CountLog, zones: Zones, depth: str, frequency: str) -> None:
    kinds = zones.model.kinds
    shades = [_SHADES[0], *_SHADES[len(_SHADES) + 1 - len(kinds) :]]
    bands = [(zones.places[zones.kind == k], kinds[k], shades[k]) for k in range(len(kinds))]
    if zones.non_intact_share and log.non_intact is not None:
        bands.append((log.non_intact, NON_INTACT, _BROKEN))
    holes = sorted(set(zones.places.hole.tolist()), key=_natural_order)[:MOST_HOLES]
    if len(holes) > _FEW_HOLES:
        _side_by_side(figure, holes, bands, depth)
    else:
        _with_counts(figure, log, holes, bands, (depth, frequency))
    handles = [Patch(color=shade, label=name) for _, name, shade in bands]
    figure.legend(handles=handles, loc="lower center", ncol=len(handles), fontsize=8)


def frequency_classes(figure: Canvas, log: CountLog, depth: str, frequency: str) -> None:
    """Draw the holes side by side, with each interval in the colour of its class of frequency."""
    rate = log.middle / log.length
    limits = np.unique([float(f"{one:.2g}") for one in np.quantile(rate, [0.3, 0.55, 0.8, 0.95])])
    names = [f"up to {short_number(one)}" if one else "none" for one in limits]
    names.append(f"over {short_number(limits[-1])}")
    shades, kind = [*_CLASSES[: len(limits)], _CLASSES[-1]], limits.searchsorted(rate * (1 - 1e-9))
    bands = [(log.stretches[kind == k], names[k], shades[k]) for k in np.unique(kind)]
    holes = sorted(set(log.stretches.hole.tolist()), key=_natural_order)[:MOST_HOLES]
    _side_by_side(figure, holes, bands, depth)
    handles = [Patch(color=shade, label=name) for _, name, shade in bands]
    title = Patch(visible=False, label=f"{frequency}:")
    figure.legend(handles=[title, *handles], loc="lower center", ncol=len(bands) + 1, fontsize=8)


def _natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)


def _boxes(axes: Any, x: tuple[Any, Any], y: tuple[Any, Any], colour: str) -> None:
    left, right, low, high = np.broadcast_arrays(*x, *y)
    corners = np.array([[left, low], [right, low], [right, high], [left, high]]).transpose(2, 0, 1)
    many = len(corners) > MOST_VECTORS / 4
    axes.add_collection(PolyCollection(corners, color=colour, linewidth=0, rasterized=many))


def _with_counts(
    figure: Canvas, log: CountLog, holes: list[str], bands: _Bands, labels: tuple[str, str]
) -> None:
    figure.set_size_inches(WIDTH, 2.3 * len(holes) + 0.4)
    frequency = log.middle / log.length
    highest = frequency.max()
    for row, hole in enumerate(reversed(holes)):
        axes = place(figure, 0.7, 2.3 * row + 0.85, WIDTH - 0.9, 1.5)
        for places, _, shade in bands:
            own = places[places.hole == hole]
            _boxes(axes, (own.top, own.base), (0, 1.05 * highest), shade)
        here = log.stretches.hole == hole
        own, gaps = log.stretches[here], np.where(np.roll(log.opens_run[here], -1), np.nan, 1)
        axes.plot(
            np.column_stack([own.top, own.base, own.base]).ravel(),
            np.column_stack([frequency[here], frequency[here], frequency[here] * gaps]).ravel(),
            color=palette.INK,
            lw=0.7 if len(own.top) > 200 else 1.2,
            rasterized=len(own.top) > MOST_VECTORS,
        )
        axes.margins(x=0)
        axes.set(title=plain(hole), xlabel=labels[0], ylabel=labels[1], ylim=(0, 1.05 * highest))
        spread_low_values(axes, "y", log, highest)


def _side_by_side(figure: Canvas, holes: list[str], bands: _Bands, depth: str) -> None:
    figure.set_size_inches(WIDTH, 5.4)
    axes, column = place(figure, 0.7, 1.2, WIDTH - 0.9, 4.0), {h: k for k, h in enumerate(holes)}
    for places, _, shade in bands:
        drawn = places[np.isin(places.hole, holes)]
        x = np.array([column[hole] for hole in drawn.hole])
        _boxes(axes, (x - 0.4, x + 0.4), (drawn.top, drawn.base), shade)
    axes.autoscale_view()
    axes.invert_yaxis()
    axes.set_xticks(range(len(holes)), [plain(hole, 12) for hole in holes], rotation=90)
    axes.tick_params(axis="x", labelsize=5.5 if len(holes) > 50 else 8)
    axes.set(ylabel=depth, xlim=(-1, len(holes)))

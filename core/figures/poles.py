"""The stereonet, and the true spacing of sets beside the apparent one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..base import palette
from ..base.arrays import Floats
from ..base.set_colours import colours_by_place
from ..drawing.canvas import Canvas
from ..network.sets import REST
from ..poles.axes import main_directions
from ..poles.net import Stereonet, circle_on_net, on_net
from .dials import compass
from .distributions import thinned
from .layout import WIDTH, legend, panels, place, plain

MOST_POLES, MOST_CIRCLES, _MOST_NAMED = 20_000, 1_000, 12
_SHADES = LinearSegmentedColormap.from_list("poles", palette.SHADES)
_BLIND: dict[str, Any] = {"color": "#555555", "alpha": 0.16}
_HOLE: dict[str, Any] = {"marker": "*", "ms": 9, "mfc": "white", "mec": palette.INK, "ls": ""}
_MEAN: dict[str, Any] = {"marker": "D", "ms": 5, "mec": palette.INK, "ls": ""}


def _frame(axes: Any, net: Stereonet) -> None:
    compass(axes, 1, {}, 0)
    for dip in (30, 60):
        ring = circle_on_net(np.array([0, 0, -1.0]), dip, 91)
        axes.plot(*ring.T, color="#777777", lw=0.4, alpha=0.6)
    axes.plot(0, 0, "+", color=palette.INK, ms=6, mew=0.7)
    if net.sine is None or net.sets.directions is None:
        return
    edge = np.sin(np.radians(net.sets.least_angle))
    if net.sine.min() < edge < net.sine.max():
        where = (net.east, net.north, net.sine)
        axes.contourf(*where, [-1, edge], colors=[_BLIND["color"]], alpha=_BLIND["alpha"])
        axes.contour(*where, [edge], colors="#555555", linewidths=0.6, linestyles="dashed")
    lines = main_directions(net.sets.directions[net.sets.is_used])[0]
    axes.plot(*on_net(lines).T, **_HOLE, zorder=6)


def _means(axes: Any, net: Stereonet, circles: bool) -> None:
    for k, mean in enumerate(net.sets.means):
        colour = colours_by_place(net.sets.names)[k]
        if circles:
            axes.plot(*circle_on_net(mean.pole, 90, 91).T, color=colour, lw=1.7, zorder=4)
        if mean.cone < 90:
            axes.plot(*circle_on_net(mean.pole, mean.cone).T, color=palette.INK, lw=0.8, zorder=5)
        axes.plot(*on_net(mean.pole[None]).T, mfc=colour, **_MEAN, zorder=5)


def _contours(axes: Any, net: Stereonet, density: Floats, top: float) -> Any:
    levels = MaxNLocator(11, steps=[1, 2, 5, 10]).tick_values(0, max(top, 3))
    colours = ["white", *map(_SHADES, np.linspace(0.05, 0.9, len(levels) - 2))]
    return axes.contourf(net.east, net.north, density, levels, colors=colours)


def _scale(figure: Canvas, shading: Any, left: float, bottom: float, width: float) -> None:
    axes = place(figure, left, bottom, width, 0.1)
    figure.colorbar(shading, cax=axes, orientation="horizontal", format="%g")
    axes.set_title("Times the density of uniform poles", size=8)


def stereonets(figure: Canvas, net: Stereonet, mean_circles: bool, all_circles: bool) -> None:
    """Draw the poles by set, and beside them their weighted density."""
    sets = net.sets
    figure.set_size_inches(WIDTH, 5.6)
    left, right = (place(figure, 0.05 + 4.5 * k, 1.15, 4.4, 4.4) for k in range(2))
    used, colours = np.flatnonzero(sets.is_used), colours_by_place(sets.names)
    shown, size = thinned(used, MOST_POLES), float(np.clip(60 / np.sqrt(len(used)), 1.2, 4.5))
    for k in np.unique(sets.index[used]).tolist():
        style = {"color": colours[k], "rasterized": len(used) > 300}
        if all_circles and len(
            some := [r for r in thinned(used, MOST_CIRCLES) if sets.index[r] == k]
        ):
            gap = np.full((1, 2), np.nan)
            arcs = [np.vstack([circle_on_net(sets.normals[row], 90, 41), gap]) for row in some]
            left.plot(*np.vstack(arcs).T, lw=0.3, alpha=0.3 if len(used) < 300 else 0.15, **style)
        dots = on_net(sets.normals[shown[sets.index[shown] == k]])
        left.plot(*dots.T, "o", ms=size, mew=0, alpha=0.8, zorder=3, **style)
    _scale(figure, _contours(right, net, net.weighted, net.weighted.max()), 5.3, 0.8, 2.9)
    for axes in (left, right):
        _frame(axes, net)
        _means(axes, net, mean_circles)
    named = list(enumerate(zip(sets.names, sets.means)))[:_MOST_NAMED]
    keys = [
        (f"\u200b{plain(name, 14)}  {mean.dip_direction:03.0f}/{mean.dip:02.0f}", k)
        for k, (name, mean) in named
    ] + [(REST, -1)] * bool((sets.index[used] < 0).any())
    handles = [Line2D([], [], marker="o", ls="", color=colours[k]) for _, k in keys]
    labels = [label for label, _ in keys]
    if net.sine is not None:
        handles += [Line2D([], [], **_HOLE), Patch(**_BLIND, lw=0)]
        labels += ["hole", "blind zone"]
    figure.legend(
        handles,
        labels,
        loc="upper left",
        bbox_to_anchor=(0.02, 0.205),
        ncol=3,
        fontsize=8,
        columnspacing=0.8,
        handletextpad=0.3,
        handlelength=1.4,
    )


def bias_nets(figure: Canvas, net: Stereonet) -> None:
    """Draw the density of the poles before and after weighting, on one scale."""
    figure.set_size_inches(WIDTH, 4.5)
    top = max(net.counted.max(), net.weighted.max())
    for k, (title, density) in enumerate((("As counted", net.counted), ("Weighted", net.weighted))):
        axes = place(figure, 0.7 + 4 * k, 0.6, 3.6, 3.6)
        shading = _contours(axes, net, density, top)
        _frame(axes, net)
        axes.set_title(title)
    _scale(figure, shading, 3.05, 0.3, 2.9)


def true_beside_apparent(
    figure: Canvas, curves: Sequence[tuple[str, Floats, Floats]], apparent: str, true: str
) -> None:
    """Each set has its name, then (spacing, share up to it) along the holes and across the set."""
    colours = colours_by_place([name for name, *_ in curves])
    both, curves = panels(figure, 2, 3.0), curves[:_MOST_NAMED]
    shown = np.vstack([points for _, *pair in curves for points in pair])
    spacing = shown[(shown[:, 0] > 0) & (shown[:, 1] > 0.01), 0]
    low, high = (spacing.min(), spacing.max()) if len(spacing) else (1, 1)
    for k, (_, along, across) in enumerate(curves):
        style = {"color": colours[k], "drawstyle": "steps-post"}
        both[0].plot(*along.T, lw=1.5, **style)
        both[1].plot(*along.T, lw=1.0, ls=":", **style)
        both[1].plot(*across.T, lw=1.5, **style)
    for axes, title, label in zip(both, ("Along the holes", "Across each set"), (apparent, true)):
        axes.set(title=title, xlabel=label, ylabel="Share up to this spacing", ylim=(0, 1.02))
        axes.set_xlim(max(low, high / 1e5) / 1.3, high * 1.3)
        axes.log_axis("x")
    names = [name for name, *_ in curves]
    legend(figure, names, colours[: len(names)], loc="lower center", ncol=len(names), fontsize=8)

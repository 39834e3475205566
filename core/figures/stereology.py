"""Figures of a fitted 3D model beside its data."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import palette
from ..base.arrays import Floats
from ..base.set_colours import set_colours
from ..drawing.canvas import Canvas, sketched
from ..drawing.scale import short_number
from ..geometry.lines import Lines
from ..poles.axes import main_directions
from ..poles.net import circle_on_net, on_net
from ..stereology.check import Check, DiscCheck
from ..stereology.disc_fit import DiscFit
from ..stereology.observations import Outcrop
from .dials import compass
from .layout import WIDTH, legend, legend_below, panels, place, plain
from .maps import draw_points, line_width
from .styles import BAND


def _colours(fit: DiscFit) -> list[str]:
    colours = set_colours(one.name for one in fit.model.sets if one.orientation)
    return [colours.get(one.name, palette.UNASSIGNED) for one in fit.model.sets]


def estimates(figure: Canvas, fit: DiscFit, p32_label: str, size_label: str) -> None:
    sets, colours = fit.model.sets, _colours(fit)
    height = 0.36 * len(sets) + 0.2
    figure.set_size_inches(WIDTH, height + 0.95)
    shown = {"p32": (p32_label, [one.p32 for one in sets])}
    if any("size" in one.intervals for one in sets):
        sizes = [one.mean_size if "size" in one.intervals else np.nan for one in sets]
        shown["size"] = size_label, sizes
    for column, (key, (label, values)) in enumerate(shown.items()):
        axes = place(figure, 1.5 + 3.8 * column + 1.6 * (len(shown) == 1), 0.85, 3.5, height)
        for row, one in enumerate(sets):
            axes.plot(one.interval(key), [row, row], color=colours[row], lw=2.2)
            axes.plot(values[row], row, "o", color=colours[row], ms=6)
        if not column and fit.holes and fit.outcrops:
            apart = np.array([(one.p32_of_holes, one.p32_of_maps) for one in fit.evidence]).T
            for own, marker, name in zip(apart, "v^", ("Holes alone", "Maps alone")):
                rows = np.arange(len(sets)) + (0.27 if marker == "^" else -0.27)
                axes.plot(own, rows, marker, color=palette.INK, mfc="white", ms=5, label=name)
            legend_below(figure, axes)
        axes.set_yticks(range(len(sets)))
        axes.set_yticklabels([plain(one.name, 20) * (not column) for one in sets])
        top = 3 * np.nanmax(values)
        axes.set(xlabel=label, ylim=(len(sets) - 0.4, -0.6), xlim=(0, min(axes.get_xlim()[1], top)))


def poles_beside_model(figure: Canvas, fit: DiscFit, check: DiscCheck) -> None:
    figure.set_size_inches(WIDTH, 4.8)
    seen = np.vstack([hole.normals[hole.has_plane] for hole in fit.holes])
    views: dict[str, Floats] = {"Logged": seen}
    if check.picks:
        views["The model, drilled alike"] = np.vstack([one.normals for one in check.picks])
    lines, colours = main_directions(np.vstack([h.stretches for h in fit.holes]))[0], _colours(fit)
    for column, (title, normals) in enumerate(views.items()):
        axes = place(figure, 0.3 + 4.3 * column + 2.15 * (len(views) == 1), 0.45, 4.1, 4.1)
        compass(axes, 1, {}, 0)
        axes.set_title(title)
        if column:
            draw_points(axes, on_net(normals), len(seen), marker="o", color="#555555")
        for k, one in enumerate(fit.model.sets):
            if not column:
                xy = on_net(normals[fit.pick_set == k])
                draw_points(axes, xy, len(seen), marker="o", color=colours[k], alpha=0.6)
            if law := one.orientation:
                axes.plot(*on_net(law.pole[None]).T, "D", color=colours[k], mec=palette.INK, ms=5)
                if np.isfinite(one.cone):
                    axes.plot(*circle_on_net(law.pole, one.cone, 91).T, color=palette.INK, lw=0.9)
        axes.plot(*on_net(lines).T, "*", ms=9, mfc="white", mec=palette.INK)
    names = [one.name for one in fit.model.sets]
    legend(figure, names, colours, loc="lower center", ncol=min(len(names), 7))


@sketched
def map_beside_model(figure: Canvas, outcrop: Outcrop, simulated: Lines) -> None:
    window, mapped = outcrop.network.window, outcrop.network.traces.lines
    extent = (window.high - window.low) * 4.3 / (window.high - window.low).max()
    figure.set_size_inches(WIDTH, extent[1] + 0.4)
    for k, (title, lines) in enumerate((("Mapped", mapped), ("The model, cut alike", simulated))):
        axes = place(figure, 2.25 + 4.5 * k - extent[0] / 2, 0.05, *extent)
        axes.draw_lines(window.rings, color="#888888", linewidth=0.6)
        axes.draw_lines(lines, color=palette.INK, linewidth=0.6 * line_width(len(mapped)))
        margin = 0.01 * (window.high - window.low)
        axes.set(
            title=title,
            **dict(zip(("xlim", "ylim"), zip(window.low - margin, window.high + margin))),
        )
        axes.set_axis_off()


def traces_beside_model(
    figure: Canvas, directions: Check, lengths: Check, p21_label: str, length_label: str
) -> None:
    left, right = panels(figure, 2, 2.9)
    _classes(left, directions)
    _classes(right, lengths)
    sectors = len(directions.observed)
    left.set_xticks(np.arange(0, sectors, 2) + 0.5)
    left.set_xticklabels([f"{k * 180 / sectors:g}" for k in range(0, sectors, 2)])
    edges = np.array(lengths.edges)[:-1]
    right.set_xticks(range(len(edges)))
    right.set_xticklabels([short_number(float(f"{one:.2g}")) for one in edges])
    left.set(xlabel="Direction on the map (°)", ylabel=p21_label)
    right.set(xlabel=length_label, ylabel="Traces")
    legend_below(figure, left)


def _classes(axes: Any, check: Check) -> None:
    places = np.arange(len(check.observed) + 1)
    low, high = check.limits
    axes.bar(places[:-1], high - low, 1, low, align="edge", color=BAND, label="The model, 95 %")
    axes.plot(places[:-1] + 0.5, check.observed, "o", color=palette.INK, ms=4, label="Mapped")
    axes.set(xlim=(0, places[-1]), ylim=(0, 1.08 * max(high.max(), check.observed.max(), 1e-300)))

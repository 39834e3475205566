"""Figures of how a map and its look-alikes differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base import palette
from ..drawing.canvas import Canvas, sketched
from ..simulation.block_measures import TRACE_LENGTHS
from ..simulation.reconstruction import ReconstructedNetwork
from ..simulation.verdict import Comparison, Difference
from .distributions import thinned
from .layout import WIDTH, legend_below, panels, place, plain
from .points import draw_curve, title_with_test
from .styles import BAND

#: The axis ends at so many tolerances.
_WIDEST = 6.0


def difference_chart(figure: Canvas, sizes: Sequence[Difference]) -> None:
    height = 0.17 * (len(sizes) + 1)
    figure.set_size_inches(WIDTH, height + 0.9)
    axes, row = place(figure, 2.7, 0.8, WIDTH - 2.9, height), np.arange(len(sizes))
    tolerance = np.array([one.measure.tolerance for one in sizes])
    size, shuffled = (np.array([[one.size, one.shuffled] for one in sizes]).T / tolerance).clip(
        -_WIDEST, _WIDEST
    )
    colours = np.where([one.is_large for one in sizes], palette.series_colour(1), palette.INK)
    axes.axvspan(-1, 1, color=BAND, lw=0, label="within the tolerance", zorder=0)
    axes.hlines(row, 0, np.nan_to_num(size), colors=colours, lw=0.9, zorder=1)
    is_fitted = np.array([bool(one.is_fitted) for one in sizes])
    axes.scatter(size, row, 28, np.where(is_fitted, "white", colours), edgecolors=colours, zorder=3)
    if sizes[0].is_fitted is not None:
        for label, face in (("fitted", "white"), ("not fitted", palette.INK)):
            axes.plot([], [], "o", mfc=face, mec=palette.INK, ms=5, label=label)
    if not np.isnan(shuffled).all():
        axes.plot(shuffled, row, "x", color="#888888", ms=4.5, label="shuffled map", zorder=2)
    axes.set_yticks(row)
    axes.set_yticklabels([plain(one.name, 40) for one in sizes], size=8)
    axes.set_xticks(np.arange(-_WIDEST, _WIDEST + 1))
    axes.set(
        xlim=(-_WIDEST - 0.2, _WIDEST + 0.2),
        ylim=(len(sizes), -1),
        xlabel="Difference from the map, in tolerances",
    )
    legend_below(figure, axes)


@sketched
def comparison_curves(
    figure: Canvas, result: Comparison, names: Sequence[str], length: str, distance: str
) -> None:
    every = panels(figure, len(names))
    for axes, name in zip(every, names):
        curve = result.curves[name]
        curve = curve if result.is_tested else replace(curve, envelope=None)
        draw_curve(axes, curve, "the map", result.against)
        title = name if name.startswith("g ") else name[0].upper() + name[1:]
        axes.set(
            title=title_with_test(plain(title, 36), curve),
            xlabel=length if name == TRACE_LENGTHS else distance,
        )
    legend_below(figure, *every)


@sketched
def misfit_history(figure: Canvas, result: ReconstructedNetwork) -> None:
    (axes,) = panels(figure, 1)
    moves, misfit = thinned(result.history).T
    axes.plot(moves, np.maximum(misfit, 1e-3), color=palette.INK)
    axes.set(xlabel="Moves tried", ylabel="Misfit")
    axes.log_axis("y")

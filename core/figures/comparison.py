"""Figures that set a map beside its look-alikes."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..base import palette
from ..simulation.comparison import Comparison
from ..simulation.reconstruction import ReconstructedNetwork
from .common import WIDTH, legend_below, log_axis, panels, place, thinned
from .maps import draw_lines, line_width
from .points import draw_curve, title_with_test


def comparison_curves(figure: Figure, result: Comparison, length: str, distance: str) -> None:
    curves = {name: curve for name, curve in result.curves.items() if np.isfinite(curve.r[0])}
    for axes, (name, curve) in zip(panels(figure, len(curves)), curves.items()):
        draw_curve(axes, curve, "the map", result.against)
        title = name if name.startswith("g ") else name.capitalize()
        axes.set(
            title=title_with_test(title, curve),
            xlabel=length if name == "trace lengths" else distance,
        )
    legend_below(figure, axes)


def three_networks(figure: Figure, result: ReconstructedNetwork) -> None:
    window = result.original.window
    extent = (window.high - window.low) * 2.9 / (window.high - window.low).max()
    figure.set_size_inches(WIDTH, extent[1] + 0.4)
    named = {
        "Mapped": result.original,
        "Shuffled": result.shuffled,
        "Reconstructed": result.network,
    }
    for number, (name, network) in enumerate(named.items()):
        axes = place(figure, 0.05 + 3 * number, 0.05, *extent)
        draw_lines(axes, window.rings, color="#888888", linewidth=0.6)
        draw_lines(
            axes,
            network.traces.lines,
            color=palette.INK,
            linewidth=0.45 * line_width(len(network.traces)),
        )
        axes.margins(0.01)
        axes.set_title(name)
        axes.set_axis_off()


def misfit_history(figure: Figure, result: ReconstructedNetwork) -> None:
    (axes,) = panels(figure, 1)
    moves, misfit = thinned(result.history).T
    axes.plot(moves, np.maximum(misfit, 1e-3), color=palette.INK)
    axes.set(xlabel="Moves tried", ylabel="Misfit")
    log_axis(axes, "y")

"""Figures of simulated networks, and of how they compare."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..base import palette
from ..simulation.comparison import Comparison
from ..simulation.ensemble import Ensemble
from ..simulation.percolation import DiscConnectivity, Percolation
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


def intersections_by_size(figure: Figure, result: DiscConnectivity, label: str) -> None:
    (axes,) = panels(figure, 1)
    size, _, meets = result.by_size().T
    axes.plot(size[meets > 0], meets[meets > 0], "o-", color=palette.INK, ms=4, lw=1)
    axes.set(xlabel=label, ylabel="Intersections per fracture")
    log_axis(axes, "x")
    log_axis(axes, "y")


def percolation_plot(figure: Figure, result: Percolation) -> None:
    (axes,) = panels(figure, 1)
    axes.plot(*result.by_level.T, "o-", color=palette.INK, ms=4, lw=1)
    if np.isfinite(result.threshold):
        axes.axvline(result.threshold, color="#666666", ls="--", lw=0.9)
    axes.set(xlabel="Percolation parameter", ylabel="Share that percolates", ylim=(-0.03, 1.03))


def ensemble_plots(figure: Figure, result: Ensemble) -> None:
    histogram, *maps = panels(figure, 3, height=3.0)
    histogram.hist(result.dimension[np.isfinite(result.dimension)], 12, color="#56789a")
    histogram.set(xlabel="Correlation dimension", ylabel="Realisations")
    prior, mean = result.prior, result.mean_density
    views = {
        "Prior": prior.values.mean(axis=2),
        "Mean of the realisations": mean.mean(axis=2) / (mean.mean() or 1),
    }
    extent = (prior.low[0], prior.high[0], prior.low[1], prior.high[1])
    for axes, (title, view) in zip(maps, views.items()):
        top = max(one.max() for one in views.values())
        axes.imshow(
            view.T,
            extent=extent,
            origin="lower",
            interpolation="none",
            cmap="YlGnBu",
            vmin=0,
            vmax=top,
        )
        axes.set(
            title=f"{title}\n{view.min():.2f} to {view.max():.2f} of the average",
            xticks=[],
            yticks=[],
        )

"""Figures of simulated networks in 3D."""

from __future__ import annotations

import numpy as np

from ..base import palette
from ..discs.connectivity import DiscConnectivity
from ..discs.ensemble import Ensemble
from ..drawing.canvas import Canvas, sketched
from .layout import panels
from .styles import BARS


@sketched
def intersections_by_size(figure: Canvas, result: DiscConnectivity, label: str) -> None:
    (axes,) = panels(figure, 1)
    size, _, meets = result.by_size().T
    axes.plot(size[meets > 0], meets[meets > 0], "o-", color=palette.INK, ms=4, lw=1)
    axes.set(xlabel=label, ylabel="Intersections per fracture")
    axes.log_axis("x")
    axes.log_axis("y")


def ensemble_plots(figure: Canvas, result: Ensemble) -> None:
    histogram, *maps = panels(figure, 3, height=3.0)
    histogram.hist(result.dimension[np.isfinite(result.dimension)], 12, color=BARS)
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

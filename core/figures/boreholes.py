"""The figure of spacings estimated from counts."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..base import palette
from ..boreholes.core_spacing import CoreSpacing
from .common import legend_below, log_axis, panels


def core_plots(figure: Figure, result: CoreSpacing, frequency: str, spacing: str) -> None:
    counts, spacings = panels(figure, 2, height=3.3)
    step = {"drawstyle": "steps-post"}
    counts.plot(
        result.frequencies, result.observed, color=palette.INK, lw=2.4, label="logged", **step
    )
    for rank, one in enumerate(one for one in result.candidates if not one.flaw):
        style = {"color": palette.set_colour(rank), "lw": 0.8 if rank else 1.6, "zorder": 9 - rank}
        counts.plot(result.frequencies, one.simulated, label=one.model.name, **style, **step)
        spacings.plot(result.spacings, one.model.cdf(result.spacings), **style)
    counts.set(
        title="Validation", xlabel=frequency, ylabel="Share of intervals up to this", ylim=(0, 1.02)
    )
    spacings.set(
        title="Spacings", xlabel=spacing, ylabel="Share up to this spacing", ylim=(0, 1.02)
    )
    log_axis(spacings, "x")
    legend_below(figure, counts)

"""The steps by which the model of Stavropoulou et al. is fitted and validated."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import palette
from ..base.arrays import Floats
from ..boreholes.core_spacing import Candidate, CoreSpacing
from ..boreholes.stavropoulou import Stavropoulou
from ..drawing.canvas import Canvas
from .boreholes import spread_low_values
from .layout import panels
from .styles import BAND

_MODEL = palette.series_colour(1)
_MOST_CLASSES = 15


def fitting_steps(
    figure: Canvas, result: CoreSpacing, paper: Candidate, labels: tuple[str, str, str]
) -> None:
    """Take the labels of the frequency, the interval's length and the spacing."""
    model: Stavropoulou = paper.model  # type: ignore[assignment]
    frequency, interval, spacing = labels
    counts, *later = panels(figure, 3 if paper.flaw else 6, height=2.8)
    fitted = model.frequency_cdf(result.frequencies, result.log.length)
    _draw_shares(counts, result, fitted, "fitted", frequency)
    counts.set_title("(a) Counts in single intervals")
    _draw_power_laws(later[:2], model, interval, not paper.flaw)
    if paper.flaw:
        return
    spacings, classes, validation = later[2:]
    _draw_spacings(spacings, result, model, spacing)
    _draw_classes(classes, result, paper.simulated, frequency)
    validation.fill_between(
        result.frequencies, result.observed, paper.simulated, step="post", color=BAND, lw=0
    )
    _draw_shares(validation, result, paper.simulated, "simulated", frequency)
    validation.set_title(f"(d) Largest error {100 * paper.misfit:.0f} %")


def _draw_shares(axes: Any, result: CoreSpacing, shares: Floats, name: str, label: str) -> None:
    step = {"drawstyle": "steps-post"}
    axes.plot(result.frequencies, result.observed, color=palette.INK, lw=2, label="logged", **step)
    axes.plot(result.frequencies, shares, color=_MODEL, lw=1.1, label=name, **step)
    axes.set(xlabel=label, ylabel="Share of intervals up to this", ylim=(0, 1.02))
    spread_low_values(axes, "x", result.log, result.frequencies.max())
    axes.legend(loc="lower right", fontsize=8)


def _draw_power_laws(both: list[Any], model: Stavropoulou, label: str, is_quoted: bool) -> None:
    x, *fitted = np.array(model.composites).T
    along = np.linspace(x.min(), x.max(), 50)
    names = (("l", "a", "b"), ("c", "a'", "b'"))
    for axes, values, law, (name, *keys) in zip(both, fitted, model.power_laws(along), names):
        axes.plot(x, values, "o", color=palette.INK, ms=4)
        axes.plot(along, law, color=_MODEL, lw=1.1)
        quoted = ", ".join(f"{key} = {model.parameters[key]:.3g}" for key in keys)
        axes.set(title=f"(b) {quoted if is_quoted else 'Power law'}", xlabel=label)
        axes.set(ylabel=f"Parameter {name}", ylim=(0, 1.15 * max(*values, *law) or 1))


def _draw_spacings(axes: Any, result: CoreSpacing, model: Stavropoulou, label: str) -> None:
    ends = [*model.quantile(np.array([0.02, 0.99])), 0.02 / result.log.rate, 10 / result.log.rate]
    x = np.geomspace(max(min(ends), max(ends) / 1e7), max(ends), 80)
    axes.plot(x, model.cdf(x), color=_MODEL, lw=1.4, label="all")
    axes.plot(x, model.first_spacing_cdf(x), "--", color=palette.INK, lw=1.1, label="the first")
    axes.set(title="(c) Spacings", xlabel=label, ylabel="Share up to this", ylim=(0, 1.02))
    axes.log_axis("x")
    axes.legend(loc="upper left", fontsize=8)


def _draw_classes(axes: Any, result: CoreSpacing, simulated: Floats, label: str) -> None:
    """Draw classes that are whole counts wide, up to where 97 % of the log's intervals lie."""
    grid, one = result.frequencies, 1 / np.median(result.log.length)
    top = grid[min(result.observed.searchsorted(0.97), len(grid) - 1)]
    width = one * max(np.ceil(top / one / _MOST_CLASSES), 1)
    edges = width * np.arange(int(top / width) + 3) - one / 2
    at = grid.searchsorted(edges[1:], "right") - 1
    logged, made = (np.diff(shares[at], prepend=0) for shares in (result.observed, simulated))
    axes.stairs(logged, edges, fill=True, color="#b5bcc6", label="logged")
    axes.stairs(made, edges, color=_MODEL, lw=1.1, label="simulated")
    axes.set(title="(d) Counts of simulated spacings", xlabel=label, ylabel="Share of intervals")
    axes.legend(fontsize=8)

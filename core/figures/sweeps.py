"""The cases of a sweep, overlaid."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import palette
from ..discs.ensemble import Ensemble
from ..discs.percolation import Percolation
from ..discs.sweeps import SETTINGS, Sweep, dimension_response
from ..drawing.canvas import Canvas
from ..tables.sweeps import SWEEP_LABELS
from .layout import WIDTH, panels, place
from .styles import GUIDE

_MOST_IN_A_LEGEND = 16


def _style(number: int) -> dict[str, Any]:
    return {"color": palette.series_colour(number), "marker": "os^Dv<>"[number // 8], "ms": 4}


def _legend(axes: Any, **options: Any) -> None:
    handles, labels = (some[:_MOST_IN_A_LEGEND] for some in axes.get_legend_handles_labels())
    if labels:
        axes.legend(handles, labels, fontsize=7.5, **options)


def _draw_series(
    axes: Any, sweep: Sweep[Ensemble], setting: str, cases: list[int], **style: Any
) -> None:
    x = [sweep.value(case, setting) for case in cases]
    mean, spread = np.array([sweep.results[case].dimension_mean_and_spread for case in cases]).T
    axes.plot(x, mean, lw=1, **style)
    bars = np.column_stack([mean - spread, mean + spread, np.full(len(x), np.nan)])
    axes.plot(np.repeat(x, 3), bars.ravel(), color=style["color"], lw=0.8)


def _finish(axes: Any, sweep: Sweep[Ensemble], settings: list[str], label: str) -> None:
    values = [sweep.value(k, name) for k in range(len(sweep.cases)) for name in settings]
    axes.axhline(3, **GUIDE)
    axes.set(xlabel=label, ylabel="Correlation dimension")
    if min(values) > 0 and max(values) >= 10 * min(values):
        axes.set_xlim(min(values) / 1.3, max(values) * 1.3)
        axes.log_axis("x")


def responses(figure: Canvas, sweep: Sweep[Ensemble]) -> None:
    """Overlay the effect of each setting alone, with its fitted line."""
    (axes,) = panels(figure, 1, height=3.6)
    for number, setting in enumerate(sweep.varied):
        cases, style = sweep.series(setting)[0], _style(number)
        others = sweep.title(0, without=setting)
        label = SETTINGS[setting] + f", at {others}" * bool(others)
        response = dimension_response(sweep, setting)
        _draw_series(axes, sweep, setting, cases, ls="" if response else "-", label=label, **style)
        if response:
            x = [value for case in cases if (value := sweep.value(case, setting)) > 0]
            along = np.geomspace(min(x), max(x), 30)
            fitted = response.at_one + response.slope * np.log10(along)
            axes.plot(along, fitted, color=style["color"], lw=1)
    alone = SWEEP_LABELS[sweep.varied[0]]
    _finish(axes, sweep, sweep.varied, "Value of the setting" if len(sweep.varied) > 1 else alone)
    _legend(axes, loc="best")


def every_series(figure: Canvas, sweep: Sweep[Ensemble]) -> None:
    """Give each setting a panel, with a line for each combination of the others."""
    figure.set_size_inches(WIDTH, 2.7 * len(sweep.varied))
    for row, setting in enumerate(reversed(sweep.varied)):
        axes = place(figure, 1.2, 0.55 + 2.7 * row, 4.2, 2.0)
        for number, cases in enumerate(sweep.series(setting)):
            label = sweep.title(cases[0], without=setting)
            _draw_series(axes, sweep, setting, cases, label=label, **_style(number))
        _finish(axes, sweep, [setting], SWEEP_LABELS[setting])
        columns = 1 + (len(sweep.series(setting)) > 10)
        _legend(axes, loc="upper left", bbox_to_anchor=(1.0, 1.05), ncol=columns)


def percolation_curves(figure: Canvas, sweep: Sweep[Percolation], diameter: str) -> None:
    share, by_size = panels(figure, 2, height=3.6)
    for number, result in enumerate(sweep.results):
        share.plot(*result.by_level.T, lw=1, label=sweep.title(number), **_style(number))
        by_size.plot(*result.by_size[result.by_size[:, 1] > 0].T, lw=1, **_style(number))
    share.set(xlabel="Percolation parameter", ylabel="Share that percolates", ylim=(-0.03, 1.03))
    if len(sweep.results) == 1 and np.isfinite(sweep.results[0].threshold):
        share.axvline(sweep.results[0].threshold, **GUIDE)
    by_size.set(xlabel=diameter, ylabel="Intersections per fracture, over P32")
    if any(result.by_size[:, 1].any() for result in sweep.results):
        by_size.log_axis("x")
        by_size.log_axis("y")
    if sweep.varied:
        _legend(share, loc="best")

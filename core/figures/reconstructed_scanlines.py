"""Figures of a scanline beside its reconstructions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base import palette
from ..drawing.canvas import Canvas
from ..scanlines import filling
from ..scanlines.filling import REFERENCE
from ..scanlines.k import local_terms
from ..scanlines.reconstruct import Reconstruction
from ..scanlines.scanline import Scanline
from .distributions import draw_cdf, thinned
from .layout import WIDTH, legend_below, panels, place
from .scanlines import SIMULATED, draw_sticks, log_edges, log_histogram
from .styles import GUIDE

_STYLES: dict[str, dict[str, Any]] = {
    REFERENCE: {"color": palette.series_colour(0), "lw": 2.2},
    filling.OBSERVED: {"color": palette.INK, "lw": 1.1},
    filling.REST: {"color": palette.INK, "lw": 1.1},
    filling.FILLED: {"color": SIMULATED, "lw": 1.1},
    filling.AS_EMPTY: {"color": "#999999", "lw": 1.1, "ls": "-."},
    filling.LEFT_OUT: {"color": palette.INK, "lw": 1.1},
    filling.WHOLE: {"color": SIMULATED, "lw": 1.1},
}


def reconstructed_sticks(figure: Canvas, result: Reconstruction, position: str) -> None:
    """Draw the observed line above the stages of the first realisation, and the first five."""
    first = result.realisations[0]
    rows = {"Observed": result.observed}
    rows |= {
        f"After {moves:,} moves" if moves else "At the start": line
        for moves, line in first.snapshots.items()
        if moves < first.history[-1, 0]
    }
    rows |= {f"Realisation {k}": made.line for k, made in enumerate(result.realisations[:5], 1)}
    kept, whole = first.line.positions[first.is_observed], first.line.observed
    figure.set_size_inches(WIDTH, 0.5 * len(rows) + 0.6)
    for number, (name, line) in enumerate(rows.items()):
        axes = place(figure, 1.5, 0.5 * (len(rows) - number), WIDTH - 1.65, 0.4)
        draw_sticks(axes, line, ~np.isin(line.positions, kept) if number else None)
        if not number and result.reference:
            _mark_reference(axes, result.reference)
        axes.set_xlim(whole.start[0], whole.end[-1])
        axes.tick_params(labelbottom=number == len(rows) - 1)
        axes.text(-0.01, 0.5, name, transform=axes.transAxes, ha="right", va="center")
    axes.set_xlabel(position)


def _mark_reference(axes: Any, reference: Scanline) -> None:
    seen = reference.observed
    spans = list(zip(seen.start, seen.end - seen.start))
    axes.broken_barh(spans, (1.08, 0.16), color=_STYLES[REFERENCE]["color"], lw=0, clip_on=False)


def filling_plots(figure: Canvas, result: Reconstruction, scale: str) -> None:
    titled: Mapping[str, filling.NamedCurves] = {
        "Each part alone": filling.k_by_part(result),
        "The whole line": filling.k_before_and_after(result),
    }
    for axes, (title, curves) in zip(panels(figure, 2, height=3.0), titled.items()):
        for name, (h, normalised) in curves.items():
            axes.plot(h, normalised, label=name, **_STYLES[name])
        axes.axhline(1, label="by chance", **GUIDE)
        axes.set(title=title, xlabel=scale, ylabel="Normalised K")
        axes.legend(fontsize=8)
        if curves:
            axes.log_axis("x")


def reconstruction_plots(figure: Canvas, result: Reconstruction, spacing: str, scale: str) -> None:
    """Compare spacings and K with the observed ones, as the moves go on."""
    histogram, cumulative, k, history = panels(figure, 4)
    first, h = result.realisations[0], result.scales
    stages = {
        f"after {n:,} moves" if n else "at the start": one for n, one in first.snapshots.items()
    }
    styles = [{"color": "#999999", "lw": 0.8, "ls": dash} for dash in (":", "--", "-.", "-")]
    drawn: list[tuple[str, Scanline, dict[str, Any]]] = [
        ("observed", result.observed, {"color": palette.INK, "lw": 2.2}),
        *([(REFERENCE, result.reference, _STYLES[REFERENCE])] if result.reference else []),
        *zip(stages, stages.values(), styles),
        ("at the end", first.line, {"color": SIMULATED, "lw": 1.1}),
    ]
    edges = log_edges(result.observed.spacings)
    for name, line, style in drawn:
        log_histogram(histogram, line.spacings, edges, **style)
        draw_cdf(cumulative, line.spacings, **style)
        k.plot(h, local_terms(line, h).mean(axis=0) / (2 * h), label=name, **style)
    for made in result.realisations[:20]:
        moves, misfit = thinned(made.history).T
        history.plot(moves, np.maximum(misfit, 1e-6), color=SIMULATED, lw=0.8)
    cumulative.set(ylabel="Share up to this spacing", xlim=(edges[0], edges[-1]))
    k.set_ylabel("Normalised K")
    history.set(xlabel="Moves tried", ylabel="Misfit")
    history.log_axis("y")
    for axes, label in ((histogram, spacing), (cumulative, spacing), (k, scale)):
        axes.set_xlabel(label)
        axes.log_axis("x")
    legend_below(figure, k)

"""Figures of what is found along one scanline."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm, Normalize

from ..base import palette
from ..base.arrays import Floats
from ..drawing.canvas import Canvas
from ..scanlines.clusters import LocalScanlineK
from ..scanlines.k import ScanlineK
from ..scanlines.scanline import Scanline
from ..scanlines.spacing import Spacing, cumulative_share, frequency_profile
from .distributions import draw_box, draw_cdf, make_room, thinned
from .layout import WIDTH, legend_below, place
from .points import draw_curve, title_with_test
from .styles import BAND, BARS, GUIDE

SIMULATED = palette.series_colour(1)


def draw_sticks(axes: Any, line: Scanline, made: np.ndarray | None = None) -> None:
    """Draw a stick for each fracture, in colour for those that are `made` up."""
    start, end = line.observed.start[0], line.observed.end[-1]
    made = np.zeros(len(line), dtype=bool) if made is None else made
    for some, colour in ((~made, palette.INK), (made, SIMULATED)):
        x = np.unique(np.round((line.positions[some] - start) / (end - start) * 5000))
        x = np.repeat(start + x * (end - start) / 5000, 3)
        axes.plot(
            x, np.resize([0, 1, np.nan], len(x)), color=colour, lw=0.4, rasterized=len(x) > 900
        )
    _shade_gaps(axes, line)
    axes.set(xlim=(start, end), ylim=(0, 1), yticks=[])
    axes.spines["left"].set_visible(False)


def _shade_gaps(axes: Any, line: Scanline) -> None:
    spans = [(low, high - low) for low, high in line.observed.gaps]
    axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), color=BAND, lw=0)


def _sticks_above(figure: Canvas, line: Scanline, label: str, height: float) -> None:
    figure.set_size_inches(WIDTH, height)
    axes = place(figure, 0.7, height - 0.55, WIDTH - 0.85, 0.45)
    draw_sticks(axes, line)
    axes.set_xlabel(label)


def _draw_frequency(axes: Any, line: Scanline, label: str) -> None:
    edges, frequency = frequency_profile(line)
    axes.stairs(np.nan_to_num(frequency), edges, fill=True, color=BARS)
    _shade_gaps(axes, line)
    axes.set(xlim=(edges[0], edges[-1]), xlabel=label, ylabel="P10")
    axes.locator_params("y", nbins=3)


def log_histogram(axes: Any, spacings: Floats, edges: Floats, **style: Any) -> None:
    axes.stairs(np.histogram(spacings, edges)[0] / max(len(spacings), 1), edges, **style)
    axes.set_ylabel("Share of the spacings")


def log_edges(spacings: Floats) -> Floats:
    positive = spacings[spacings > 0]
    low, high = (positive.min(), positive.max()) if len(positive) else (1, 1)
    return np.geomspace(max(low, high / 1e6) / 1.1, high * 1.1, 25)


def spacing_plots(figure: Canvas, result: Spacing, position: str, spacing: str) -> None:
    line = result.line
    _sticks_above(figure, line, "", 5.1)
    _draw_frequency(place(figure, 0.7, 3.35, WIDTH - 0.85, 0.9), line, position)
    rise, histogram, laws = (place(figure, 0.7 + 3 * k, 0.8, 2.15, 1.9) for k in range(3))
    share = thinned(cumulative_share(line))
    rise.plot(
        share, np.linspace(0, 1, len(share) + 1)[1:], color=palette.INK, drawstyle="steps-post"
    )
    rise.plot([0, 1], [0, 1], **GUIDE)
    rise.set(xlabel="Share of the observed length", ylabel="Share of the fractures")
    edges = log_edges(line.spacings)
    log_histogram(histogram, line.spacings, edges, fill=True, color=BARS)
    make_room(histogram)
    draw_box(histogram, line.spacings[line.spacings > line.noise])
    draw_cdf(laws, line.spacings[line.spacings > 0], color=palette.INK, label="observed", lw=1.8)
    x = np.geomspace(edges[0], edges[-1], 100)
    for number, fit in enumerate(fit for fit in result.fits if not fit.flaw):
        laws.plot(
            x,
            1 - fit.law.survival(x),
            color=palette.series_colour(number),
            lw=0.9,
            label=fit.law.name,
        )
    laws.set_ylabel("Share up to this spacing")
    for axes in (histogram, laws):
        axes.set(xlabel=spacing, xlim=(edges[0], edges[-1]))
        axes.log_axis("x")
    legend_below(figure, laws)


def k_plots(figure: Canvas, result: ScanlineK, position: str, scale: str) -> None:
    _sticks_above(figure, result.line, position, 4.5)
    plain, normalised, count = (place(figure, 0.7 + 3 * k, 0.8, 2.15, 2.0) for k in range(3))
    k = result.k
    plain.fill_between(k.r, *result.band, color="#f3d9b1", lw=0)
    plain.plot(k.r, np.where(k.value > 0, k.value, np.nan), color=palette.INK, lw=1.2)
    plain.plot(k.r, k.random, **GUIDE)
    plain.set(title="K, with its uncertainty", ylabel="K(h)", ylim=(k.random[0] / 5, None))
    plain.log_axis("y")
    draw_curve(normalised, k)
    limits = normalised.get_ylim()
    for limit, name in zip(result.band, ("uncertainty", "")):
        normalised.plot(k.r, limit / k.random, color="#e0a94a", lw=0.8, label=name)
    normalised.set_ylim(limits)
    normalised.set_title(title_with_test("Normalised K", k))
    draw_curve(count, result.correlation_count)
    count.set(title="Normalised correlation count", ylabel="Pairs over those by chance")
    for axes in (plain, normalised, count):
        axes.set(xlabel=scale, xlim=(k.r[0] / 1.1, k.r[-1] * 1.1))
        axes.log_axis("x")
    legend_below(figure, normalised)


def local_pictures(figure: Canvas, local: LocalScanlineK, position: str, scale: str) -> None:
    """Draw local K, its p-values and its verdicts by position and scale."""
    line, h = local.line, local.scales
    figure.set_size_inches(WIDTH, 6.6)
    sticks = place(figure, 0.8, 6.15, 6.9, 0.4)
    draw_sticks(sticks, line)
    sticks.set_xticks([])
    edges = np.linspace(line.observed.start[0], line.observed.end[-1], 701)
    x = (edges[:-1] + edges[1:]) / 2
    nearest = np.searchsorted((line.positions[:-1] + line.positions[1:]) / 2, x)
    shown = np.abs(line.positions[nearest] - x) <= max(np.ptp(x) / 700, line.length / len(line) / 2)
    middles = np.sqrt(h[:-1] * h[1:])
    rows = np.concatenate([[h[0] / 1.15], middles, [h[-1] * 1.15]])
    verdicts = ListedColormap(
        [palette.VERDICTS["anticlustered"], "#e6e6e6", palette.VERDICTS["clustered"]]
    )
    pictures: list[tuple[Any, ...]] = [
        (
            local.normalised.clip(0.1, 10),
            "RdBu_r",
            LogNorm(0.1, 10),
            "Local K",
            {0.1: "≤ 0.1", 1: "1", 10: "≥ 10"},
        ),
        (local.p_value, "RdBu_r", Normalize(0, 1), "Mid-p value", {0: "0", 0.5: "0.5", 1: "1"}),
        (
            local.side,
            verdicts,
            Normalize(-1.5, 1.5),
            "",
            {-1: "anticlustered", 0: "random", 1: "clustered"},
        ),
    ]
    for number, (values, colours, norm, title, ticks) in enumerate(pictures):
        bottom = 4.3 - 1.9 * number
        axes = place(figure, 0.8, bottom, 6.9, 1.75)
        picture = np.where(shown[:, None], values[nearest], np.nan).T
        mesh = axes.pcolormesh(edges, rows, picture, cmap=colours, norm=norm, rasterized=True)
        _shade_gaps(axes, line)
        axes.set(ylabel=scale, xlabel=position * (number == 2))
        axes.tick_params(labelbottom=number == 2)
        axes.log_axis("y")
        bar = figure.colorbar(mesh, cax=place(figure, 7.85, bottom + 0.1, 0.13, 1.35))
        bar.set_ticks(list(ticks), labels=list(ticks.values()))
        bar.minorticks_off()
        bar.ax.set_title(title, loc="left")

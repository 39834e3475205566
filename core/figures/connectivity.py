"""Figures of clusters and blocks."""

from __future__ import annotations

import numpy as np

from ..base import palette
from ..drawing.canvas import Canvas, sketched
from ..network.connectivity import Connectivity
from .distributions import thinned
from .layout import legend, legend_below, panels
from .maps import BESIDE, line_width, map_axes


@sketched
def backbone_map(figure: Canvas, result: Connectivity, unit: str) -> None:
    network, largest = result.network, result.cluster == 0
    axes, width = map_axes(figure, network.window, unit), line_width(len(network.traces))
    kinds = {
        "other clusters": (~largest & ~result.backbone, "#b5b5b5"),
        "largest cluster": (largest & ~result.backbone, palette.series_colour(4)),
        "backbone": (result.backbone, palette.series_colour(0)),
    }
    for some, colour in kinds.values():
        axes.draw_lines(
            network.branches.lines.take(np.flatnonzero(some)), color=colour, linewidth=width
        )
    legend(axes, list(kinds), [colour for _, colour in kinds.values()], **BESIDE)


@sketched
def block_sizes(figure: Canvas, result: Connectivity, label: str) -> None:
    (axes,) = panels(figure, 1)
    area = np.sort(result.block_area[~result.block_is_cut])
    by_number, by_area = np.arange(1, len(area) + 1) / len(area), np.cumsum(area) / area.sum()
    x, by_number, by_area = thinned(np.column_stack([area, by_number, by_area])).T
    axes.plot(x, by_number, color=palette.INK, label="by number")
    axes.plot(x, by_area, color=palette.series_colour(1), label="by area")
    axes.set(
        xlabel=label,
        ylabel="Share of blocks up to this",
        xlim=(max(x[0], x[-1] / 1e6) / 1.2, x[-1] * 1.2),
    )
    axes.log_axis("x")
    legend_below(figure, axes)

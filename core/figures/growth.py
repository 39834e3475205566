"""How a fitted model grows, and maps whose gaps are filled."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base import palette
from ..base.set_colours import set_colours
from ..drawing.canvas import Canvas, sketched
from ..growth.gaps import FilledMap
from ..growth.model import FittedModel
from ..network.sets import Sets
from .layout import legend, panels
from .look_alikes import pen_width, side_by_side


def growth_order(figure: Canvas, model: FittedModel, sets: Sets, length_label: str) -> None:
    """Each generation is a box as wide as its share of the P21, and as tall as its lengths."""
    (axes,) = panels(figure, 1)
    share = np.array([one.p21 for one in model.generations])
    share *= 100 / share.sum()
    colours = {}
    for one, left, width in zip(model.generations, np.cumsum(share) - share, share):
        name = model.families[one.family].set
        colours[name] = set_colours(sets.names).get(name, palette.UNASSIGNED)
        low, high = one.lengths[0] / 1.03, one.lengths[-1] * 1.03
        axes.bar(
            left, high - low, width, low, align="edge", color=colours[name], ec="white", lw=0.5
        )
    axes.set(
        yscale="log",
        xlim=(0, 100),
        xlabel="Share of all length that has grown (%)",
        ylabel=length_label,
    )
    if len(colours) > 1:
        legend(axes, list(colours), list(colours.values()), loc="upper right")


@sketched
def filled_maps(figure: Canvas, filled: Sequence[FilledMap], unit: str, marked: bool) -> None:
    """Show the gaps and their surroundings. Unless they are `marked`, a seam must show itself."""
    gap, whole = filled[0].simulated.window, filled[0].window
    margin = 0.3 * (gap.high - gap.low).max()
    low, high = np.maximum(gap.low - margin, whole.low), np.minimum(gap.high + margin, whole.high)
    maps = {f"Realisation {run}": one.network for run, one in enumerate(filled, start=1)}
    maps = {"As mapped": filled[0].mapped, **maps}
    every = side_by_side(figure, maps, [low] * len(maps), high - low, unit)
    for axes, one in zip(every[1:], filled if marked else ()):
        pen, colour = 1.4 * pen_width(maps, high - low), palette.series_colour(1)
        axes.draw_lines(gap.rings, color=palette.series_colour(0), linewidth=0.6)
        axes.draw_lines(one.simulated.lines, color=colour, linewidth=pen, zorder=3)

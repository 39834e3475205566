"""Views of a 3D network and of its sections, and what its realisations give."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array

from ..base import palette
from ..base.arrays import Floats
from ..base.set_colours import set_colours
from ..discs.connectivity import DiscConnectivity
from ..discs.ensemble import Ensemble
from ..discs.network import Discs
from ..discs.sections import Section
from ..drawing.canvas import Canvas, sketched
from .layout import WIDTH, panels, place
from .maps import line_width
from .styles import BARS

MOST_IN_A_VIEW = 3000
_RED = palette.VERDICTS["clustered"]
#: Rows: to the right, upwards and towards an eye that looks down from the south-south-east.
_RIGHT, _TOWARDS = np.array([0.866, 0.5, 0]), np.array([0.453, -0.785, 0.423])
_VIEW = np.array([_RIGHT, np.cross(_TOWARDS, _RIGHT), _TOWARDS])


def _draw_discs(axes: Any, discs: Discs, colours: Floats) -> None:
    """Draw the largest, from back to front, shaded by how they face the eye."""
    box, largest = discs.box, np.argsort(-discs.size, kind="stable")[:MOST_IN_A_VIEW]
    shown = largest[np.argsort(discs.centre[largest] @ _TOWARDS, kind="stable")]
    faces = colours[shown].copy()
    light = 0.6 * np.abs(discs.normal[shown] @ _TOWARDS)
    faces[:, :3] += (1 - faces[:, :3]) * light[:, None]
    outlines = (discs.outlines(shown)[:, ::2] - box.low) @ _VIEW[:2].T
    edges = colours[shown] * (0.5, 0.5, 0.5, 1)
    axes.add_collection(
        PolyCollection(outlines, facecolors=faces, edgecolors=edges, lw=0.15, rasterized=True)
    )
    corners = np.array(list(product(*zip(0 * box.low, box.high - box.low)))) @ _VIEW[:2].T
    for a, b in product(range(8), repeat=2):
        if a < b and a ^ b in (1, 2, 4):
            axes.plot(*corners[[a, b]].T, color=palette.INK, lw=0.5)
    axes.set(aspect="equal")
    axes.set_axis_off()


def _draw_section(axes: Any, cut: Section | None, title: str, scale: float = 0.6) -> None:
    if cut is not None:
        axes.draw_lines(cut.window.rings, color="#888888", linewidth=0.6)
        width = scale * line_width(len(cut.lines))
        axes.draw_lines(cut.lines, color=palette.INK, linewidth=width)
    axes.margins(0.01)
    axes.set(aspect="equal")
    axes.set_title(title, size=8.5)
    axes.set_axis_off()


def view_and_section(figure: Canvas, discs: Discs, cut: Section | None) -> None:
    figure.set_size_inches(WIDTH, 4.3)
    names, member = np.unique(discs.set.astype(str), return_inverse=True)
    colours = to_rgba_array(list(set_colours(names.tolist()).values()))
    _draw_discs(place(figure, 0.1, 0, 4.6, 4.3), discs, colours[member])
    _draw_section(place(figure, 5.0, 0.2, 3.8, 3.8), cut, "")


def largest_cluster(figure: Canvas, result: DiscConnectivity) -> None:
    """Draw in red the clusters that percolate, or else the largest."""
    figure.set_size_inches(WIDTH, 4.8)
    through = result.touches.all(axis=1)
    is_red = through[result.cluster] if through.any() else result.cluster == 0
    colours = to_rgba_array([(0.6, 0.6, 0.6, 0.25), _RED])[is_red.astype(int)]
    _draw_discs(place(figure, 1.5, 0, 6.0, 4.8), result.discs, colours)


@sketched
def section_grid(figure: Canvas, titled: Sequence[tuple[str, Section | None]], across: int) -> None:
    side = min(WIDTH / across, 3.0)
    rows = -(-len(titled) // across)
    figure.set_size_inches(WIDTH, rows * (side + 0.3))
    for number, (title, cut) in enumerate(titled):
        row, column = divmod(number, across)
        left = (WIDTH - side * across) / 2 + column * side + 0.08
        axes = place(figure, left, (rows - 1 - row) * (side + 0.3), side - 0.16, side - 0.16)
        _draw_section(axes, cut, title, 0.5)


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

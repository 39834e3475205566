"""Figures of sample areas side by side, for two of them or for hundreds."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ..areas.comparison import AreaComparison
from ..base import palette
from ..base.arrays import Floats, Ints
from ..base.set_colours import colours_by_place
from ..drawing.canvas import Canvas, sketched
from ..drawing.scale import short_number
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of
from ..inference.p_values import LEVEL
from ..network.sets import REST
from .layout import WIDTH, place, plain
from .maps import bare_map, fill_polygon, line_width
from .network import CORNERS, empty_triangle

#: So many areas fill a printed page.
ROWS, ROSES = 50, 30
_ROSES_ACROSS, _MOST_LABELS, _MOST_GROUPS = 5, 60, 12
_KINDS = {
    "p21": ("P21", "#b2182b"),
    "share": ("orientation", "#2166ac"),
    "strike": ("orientation", "#2166ac"),
    "length": ("length", "#e0a94a"),
    "connections": ("connections", "#4d9a6a"),
}


@dataclass(frozen=True, eq=False)
class DotColumn:
    """A measure with a value for every area, and maybe limits, or a second value to draw hollow."""

    label: str
    value: Floats
    lower: Floats | None = None
    upper: Floats | None = None
    second: Floats | None = None


def label_of(number: int, name: str, longest: int) -> str:
    """Number a name, and shorten it in the middle: long names tend to differ at their ends."""
    if len(name) > longest:
        name = f"{name[: longest // 2 - 1]}…{name[-(longest // 2) :]}"
    return name if name == str(number + 1) else f"{number + 1}. {name}"


def _group_legend(figure: Canvas, group: Ints, across: int) -> None:
    if group.max() > 1:
        shown = range(1, min(group.max(), _MOST_GROUPS) + 1)
        handles = [figure.area_key(color=palette.group_colour(k)) for k in shown]
        labels = [f"Group {k}" for k in shown]
        figure.legend(handles, labels, loc="lower center", ncol=across, fontsize=8, columnspacing=1)


@sketched
def group_map(figure: Canvas, result: AreaComparison, unit: str) -> None:
    network, group, shapes = result.cells.network, result.group, result.cells.shapes()
    bounds = np.array([shapes[k].bounds for k in result.mapped])
    below = 0.2 * -(-min(group.max(), _MOST_GROUPS) // 5) + 0.1 if group.max() > 1 else 0.0
    axes = bare_map(figure, bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0), unit, 5.0, below)
    extent = (bounds[:, 2:].max(axis=0) - bounds[:, :2].min(axis=0)).max()
    for k in result.mapped.tolist():
        colour, at = palette.group_colour(group[k]), shapes[k].representative_point().coords[0]
        fill_polygon(axes, shapes[k], facecolor=colour, edgecolor=palette.INK, lw=0.4)
        if np.sqrt(shapes[k].area) < extent / 80:  # an outcrop far from the others is a mere dot
            axes.plot(*at, "o", color=colour, ms=9, zorder=3)
        if len(result.mapped) <= _MOST_LABELS:
            box = {"facecolor": colour, "lw": 0, "pad": 0.6}
            axes.text(*at, k + 1, ha="center", va="center", size=8, zorder=4, bbox=box)
    width = 0.5 * line_width(len(network.traces))
    axes.draw_lines(network.traces.lines, color="#555555", lw=width, zorder=2)
    _group_legend(figure, group, 5)


def dot_rows(
    figure: Canvas, names: Sequence[str], shown: Ints, group: Ints, panels: Sequence[DotColumn]
) -> None:
    """Draw a row for each area that is `shown`, on scales that suit all the areas."""
    labels = [plain(label_of(k, names[k], 32)) for k in shown.tolist()]
    left, tall = 0.25 + 0.075 * max(map(len, labels)), max(0.19 * len(shown), 0.7)
    figure.set_size_inches(WIDTH, tall + 1.05)
    width, y = (WIDTH - left) / len(panels), np.arange(len(shown))
    colours = [palette.group_colour(one) for one in group[shown]]
    for number, panel in enumerate(panels):
        axes = place(figure, left + number * width, 0.95, width - 0.25, tall)
        axes.hlines(y, 0, 1, transform=axes.get_yaxis_transform(), color="#eeeeee", lw=0.6)
        if panel.lower is not None and panel.upper is not None:
            ends = np.column_stack([panel.lower[shown], panel.upper[shown], np.nan * y])
            axes.plot(ends.ravel(), np.repeat(y, 3), color="#555555", lw=1)
        style = {"lw": 0.5, "zorder": 3, "clip_on": False, "edgecolors": palette.INK}
        if panel.second is not None:
            axes.scatter(panel.second[shown], y, 14, "white", **style)
        axes.scatter(panel.value[shown], y, 26, colours, **style)
        top = np.nanmax(panel.value, initial=0)
        if panel.upper is not None:
            top = min(np.nanmax(panel.upper, initial=top), 1.5 * top)
        axes.set(xlim=(0, 1.05 * top or 1), ylim=(len(shown) - 0.4, -0.6))
        axes.set_xlabel(textwrap.fill(panel.label, 22), size=8)
        axes.locator_params(axis="x", nbins=3)
        axes.xaxis.set_major_formatter(short_number)
        axes.set_yticks([] if number else y, [] if number else labels, size=8)
    _group_legend(figure, group, _MOST_GROUPS // 2 if group.max() > 9 else 9)


def rose_grid(figure: Canvas, result: AreaComparison, shown: Ints) -> None:
    """Draw all the roses in one pair of axes, which is far quicker than a pair for each."""
    roses, across = result.roses, min(len(shown), _ROSES_ACROSS)
    side = min(WIDTH / across, 2.6)
    rows, step = -(-len(shown) // across), side + 0.12
    figure.set_size_inches(WIDTH, rows * step + 0.3)
    axes = place(figure, 0, 0.3, WIDTH, rows * step)
    axes.set(xlim=(0, WIDTH), ylim=(-rows * step, 0))
    axes.set_axis_off()
    row, column = np.divmod(np.arange(len(shown)), across)
    centres, radius = np.full((len(result.names), 2), np.nan), side / 2 - 0.17
    centres[shown, 0] = (WIDTH - across * side) / 2 + (column + 0.5) * side
    centres[shown, 1] = -(row + 1) * step + radius + 0.08
    wedges = centres[roses.cell, None, None] + radius * roses.unit_wedges()
    handles = []
    for member in (*range(len(roses.set_names)), -1):
        rings, colour = (
            wedges[(roses.set == member) & np.isin(roses.cell, shown)],
            colours_by_place(roses.set_names)[member],
        )
        if len(rings):
            path = Path.make_compound_path_from_polys(rings.reshape(-1, *rings.shape[2:])[:, :-1])
            axes.add_artist(PathPatch(path, facecolor=colour, edgecolor="white", lw=0.2))
            handles.append(
                Patch(color=colour, label=f"\u200b{plain((*roses.set_names, REST)[member], 14)}")
            )
    circle = radius * direction_of(np.linspace(0, 360, 49))
    outlines = [centres[k] + np.vstack([[0, 1.08 * radius], circle]) for k in shown]
    axes.draw_lines(Lines.from_arrays(outlines), color="#888888", lw=0.5)
    for k in shown.tolist():
        lines = textwrap.wrap(label_of(k, result.names[k], 42), 26)
        lines[1:] = [" ".join(lines[1:])] * (len(lines) > 1)
        label = "\n".join(plain(line, 28) for line in lines)
        axes.text(*(centres[k] + [0, 1.1 * radius]), label, ha="center", va="bottom", size=7.5)
    if roses.set_names and handles:
        figure.legend(handles=handles[:8], loc="lower center", ncol=8, fontsize=8, columnspacing=1)


def nodes_and_pairs(figure: Canvas, result: AreaComparison, order: Ints) -> None:
    """Draw the I-Y-X triangle, and beside it what each pair of areas differs in most clearly."""
    figure.set_size_inches(WIDTH, 4.1)
    axes, group = place(figure, 0.1, 0.5, 4.4, 3.5), result.group
    empty_triangle(axes)
    xy = np.column_stack([result.cells.figures[name] for name in ("p_i", "p_y", "p_x")]) @ CORNERS
    is_few, known = len(order) <= 25, order[np.isfinite(xy[order, 0])]
    colours = [palette.group_colour(one) for one in group[known]]
    axes.scatter(
        *xy[known].T, 80 if is_few else 14, colours, edgecolors=palette.INK, lw=0.4, zorder=3
    )
    for k in known.tolist() * is_few:
        axes.text(*xy[k], k + 1, ha="center", va="center_baseline", size=6, zorder=4)

    found, place_of = result.differences, np.zeros(len(group), dtype=np.intp)
    place_of[order] = np.arange(len(order))
    a, b = (place_of[result.mapped[one]] for one in (found.first, found.second))
    p_values, grid = np.array([one.p_value for one in found.measures]), np.zeros((len(order),) * 2)
    grid[a, b] = grid[b, a] = (1 + p_values.argmin(axis=0)) * (p_values.min(axis=0) <= LEVEL)
    kinds = [("no clear difference", "#f2f2f2"), *(_KINDS[one.kind] for one in found.measures)]
    axes = place(figure, 5.2, 0.65, 3.3, 3.3)
    shades = ListedColormap([colour for _, colour in kinds])
    axes.imshow(grid, cmap=shades, vmin=-0.5, vmax=len(kinds) - 0.5, interpolation="none")
    for edge in np.flatnonzero(np.diff(group[order])) + 0.5:
        axes.axhline(edge, color=palette.INK, lw=0.5)
        axes.axvline(edge, color=palette.INK, lw=0.5)
    ticks = (np.arange(len(order)), order + 1) if is_few else ([], [])
    axes.set_xticks(*ticks, size=6.5)
    axes.set_yticks(*ticks, size=6.5)
    handles = [Patch(color=colour, label=name) for name, colour in dict(kinds).items()]
    figure.legend(
        handles=handles, loc="lower right", ncol=5, fontsize=8, columnspacing=0.8, handlelength=1
    )

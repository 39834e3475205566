"""The rose, the I-Y-X triangle and the lengths of a network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..base import palette
from ..base.set_colours import colours_by_place, set_colours
from ..drawing.canvas import Canvas, sketched
from ..drawing.scale import short_number
from ..geometry.vectors import norm
from ..intensity.roses import PETAL, petal_of
from ..network.network import Network
from ..network.objects import Objects
from ..network.sets import ALL, REST
from ..network.summary import SummaryRow
from .dials import compass, petals, share_rings
from .distributions import draw_box, make_room
from .layout import WIDTH, legend, legend_below, panels, place, plain
from .styles import BARS

CORNERS = np.array([[0.5, np.sqrt(0.75)], [0.0, 0.0], [1.0, 0.0]])  # I, Y, X


@sketched
def rose_and_triangle(figure: Canvas, network: Network, summary: Sequence[SummaryRow]) -> None:
    figure.set_size_inches(WIDTH, 3.8)
    rose(place(figure, 0.3, 0, 3.8, 3.8), network.traces)
    rows = [row for row in summary if row.objects == "traces" and row.set != REST]
    shares = {row.set: (row.p_i, row.p_y, row.p_x) for row in rows}
    triangle(place(figure, 4.4, 0.1, 4.5, 3.6), shares)


def rose(axes: Any, traces: Objects) -> None:
    """Draw petals whose areas are shares of the length."""
    bins = 180 // PETAL
    known = np.isfinite(traces.azimuth)
    length = norm(traces.chord)[known]
    petal = petal_of(traces.azimuth[known])
    member, below = traces.sets.index[known], np.zeros(bins)
    for index in (*range(len(traces.sets.names)), -1):
        above = below + np.bincount(petal, length * (member == index), bins) / (length.sum() or 1)
        petals(axes, below, above, facecolor=colours_by_place(traces.sets.names)[index], lw=0.4)
        below = above
    emptiest = int(np.argmin(below + np.roll(below, 1) + np.roll(below, -1)))
    compass(axes, 1.08 * np.sqrt(below.max()) or 1, share_rings(below, 3), PETAL * emptiest)


def empty_triangle(axes: Any) -> None:
    for share in np.arange(0.2, 1, 0.2):
        for k in range(3):
            ends = share * CORNERS[k] + (1 - share) * np.delete(CORNERS, k, axis=0)
            axes.plot(*ends.T, color="#dddddd", linewidth=0.5)
    axes.plot(*CORNERS[[0, 1, 2, 0]].T, color=palette.INK, linewidth=0.8)
    for name, corner, shift in zip("IYX", CORNERS, ((0, 0.045), (-0.04, -0.02), (0.04, -0.02))):
        axes.text(*(corner + shift), name, ha="center", va="center", size=11, weight="bold")
    axes.set(xlim=(-0.1, 1.2), ylim=(-0.08, 0.96), aspect="equal")
    axes.set_axis_off()


def triangle(axes: Any, shares: Mapping[str, Sequence[float]]) -> None:
    """Plot the shares of I, Y and X by name. `all`, if it is there, comes first."""
    empty_triangle(axes)
    colours = set_colours(shares)
    for name, share in shares.items():
        colour = colours[name]
        size = 10 if name == ALL else 6
        axes.plot(*(np.array(share) @ CORNERS), "o", color=colour, ms=size, mec="white", mew=0.6)
    legend(axes, list(shares), list(colours.values()), loc="upper right")


@sketched
def lengths(figure: Canvas, network: Network, label: str) -> None:
    for axes, objects in zip(panels(figure, 2), (network.traces, network.branches)):
        length, cut = objects.length, objects.censored
        low = max(length.min(), length.max() / 1e5)
        edges = np.geomspace(low / 1.05, length.max() * 1.05, 31)
        whole, every = (
            np.histogram(np.maximum(some, low), edges)[0] for some in (length[~cut], length)
        )
        axes.stairs(whole, edges, fill=True, color=BARS, label="whole")
        axes.stairs(
            every, edges, baseline=whole, fill=True, color="#e0a94a", label="cut by the boundary"
        )
        axes.axvline(np.median(length), color=palette.INK, ls="--", lw=0.8, label="median")
        make_room(axes)
        draw_box(axes, np.maximum(length, low))
        axes.log_axis("x")
        axes.set(title=objects.kind.capitalize(), xlabel=label, ylabel="Count")
        axes.yaxis.set_major_formatter(short_number)
    legend_below(figure, axes)


@sketched
def roses(figure: Canvas, named: Mapping[str, Objects]) -> None:
    across = min(max(len(named), 2), 4)
    side, rows = min(WIDTH / across, 4.2), -(-len(named) // across)
    figure.set_size_inches(WIDTH, rows * (side + 0.25))
    for number, (name, traces) in enumerate(named.items()):
        row, column = divmod(number, across)
        left = (WIDTH - side * min(across, len(named))) / 2 + column * side
        axes = place(figure, left, (rows - 1 - row) * (side + 0.25), side, side)
        rose(axes, traces)
        axes.set_title(plain(name, 28))

"""Pieces that several figures share."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.palette import INK
from ..drawing.canvas import Canvas
from ..drawing.scale import round_ticks, short_number
from ..drawing.shades import Shades
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of

WIDTH = 9.0
BAND = "#d5dae1"
_COMPACT = {"columnspacing": 1.1, "handlelength": 1.5, "handletextpad": 0.5, "fontsize": 8}
_LABEL_BOX = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
#: The share of the axes' height that a box plot takes.
_BOX_ROW = 0.1
#: Two of ColorBrewer's scales, for pictures.
BLUE_TO_RED = (
    *("#053061", "#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#f7f7f7"),
    *("#fddbc7", "#f4a582", "#d6604d", "#b2182b", "#67001f"),
)
YELLOW_TO_BLUE = (
    *("#ffffd9", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4"),
    *("#1d91c0", "#225ea8", "#253494", "#081d58"),
)


def plain(text: str, longest: int = 60) -> str:
    """Make a user's text safe as a label: no mathematics, no control characters, not too long."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text)
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("$", r"\$")


def place(figure: Canvas, left: float, bottom: float, width: float, height: float) -> Any:
    """Add axes at a position in inches. Automatic layout would take most of a report's time."""
    across, up = figure.get_size_inches()
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up))
    axes.xaxis.set_label_coords(0.5, -0.27 / height)
    axes.yaxis.set_label_coords(-0.5 / width, 0.5)
    axes.round_ticks(5, 5)
    return axes


def panels(figure: Canvas, count: int, height: float = 2.6) -> list[Any]:
    """Return `count` axes in rows, with room for a legend below."""
    across = 2 if count in (1, 2, 4) else 3
    rows, width = -(-count // across), WIDTH / across * (1.4 if count == 1 else 1)
    figure.set_size_inches(WIDTH, height * rows + 0.3)
    left = (WIDTH - width) / 2 if count == 1 else 0.0
    return [
        place(
            figure,
            left + column * width + 0.7,
            (rows - 1 - row) * height + 0.8,
            width - 0.85,
            height - 0.98,
        )
        for row, column in (divmod(number, across) for number in range(count))
    ]


def legend(axes: Any, labels: Sequence[str], colours: Sequence[str], **options: Any) -> None:
    """Add a legend of lines for names that users chose."""
    handles = [axes.figure.line_key(color=colour, lw=2) for colour in colours[:16]]
    # matplotlib hides a label that starts with an underscore.
    axes.legend(handles, [f"\u200b{plain(label, 24)}" for label in labels[:16]], **options)


def colour_bar(
    axes: Any, shades: Shades, ticks: Sequence[float] = (), *, title: str = "", is_open: bool = True
) -> None:
    """Fill narrow, upright axes with a scale. One that is open has a point for higher values."""
    ramp = np.interp(np.linspace(0, 1, 128), shades.share(shades.stops), shades.stops)
    axes.picture(ramp[:, None], (0, 1, 0, 1), shades)
    tip = 1 + 0.05 * is_open
    point = Lines.from_arrays([[(0, 1), (1, 1), (0.5, tip), (0, 1)]])
    axes.fill_rings(point, facecolor=shades.colours[-1], lw=0)
    axes.plot([0, 1, 1, 0.5, 0, 0], [0, 0, 1, tip, 1, 0], color=INK, lw=0.8)
    ticks = ticks or round_ticks(shades.stops[0], shades.stops[-1], 6)
    for tick, y in zip(ticks, shades.share(ticks)):
        axes.plot([1, 1.3], [y, y], color=INK, lw=0.8)
        axes.text(1.6, y, short_number(tick), va="center")
    axes.set(xlim=(-0.4, 1.4), ylim=(-0.01, tip + 0.01), title=title)
    axes.set_axis_off()
    axes.is_colour_bar = True


def petals(axes: Any, below: Floats, above: Floats, **style: Any) -> None:
    """Draw a layer of a rose, between two shares of the area in each class of azimuth."""
    shown, turn = np.flatnonzero(above > below), np.linspace(-0.5, 0.5, 4)
    azimuth = 180 / len(above) * (shown[:, None] + np.concatenate([turn, turn[::-1], turn[:1]]))
    radius = np.sqrt(np.repeat([above[shown], below[shown], above[shown]], (4, 4, 1), axis=0).T)
    half = radius.reshape(-1, 1) * direction_of(azimuth.ravel())
    rings = Lines(np.vstack([half, -half]), 9 * np.arange(2 * len(shown) + 1))
    axes.fill_rings(rings, edgecolor="white", **style)


def compass(axes: Any, radius: float, rings: Mapping[float, str], label_azimuth: float) -> None:
    """Make plain axes a dial with north up, and with labelled rings. Polar axes are far slower."""
    circle = direction_of(np.linspace(0, 360, 121))
    axes.plot(*(radius * circle).T, color=INK, lw=0.8)
    for azimuth, (x, y) in zip(range(0, 360, 30), 1.1 * radius * circle[::10]):
        axes.text(x, y, azimuth or "N", ha="center", va="center", size=7.5)
    towards = direction_of(np.array([label_azimuth]))[0]
    for ring, label in rings.items():
        axes.plot(*(ring * circle).T, color="#777777", lw=0.4, alpha=0.6)
        axes.text(*(ring * towards), label, ha="center", va="center", size=7.5, bbox=_LABEL_BOX)
    limits = (-1.17 * radius, 1.17 * radius)
    axes.set(xlim=limits, ylim=limits, aspect="equal")
    axes.set_axis_off()


def legend_below(figure: Canvas, axes: Any) -> None:
    """Give the whole figure the legend of one of its axes."""
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="lower center", ncol=max(len(labels), 1), **_COMPACT)


def thinned(values: np.ndarray, most: int = 600) -> np.ndarray:
    """Return evenly spaced rows, the first and last among them: enough to draw a smooth line."""
    return values[np.unique(np.linspace(0, len(values) - 1, min(most, len(values))).astype(int))]


def draw_cdf(axes: Any, values: np.ndarray, **style: Any) -> None:
    points = thinned(np.column_stack([np.sort(values), np.linspace(0, 1, len(values) + 1)[1:]]))
    axes.plot(*points.T, drawstyle="steps-post", **style)


def draw_box(axes: Any, values: np.ndarray, colour: str = INK, row: int = 0) -> None:
    """Draw a box plot of values above zero in the top of axes whose x is logarithmic.

    Whiskers reach the last value within 1.5 box widths, as the axis shows them. `row` counts
    downwards; `make_room` keeps the rows clear.
    """
    values = np.sort(values[values > 0])
    if not len(values):
        return
    low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
    reach = (high / low) ** 1.5
    is_near = (values >= low / reach) & (values <= high * reach)
    least, most = values[is_near].min(initial=low), values[is_near].max(initial=high)
    y, half = 1 - _BOX_ROW * (row + 0.5), 0.33 * _BOX_ROW
    x = [least, low, np.nan, high, most, np.nan, low, high, high, low, low, np.nan, median, median]
    up = np.array([0, 0, 0, 0, 0, 0, -1, -1, 1, 1, -1, 0, -1, 1])
    style = {"transform": axes.get_xaxis_transform(), "color": colour, "scaley": False}
    axes.plot(x, y + half * up, lw=0.9, **style)
    outliers = thinned(values[~is_near], 100)
    axes.plot(outliers, np.full(len(outliers), y), "s", ms=1.8, mew=0, **style)


def make_room(axes: Any, boxes: int = 1) -> None:
    """Raise the top of a histogram's axes, to keep so many box plots clear of it."""
    axes.set_ylim(0, axes.get_ylim()[1] / (1 - _BOX_ROW * boxes))

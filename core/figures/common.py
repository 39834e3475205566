"""Pieces that several figures share."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from ..base.palette import INK
from ..geometry.vectors import direction_of

WIDTH = 9.0
BAND = "#d5dae1"
_COMPACT = {"columnspacing": 1.1, "handlelength": 1.5, "handletextpad": 0.5, "fontsize": 8}
_LABEL_BOX = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
#: The share of the axes' height that a box plot takes.
_BOX_ROW = 0.1
#: Above this many vertices or markers, a layer is stored as a picture, to keep pages small.
MOST_VECTORS = 3000


def plain(text: str, longest: int = 60) -> str:
    """Make a user's text safe as a label: no mathematics, no control characters, not too long."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text)
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("$", r"\$")


def place(figure: Figure, left: float, bottom: float, width: float, height: float) -> Any:
    """Add axes at a position in inches. Automatic layout would take most of a report's time."""
    across, up = figure.get_size_inches()
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up))
    axes.xaxis.set_label_coords(0.5, -0.27 / height)
    axes.yaxis.set_label_coords(-0.5 / width, 0.5)
    axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
    return axes


def panels(figure: Figure, count: int, height: float = 2.6) -> list[Any]:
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
    handles = [Line2D([], [], color=colour, linewidth=2) for colour in colours[:16]]
    # matplotlib hides a label that starts with an underscore.
    axes.legend(handles, [f"\u200b{plain(label, 24)}" for label in labels[:16]], **options)


def short_number(value: float, _: object = None) -> str:
    """Write a tick's label in few characters, so that it stays clear of the axis's name."""
    if value and not 1e-3 <= abs(value) < 1e5:
        mantissa, exponent = f"{value:.2e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:g}"


def log_axis(axes: Any, name: str) -> None:
    """Make the `x` or `y` axis logarithmic, with plain numbers. Call it after drawing."""
    getattr(axes, f"set_{name}scale")("log")
    axis = getattr(axes, f"{name}axis")
    low, high = axis.get_view_interval()
    if np.log10(high / low) < 2:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(short_number))
    axis.set_minor_locator(NullLocator())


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


def legend_below(figure: Figure, axes: Any) -> None:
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

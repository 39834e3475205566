"""Where axes go in a figure, and their labels, legends and colour bars."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.palette import INK
from ..drawing.canvas import Canvas
from ..drawing.scale import round_ticks, short_number
from ..drawing.shades import Shades
from ..geometry.lines import Lines

WIDTH = 9.0
_COMPACT = {"columnspacing": 1.1, "handlelength": 1.5, "handletextpad": 0.5, "fontsize": 8}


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


def legend_below(figure: Canvas, *every: Any) -> None:
    """Give the whole figure one legend for what these axes show."""
    keys = {
        label: handle for axes in every for handle, label in zip(*axes.get_legend_handles_labels())
    }
    figure.legend([*keys.values()], [*keys], loc="lower center", ncol=max(len(keys), 1), **_COMPACT)

"""Keep the text and legends of a figure legible while it changes size. Lengths are in inches."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox

#: In points.
_SMALLEST_TEXT, _LEGEND_TEXT = 6.0, 7.0
_PAD = 0.04
_NUMBER = re.compile(r"[-−+]?[\d.,]+(e[-−+]?\d+)? ?[%°]?")


class Key(NamedTuple):
    handles: Sequence[Any]
    labels: Sequence[str]
    title: str


def extent(figure: Figure, artists: Sequence[Any]) -> Bbox:
    renderer = figure.canvas.get_renderer()  # type: ignore[attr-defined]
    # The box of axes leaves out how far their names run along them.
    names = [
        text
        for one in artists
        if isinstance(one, Axes)
        for text in (one.title, *[one.xaxis.label, one.yaxis.label] * one.axison)
        if text.get_text()
    ]
    boxes = [artist.get_tightbbox(renderer) for artist in (*artists, *names)]
    whole = Bbox.union([box for box in boxes if box is not None])
    return Bbox(whole.get_points() / figure.dpi)


def is_colour_bar(axes: Any) -> bool:
    return hasattr(axes, "_colorbar") or hasattr(axes, "is_colour_bar")


def scale_lettering(figure: Figure, scale: float) -> None:
    def scaled(text: Text) -> float:
        return max(float(text.get_fontsize()) * scale, _SMALLEST_TEXT)

    # Ticks are made afresh as the axes change, from the settings of their axis.
    every = [axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)]
    ticks = [(axis, scaled(axis.get_major_ticks(1)[0].label1)) for axis in every]
    for text in set(figure.findobj(Text)):
        text.set_fontsize(scaled(text))
    for axis, size in ticks:
        axis.set_tick_params(which="both", labelsize=size, pad=2.5 * scale)
    for line in (line for axes in figure.axes for line in axes.lines):
        line.set(linewidth=line.get_linewidth() * scale, markersize=line.get_markersize() * scale)


def clear_labels(axes: Any, room: float) -> None:
    """Thin crowded ticks, put the names of the axes just beyond them, and fold long names."""
    axes.apply_aspect()
    figure, box = axes.figure, axes.get_window_extent()
    widest = min(room - 0.1, box.width / figure.dpi + 0.4)
    for text in (axes.title, axes.xaxis.label):
        _fold(figure, text, max(widest, 0.5), "width")
    _fold(figure, axes.yaxis.label, max(box.height / figure.dpi + 0.3, 1.0), "height")
    if not axes.axison or is_colour_bar(axes):
        return
    _thin(axes.xaxis)
    pad = _PAD * figure.dpi
    if axes.xaxis.get_label_position() == "bottom":
        low = min(one.y0 for one in [box, *_boxes(_tick_labels(axes.xaxis))])
        axes.xaxis.set_label_coords(0.5, (low - pad - box.y0) / box.height)
    if axes.yaxis.get_label_position() == "left":
        left = min(one.x0 for one in [box, *_boxes(_tick_labels(axes.yaxis))])
        axes.yaxis.set_label_coords((left - pad - box.x0) / box.width, 0.5)


def _fold(figure: Figure, text: Text, room: float, side: str) -> None:
    if text.get_text() and (size := getattr(extent(figure, [text]), side)) > room:
        letters = int(max(map(len, text.get_text().split("\n"))) * room / size)
        text.set_text(textwrap.fill(text.get_text(), max(letters, 8), break_long_words=False))


def _tick_labels(axis: Any) -> list[Text]:
    low, high = sorted(axis.get_view_interval())
    slack, along = 1e-9 * (high - low), "xy".index(axis.axis_name)
    return [
        label
        for label in axis.get_majorticklabels()
        if label.get_text() and low - slack <= label.get_position()[along] <= high + slack
    ]


def _boxes(texts: Sequence[Any]) -> list[Bbox]:
    return [text.get_window_extent(text.figure.canvas.get_renderer()) for text in texts]


def _thin(axis: Any) -> None:
    while len(labels := _tick_labels(axis)) > 1 and not labels[0].get_rotation():
        boxes = [box.padded(0.02 * axis.figure.dpi) for box in _boxes(labels)]
        if not any(one.overlaps(other) for one, other in zip(boxes, boxes[1:])):
            return
        if not all(_NUMBER.fullmatch(label.get_text()) for label in labels):
            axis.set_tick_params(labelrotation=90)
            return
        kept = [(label.get_position()[0], label.get_text()) for label in labels[::2]]
        axis.set_ticks(*zip(*kept))


def take_legends(figure: Figure) -> list[Key]:
    """Remove the legends that lie outside the axes, and return what they showed."""
    outside = list(figure.legends)
    for axes in figure.axes:
        if (legend := axes.get_legend()) is not None:
            box = legend.get_window_extent(figure.canvas.get_renderer())  # type: ignore[attr-defined]
            if not axes.get_window_extent().contains(*box.get_points().mean(axis=0)):
                outside.append(legend)
    keys = []
    for legend in outside:
        # matplotlib renamed this in 3.7.
        handles = getattr(legend, "legend_handles", None) or getattr(legend, "legendHandles", [])
        labels = [text.get_text() for text in legend.get_texts()]
        handles = [Line2D([], [], linestyle="") if one is None else one for one in handles]
        keys.append(Key(handles, labels, legend.get_title().get_text()))
        legend.remove()
    return [key for key in keys if key.labels]


def legends_below(figure: Figure, keys: Sequence[Key], drawn: Bbox, room: float) -> Bbox:
    """Put legends under what is drawn, in as many columns as fit. Return the box of all."""
    for key in keys:
        anchor = ((drawn.x0 + drawn.x1) / 2, drawn.y0) / figure.get_size_inches()
        for columns in range(min(len(key.labels), 8), 0, -1):
            legend = figure.legend(
                key.handles,
                key.labels,
                title=key.title or None,
                loc="upper center",
                bbox_to_anchor=tuple(anchor),
                ncol=columns,
                fontsize=_LEGEND_TEXT,
                title_fontsize=_LEGEND_TEXT,
                columnspacing=1.0,
                borderpad=0,
            )
            if extent(figure, [legend]).width <= room or columns == 1:
                break
            legend.remove()
        drawn = Bbox.union([drawn, extent(figure, [legend])])
    return drawn


def crowding(figure: Figure) -> int:
    """Count the pairs of texts that cover much of each other."""
    texts = list(figure.texts)
    for axes in figure.axes:
        texts += [*axes.texts, axes.title]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            texts += [axis.label, *_tick_labels(axis)]
    boxes = _boxes([text for text in texts if text.get_text() and text.get_visible()])
    cores = [box.expanded(0.9, 0.6) for box in boxes]
    return sum(one.fully_overlaps(other) for one, other in combinations(cores, 2))

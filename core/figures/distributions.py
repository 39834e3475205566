"""Cumulative curves and box plots."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base.palette import INK

#: The share of the axes' height that a box plot takes.
_BOX_ROW = 0.1


def thinned(values: np.ndarray, most: int = 600) -> np.ndarray:
    """Return evenly spaced rows, the first and last among them: enough to draw a smooth line."""
    return values[np.unique(np.linspace(0, len(values) - 1, min(most, len(values))).astype(int))]


def cumulative(values: np.ndarray, most: int = 600) -> np.ndarray:
    """Return rows of a value and the share up to it."""
    shares = np.linspace(0, 1, len(values) + 1)[1:]
    return thinned(np.column_stack([np.sort(values), shares]), most)


def draw_cdf(axes: Any, values: np.ndarray, **style: Any) -> None:
    axes.plot(*cumulative(values).T, drawstyle="steps-post", **style)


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

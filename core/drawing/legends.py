"""The legend of a sketch. Its options are matplotlib's, and so is its layout."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from . import svg
from .styles import Brush, Pen
from .svg import ASCENT, DESCENT, POINT, TEXT_SIZE

#: As shares of the text's size: the gap between rows, and from the legend to what holds it.
_GAP = 0.5


@dataclass(frozen=True)
class Legend:
    handles: Sequence[Pen | Brush]
    labels: Sequence[str]
    #: Such as `lower center` or `upper left`.
    loc: str
    bbox_to_anchor: tuple[float, float] | None = None
    ncol: int = 1
    title: str = ""
    fontsize: float = TEXT_SIZE
    title_fontsize: float = TEXT_SIZE
    markerscale: float = 1.0
    columnspacing: float = 2.0
    handlelength: float = 2.0
    handletextpad: float = 0.8
    borderpad: float = 0.4

    def svg(self, box: tuple[float, float, float, float]) -> str:
        """Draw it in what holds it: a left, top, width and height."""
        if not self.labels:
            return ""
        em, count = self.fontsize * POINT, len(self.labels)
        columns = np.array_split(np.arange(count), min(self.ncol, count))
        indent, step = (self.handlelength + self.handletextpad) * em, (ASCENT + DESCENT + _GAP) * em
        widths = [
            indent + max(svg.text_width(self.labels[k], self.fontsize) for k in column)
            for column in columns
        ]
        entries = sum(widths) + self.columnspacing * em * (len(columns) - 1)
        width = max(entries, svg.text_width(self.title, self.title_fontsize))
        head = ((ASCENT + DESCENT) * self.title_fontsize * POINT + _GAP * em) * bool(self.title)
        left, top = self._corner(box, width, head + step * len(columns[0]) - _GAP * em)
        title = {"ha": "center", "va": "top", "size": self.title_fontsize}
        parts = [svg.text(left + width / 2, top, self.title, **title)]  # type: ignore[arg-type]
        left += (width - entries) / 2
        for column, own in zip(columns, widths):
            for row, k in enumerate(column):
                y = top + head + row * step + ASCENT * em
                parts.append(self._sample(self.handles[k], left, y - 0.35 * em))
                parts.append(svg.text(left + indent, y, self.labels[k], size=self.fontsize))
            left += own + self.columnspacing * em
        return "".join(parts)

    def _corner(self, box: tuple[float, ...], width: float, height: float) -> tuple[float, float]:
        left, top, across, down = box
        if anchor := self.bbox_to_anchor:
            left, top, across, down = left + anchor[0] * across, top + (1 - anchor[1]) * down, 0, 0
        pad, (level, side) = (_GAP + self.borderpad) * self.fontsize * POINT, self.loc.split()
        return (
            left + pad + (across - width - 2 * pad) * {"left": 0, "center": 0.5, "right": 1}[side],
            top + pad + (down - height - 2 * pad) * {"upper": 0, "lower": 1}[level],
        )

    def _sample(self, style: Pen | Brush, left: float, middle: float) -> str:
        em = self.fontsize * POINT
        x = left + self.handlelength * em * np.array([0, 1, 1, 0, 0])
        y, starts = np.full(5, middle), np.arange(5) == 0
        if isinstance(style, Brush):
            return style.area(x, y + 0.35 * em * np.array([-1, -1, 1, 1, -1]), starts)
        marker = replace(style, ms=style.ms * self.markerscale)
        return style.line(x[:2], y[:2], starts[:2]) + marker.markers(x[:2].mean()[None], y[:1])

"""A figure that writes its own SVG. What `full.FullFigure` does not explain is as in matplotlib."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats
from . import svg
from .layers import Box, Layer, layers_svg, simplified
from .legends import Legend
from .panel import DATA, Frame, Panel, unpacked
from .styles import Brush, Pen
from .svg import INCH, POINT, TEXT_SIZE, TITLE_SIZE

_TICK = 3.5 * POINT
_FRAME = Pen(lw=0.8, solid_capstyle="square")


class Sketch:
    line_key, area_key = staticmethod(Pen.of), staticmethod(Brush.of)

    def __init__(self) -> None:
        self.figure = self
        self.axes: list[Panel] = []
        self._size = np.array([9.0, 3.6])
        #: What belongs to no axes is drawn on a panel that covers the whole figure.
        self._sheet = Panel(self, (0, 0, 1, 1))
        self._sheet.set(xlim=(0, 1), ylim=(0, 1))
        self._sheet.set_axis_off()
        self.rule, self.text = self._sheet.plot, self._sheet.text

    def set_size_inches(self, width: float, height: float) -> None:
        self._size = np.array([width, height])

    def get_size_inches(self) -> Floats:
        return self._size

    def add_axes(self, place: Sequence[float]) -> Panel:
        self.axes.append(Panel(self, place))
        return self.axes[-1]

    def legend(self, handles: Sequence[Any], labels: Sequence[str], **options: Any) -> None:
        self._sheet.legends.append(Legend(handles, labels, **options))

    def svg(self) -> str:
        width, height = self._size * INCH
        panels = (_Placed(one, width, height).svg() for one in (*self.axes, self._sheet))
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{width / POINT:.1f}pt" height="{height / POINT:.1f}pt" '
            f'viewBox="0 0 {width:.0f} {height:.0f}" stroke-linejoin="round" '
            'font-family="DejaVu Sans, Verdana, Arial, sans-serif">'
            + svg.rectangle(0, 0, width, height, 'fill="white"')
            + f"{''.join(panels)}</svg>"
        )


class _Placed:
    """A finished panel, at its place in an SVG of this width and height."""

    def __init__(self, panel: Panel, across: float, down: float) -> None:
        self._panel, self._scales = panel, (panel.xaxis, panel.yaxis)
        for scale in self._scales:
            scale.fix(*scale.limits())
        left, bottom, width, height = np.multiply(panel.place, (across, down, across, down))
        size = np.array([width, height])
        if panel.is_to_scale:
            spans = np.abs([np.diff(scale.limits())[0] for scale in self._scales])
            size = spans * (size / spans).min()
        top = down - bottom - (height + size[1]) / 2
        self._box: Box = (left + (width - size[0]) / 2, top, size[0], size[1])

    def _at(self, x: Any, y: Any, frame: Frame = Panel.transAxes) -> tuple[Any, Any]:
        left, top, width, height = self._box
        x, y = (
            scale.share(values) if is_data else values
            for scale, values, is_data in zip(self._scales, (x, y), frame)
        )
        return left + width * x, top + height - height * y

    def svg(self) -> str:
        panel = self._panel
        layers = [
            Layer(style, *self._at(x, y, frame), starts)
            for style, x, y, starts, frame in panel.shapes
        ]
        content = "".join(self._pictures()) + layers_svg(layers, self._box)
        parts = [svg.clipped(content, svg.rectangle(*self._box))] if content else []
        parts += self._axes() if panel.axison else ()
        parts += (
            svg.text(*self._at(x, y, frame), words, **style)
            for x, y, words, frame, style in panel.texts
        )
        options = {"pad": 6.0, "size": TITLE_SIZE, **panel.title_options}
        x, y = self._at(0.5, 1)
        y -= options["pad"] * POINT
        parts.append(svg.text(x, y, panel.title, ha="center", size=options["size"]))
        return "".join([*parts, *(legend.svg(self._box) for legend in panel.legends)])

    def _pictures(self) -> Iterator[str]:
        for values, extent, shades, within in self._panel.pictures:
            (left, right), (bottom, top) = self._at(extent[:2], extent[2:], DATA)
            box = left, top, right - left, bottom - top
            image = svg.image(*shades.indexed(values[::-1]), box, is_blocky=True)
            if within is not None:
                x, y, starts = unpacked(within)
                data = svg.path_data(*simplified(*self._at(x, y, DATA), starts))
                image = svg.clipped(image, f'<path d="{data}" clip-rule="evenodd"/>')
            yield image

    def _axes(self) -> Iterator[str]:
        (left, top, width, height), (across, up) = self._box, self._scales
        bottom, em = top + height, TEXT_SIZE * POINT
        ends = [(left, bottom, left + width, bottom)]
        ticks = across.ticks(int(width / (3 * em)))
        for x, label in zip(left + width * across.share(list(ticks)), ticks.values()):
            ends.append((x, bottom, x, bottom + _TICK))
            yield svg.text(x, bottom + 2 * _TICK, label, ha="center", va="top")
        yield _strokes(ends)
        ends = [(left, top, left, bottom)]
        ticks = up.ticks(int(height / (2 * em)))
        for y, label in zip(bottom - height * up.share(list(ticks)), ticks.values()):
            ends.append((left, y, left - _TICK, y))
            yield svg.text(left - 2 * _TICK, y + svg.ASCENT / 2 * em, label, ha="right")
        yield _strokes(ends)
        yield svg.text(*self._at(*across.name_at), across.name, ha="center", va="top")
        yield svg.text(*self._at(*up.name_at), up.name, ha="center", va="bottom", is_upright=True)


def _strokes(ends: Sequence[tuple[float, ...]]) -> str:
    """Draw an axis and its ticks, each from one x and y to another."""
    xy = np.reshape(ends, (-1, 2))
    return _FRAME.line(xy[:, 0], xy[:, 1], np.arange(len(xy)) % 2 == 0)

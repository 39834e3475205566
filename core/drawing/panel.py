"""The axes of a sketch. What `full.FullAxes` does not explain is as in matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from ..geometry.lines import Lines
from .legends import Legend
from .scale import Scale
from .shades import Shades
from .styles import Brush, Pen

#: Which of x and y are values of the data. The others are shares of the panel.
Frame = tuple[bool, bool]
DATA, _X_ONLY, _Y_ONLY = (True, True), (True, False), (False, True)


class Panel:
    """It only notes what is drawn, since the limits are not known before the end."""

    transAxes: Frame = (False, False)

    def __init__(self, figure: Any, place: Sequence[float]) -> None:
        self.figure, self.place = figure, place
        self.xaxis, self.yaxis = Scale(), Scale()
        self.axison, self.is_to_scale = True, False
        self.title = ""
        self.title_options: dict[str, float] = {}
        self.shapes: list[tuple[Pen | Brush, Floats, Floats, Bools, Frame]] = []
        self.pictures: list[tuple[Floats, Sequence[float], Shades, Lines | None]] = []
        self.texts: list[tuple[float, float, object, Frame, dict[str, Any]]] = []
        self.legends: list[Legend] = []

    def plot(
        self,
        x: Any,
        y: Any,
        form: str = "",
        *,
        drawstyle: str = "",
        transform: Frame = DATA,
        **style: Any,
    ) -> None:
        style.pop("scaley", None)  # the frame already says so
        x, y = np.array(x, dtype=float, ndmin=1), np.array(y, dtype=float, ndmin=1)
        if drawstyle == "steps-post":
            x, y = _steps(x, y)
        at = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
        self._add(Pen.of(form, **style), x[at], y[at], np.diff(at, prepend=-2) > 1, transform)

    def draw_lines(self, lines: Lines, **style: Any) -> None:
        self._add(Pen.of(**style), *unpacked(lines))

    def draw_markers(self, xy: Floats, **style: Any) -> None:
        self.plot(*xy.T, ls="", **style)

    def axhline(self, y: float, **style: Any) -> None:
        self.plot([0, 1], [y, y], transform=_Y_ONLY, **style)

    def axvline(self, x: float, **style: Any) -> None:
        self.plot([x, x], [0, 1], transform=_X_ONLY, **style)

    def fill_rings(self, rings: Lines, **style: Any) -> None:
        self.shapes.append((Brush.of(**style), *unpacked(rings), DATA))

    def fill_between(self, x: Any, low: Any, high: Any, *, step: str = "", **style: Any) -> None:
        x, low, high = np.broadcast_arrays(x, low, high)
        at = np.flatnonzero(np.isfinite(x) & np.isfinite(low) & np.isfinite(high))
        rings = []
        for run in np.split(at, 1 + np.flatnonzero(np.diff(at) > 1)) if len(at) else ():
            sides = [_steps(x[run], y[run]) if step else (x[run], y[run]) for y in (low, high)]
            lower, upper = (np.column_stack(side) for side in sides)
            rings.append(np.vstack([lower, upper[::-1], lower[:1]]))
        self._add(Brush.of(**style), *unpacked(Lines.from_arrays(rings)))

    def stairs(
        self, values: Any, edges: Floats, *, baseline: Any = 0, fill: bool = False, **style: Any
    ) -> None:
        x, y = np.repeat(edges, 2), np.repeat(values, 2)
        self.yaxis.floors.append(float(np.min(baseline)))
        if fill:
            foot = np.repeat(np.broadcast_to(baseline, len(values)), 2)
            self.fill_between(x[1:-1], foot, y, lw=0, **style)
        else:
            self.plot(x, np.concatenate([[baseline], y, [baseline]]), **{"lw": 1, **style})

    def picture(
        self, values: Floats, extent: Sequence[float], shades: Shades, within: Lines | None = None
    ) -> None:
        self.pictures.append((values, extent, shades, within))

    def text(
        self, x: float, y: float, words: object, *, transform: Frame = DATA, **style: Any
    ) -> None:
        style.pop("zorder", None)  # a sketch's text is always on top
        self.texts.append((x, y, words, transform, style))

    def legend(self, *entries: Sequence[Any], **options: Any) -> None:
        self.legends = [Legend(*(entries or self.get_legend_handles_labels()), **options)]

    def _add(
        self, style: Pen | Brush, x: Floats, y: Floats, starts: Bools, frame: Frame = DATA
    ) -> None:
        self.shapes.append((style, x, y, starts, frame))
        for scale, values, is_data in zip((self.xaxis, self.yaxis), (x, y), frame):
            if is_data:
                scale.include(values)

    def get_legend_handles_labels(self) -> tuple[list[Pen | Brush], list[str]]:
        styles = [style for style, *_ in self.shapes if style.label]
        return styles, [style.label for style in styles]

    def get_xaxis_transform(self) -> Frame:
        return _X_ONLY

    def get_xlim(self) -> tuple[float, float]:
        return self.xaxis.limits()

    def get_ylim(self) -> tuple[float, float]:
        return self.yaxis.limits()

    def set(self, **settings: Any) -> None:
        for name, value in settings.items():
            getattr(self, f"set_{name}")(*(value if name.endswith("lim") else [value]))

    def set_xlim(self, left: float | None = None, right: float | None = None) -> None:
        self.xaxis.fix(left, right)

    def set_ylim(self, bottom: float | None = None, top: float | None = None) -> None:
        self.yaxis.fix(bottom, top)

    def set_xlabel(self, name: str) -> None:
        self.xaxis.name = name

    def set_ylabel(self, name: str) -> None:
        self.yaxis.name = name

    def set_title(self, title: str, **options: float) -> None:
        self.title, self.title_options = title, options

    def set_aspect(self, aspect: str) -> None:
        self.is_to_scale = aspect == "equal"

    def set_axis_off(self) -> None:
        self.axison = False

    def margins(self, margin: float) -> None:
        self.xaxis.margin = self.yaxis.margin = margin

    def round_ticks(self, across: int, up: int, *, is_plain: bool = False) -> None:
        self.xaxis.bins, self.yaxis.bins = across, up
        self.xaxis.is_plain = self.yaxis.is_plain = is_plain

    def log_axis(self, name: str) -> None:
        getattr(self, f"{name}axis").is_log = True


def unpacked(lines: Lines) -> tuple[Floats, Floats, Bools]:
    """Return the x and y of each vertex, and whether it is the first of its line."""
    starts = np.zeros(len(lines.xy) + 1, dtype=bool)
    starts[lines.offsets] = True
    return lines.xy[:, 0], lines.xy[:, 1], starts[:-1]


def _steps(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]

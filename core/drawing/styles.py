"""How a sketch draws a line, a marker or an area. The options have matplotlib's names."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from . import svg
from .svg import POINT

_SHORT = {"linewidth": "lw", "linestyle": "ls", "markersize": "ms"}
_DASHES = {"--": (3.7, 1.6), ":": (1, 1.65)}
_ARM = [(-1, -3), (1, -3), (1, -1), (3, -1), (3, 1), (1, 1)]
#: The corners of each marker that is not round, for a size of 1.
_CORNERS = {
    "^": np.array([(0, -1), (1, 1), (-1, 1)]) / 2,
    "v": np.array([(0, 1), (1, -1), (-1, -1)]) / 2,
    "s": np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2,
    "D": np.array([(0, -1), (1, 0), (0, 1), (-1, 0)]) / np.sqrt(2),
    "P": np.vstack([_ARM, np.negative(_ARM)]) / 6,
}


def _spelled(options: dict[str, Any]) -> dict[str, Any]:
    return {_SHORT.get(key, key): value for key, value in options.items()}


def _paint(role: str, colour: str, alpha: float = 1.0) -> str:
    if re.fullmatch("#.{8}", colour):
        colour, alpha = colour[:7], int(colour[7:], 16) / 255
    return f'{role}="{colour}"' + f' {role}-opacity="{alpha:.2f}"' * (alpha < 1)


def _stroke(colour: str, width: float, dashes: str = "-", alpha: float = 1.0) -> str:
    style = f'{_paint("stroke", colour, alpha)} stroke-width="{width * POINT:.3g}"'
    pattern = " ".join(f"{one * width * POINT:.3g}" for one in _DASHES.get(dashes, ()))
    return style + f' stroke-dasharray="{pattern}"' * bool(pattern)


def _cap(kind: str) -> str:
    """An attribute would not do: each figure from matplotlib sets the caps of the whole page."""
    return f' style="stroke-linecap:{kind}"'


@dataclass(frozen=True)
class Pen:
    """The style of a line and its markers."""

    color: str = "#000000"
    lw: float = 1.5
    ls: str = "-"
    marker: str = ""
    ms: float = 6.0
    mec: str = ""
    mew: float = 1.0
    alpha: float = 1.0
    solid_capstyle: str = "round"
    zorder: float = 2
    label: str = ""

    @classmethod
    def of(cls, form: str = "", **options: Any) -> Pen:
        """`form` is a marker, a kind of line or both, such as `.-`."""
        marker = form.rstrip("-:")
        given = {"marker": marker, "ls": form[len(marker) :]} if form else {}
        return cls(**{**given, **_spelled(options)})

    @property
    def diameter(self) -> float:
        """Of a marker, without its edge."""
        return self.ms * POINT / (2 if self.marker == "." else 1)

    def line(self, x: Floats, y: Floats, starts: Bools) -> str:
        if not self.ls or not len(x):
            return ""
        cap = _cap(self.solid_capstyle) * (self.ls == "-")
        style = _stroke(self.color, self.lw, self.ls, self.alpha)
        return f'<path d="{svg.path_data(x, y, starts)}" fill="none" {style}{cap}/>'

    def markers(self, x: Floats, y: Floats) -> str:
        if not self.marker or not len(x):
            return ""
        every, edge = np.ones(len(x), dtype=bool), self.mew * POINT
        if self.marker in _CORNERS:
            corners = self.diameter * _CORNERS[self.marker]
            sides = " ".join(f"{one:.3g}" for one in np.diff(corners, axis=0).ravel())
            data = svg.path_data(x + corners[0, 0], y + corners[0, 1], every, f" {sides}z")
            outline = _stroke(self.mec or self.color, self.mew, alpha=self.alpha) * (edge > 0)
            return f'<path d="{data}" {_paint("fill", self.color, self.alpha)} {outline}/>'
        # The shortest way to write a disc is as a line of no length, with round ends.
        data = svg.path_data(x, y, every, "h0")
        discs = [(self.mec or self.color, self.diameter + edge)]
        discs += [(self.color, self.diameter - edge)] * bool(self.mec)
        return "".join(
            f'<path d="{data}" {_stroke(colour, size / POINT, alpha=self.alpha)}{_cap("round")}/>'
            for colour, size in discs
        )


@dataclass(frozen=True)
class Brush:
    """The style of an area."""

    facecolor: str = "none"
    edgecolor: str = "none"
    lw: float = 1.0
    ls: str = "-"
    hatch: str = ""
    alpha: float = 1.0
    zorder: float = 1
    label: str = ""

    @classmethod
    def of(cls, color: str = "", **options: Any) -> Brush:
        both = {"facecolor": color, "edgecolor": color} if color else {}
        return cls(**{**both, **_spelled(options)})

    def area(self, x: Floats, y: Floats, starts: Bools) -> str:
        """Fill rings, each of which ends where it starts."""
        if not len(x):
            return ""
        shape = f'<path d="{svg.path_data(x, y, starts)}" fill-rule="evenodd"'
        outline = _stroke(self.edgecolor, self.lw, self.ls, self.alpha)
        drawn = f"{shape} {_paint('fill', self.facecolor, self.alpha)} {outline}/>"
        if not self.hatch:
            return drawn
        tile = 'width="57" height="57" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"'
        stripe = f'<path d="M28 0v57" {_stroke(self.edgecolor, 1)}/>'
        definition, reference = svg.named("pattern", tile, stripe)
        return f'{drawn}{definition}{shape} fill="{reference}"/>'

"""SVG's transforms, as attributes and as styles, as 3 by 3 matrices."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from .svg_paths import NUMBER

_PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 4 / 3, "pc": 16}
_DEGREES = {"": 1, "deg": 1, "grad": 0.9, "rad": 180 / math.pi, "turn": 360}
_FACTORS = {"": 1, "%": 0.01}
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}
_NOTHING = ("", "none", "initial", "unset")
#: CSS's short forms, as the general ones.
_GENERAL = {
    "translatex": ("translate", "{} 0"),
    "translatey": ("translate", "0 {}"),
    "scalex": ("scale", "{} 1"),
    "scaley": ("scale", "1 {}"),
    "skewx": ("skew", "{} 0"),
    "skewy": ("skew", "0 {}"),
    "rotatez": ("rotate", "{}"),
    "translatez": ("translate", "0 0"),
    "translate3d": ("translate", "{}"),
    "scale3d": ("scale", "{}"),
}


def is_in_own_box(style: Mapping[str, str]) -> bool:
    """Say whether an element is transformed about its own bounds, and not the page's."""
    return style.get("transform-box", "view-box").lower() != "view-box" and bool(_functions(style))


def placement(style: Mapping[str, str], corner: Sequence[float], size: Sequence[float]) -> Floats:
    """Return an element's matrix. Its origin and percentages refer to a box."""
    matrix = np.eye(3)
    if not (text := _functions(style)):
        return matrix
    for name, arguments in re.findall(r"(\w+)\s*\(([^()]*)\)", text):
        matrix = matrix @ _function(name, arguments, size)
    words = style.get("transform-origin", "0 0").lower().split()
    words = [*words, "center", "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    origin = " ".join(_SIDES.get(word, word) for word in words)
    shift = _function("translate", origin, size)
    shift[:2, 2] += corner
    back = 2 * np.eye(3) - shift
    return shift @ matrix @ back


def _functions(style: Mapping[str, str]) -> str:
    given = {name: style.get(name, "").strip().lower() for name in ("translate", "rotate", "scale")}
    text = "".join(f"{name}({value})" for name, value in given.items() if value not in _NOTHING)
    transform = style.get("transform", "").strip().lower()
    if "var(" in text + transform or "calc(" in text + transform:
        raise FracPatternError("A transform of the SVG is computed, so save it as plain SVG.")
    return text + transform * (transform not in _NOTHING)


def _function(name: str, arguments: str, size: Sequence[float]) -> Floats:
    kind, form = _GENERAL.get(name, (name, "{}"))
    given = re.findall(rf"({NUMBER})([a-z%]*)", form.format(arguments))

    def value(place: int, units: Mapping[str, float], default: float | None = None) -> float:
        if place >= len(given) and default is not None:
            return default
        number = float(given[place][0]) * units[given[place][1]]
        if not math.isfinite(number):
            raise ValueError
        return number

    def length(place: int, axis: int, default: float | None = 0) -> float:
        return value(place, {**_PIXELS, "%": size[axis] / 100}, default)

    try:
        if kind == "matrix" and len(given) == 6:
            a, b, c, d, e, f = (value(k, _PIXELS) for k in range(6))
        elif kind == "translate":
            a, b, c, d, e, f = 1, 0, 0, 1, length(0, 0, None), length(1, 1)
        elif kind == "scale":
            a, b, c, e, f = value(0, _FACTORS), 0, 0, 0, 0
            d = value(1, _FACTORS, a)
        elif kind == "rotate":
            angle, x, y = math.radians(value(0, _DEGREES)), length(1, 0), length(2, 1)
            a, b, c, d = math.cos(angle), math.sin(angle), -math.sin(angle), math.cos(angle)
            e, f = x - a * x - c * y, y - b * x - d * y
        elif kind == "skew":
            c, b = np.tan(np.radians([value(0, _DEGREES), value(1, _DEGREES, 0)]))
            a, d, e, f = 1, 1, 0, 0
        else:
            raise ValueError
    except (IndexError, KeyError, ValueError):
        raise FracPatternError(
            f"The transform '{name}({arguments[:40]})' is not valid, or not flat."
        ) from None
    return np.array([[a, c, e], [b, d, f], [0, 0, 1]], dtype=float)

"""SVG's path data. Points are complex numbers."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterator

import numpy as np

from ..base.errors import FracPatternError

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
#: What each command takes: numbers (n) and flags (f), which need no space between them.
_ARGUMENTS = {
    "m": "nn",
    "l": "nn",
    "h": "n",
    "v": "n",
    "c": "n" * 6,
    "s": "nnnn",
    "q": "nnnn",
    "t": "nn",
    "a": "nnnffnn",
}
_TOKENS = {"n": re.compile(rf"[\s,]*({NUMBER})"), "f": re.compile(r"[\s,]*([01])")}
_CURVE_STEPS = np.linspace(0, 1, 17)[1:]


def numbers(text: str) -> list[float]:
    return [float(number) for number in re.findall(NUMBER, text)]


def _commands(data: str) -> Iterator[tuple[str, list[float]]]:
    for letter, text in re.findall(r"([A-DF-Za-df-z])([^A-DF-Za-df-z]*)", data):
        at, text = 0, text.rstrip(" \t\n\r,")
        if letter in "Zz":
            yield letter, []
        while letter not in "Zz" and (at < len(text) or not at):
            values = []
            for kind in _ARGUMENTS.get(letter.lower(), "?"):
                match = _TOKENS[kind].match(text, at) if kind in _TOKENS else None
                if match is None or abs(float(match[1])) > 1e30:
                    raise FracPatternError(f"The path command '{letter}{text[:30]}' is not valid.")
                values.append(float(match[1]))
                at = match.end()
            yield letter, values
            letter = {"M": "L", "m": "l"}.get(letter, letter)


def subpaths(data: str) -> list[list[complex]]:
    paths: list[list[complex]] = [[0j]]
    control, last = 0j, ""
    for letter, v in _commands(data):
        here, kind = paths[-1][-1], letter.lower()
        origin = here if letter.islower() else 0j
        points = [
            origin + complex(x, y) for x, y in zip(v[len(v) % 2 :: 2], v[len(v) % 2 + 1 :: 2])
        ]
        if kind == "m":
            paths.append(points)
        elif kind == "z":
            paths[-1].append(paths[-1][0])
            paths.append([paths[-1][0]])
        elif kind in "hv":
            paths[-1].append(
                complex(origin.real + v[0], here.imag)
                if kind == "h"
                else complex(here.real, origin.imag + v[0])
            )
        elif kind == "a":
            paths[-1] += _arc(here, points[-1], abs(v[0]), abs(v[1]), v[2], bool(v[3]), bool(v[4]))
        elif kind == "l":
            paths[-1] += points
        else:
            if kind in "st":  # the first handle mirrors that of a like curve before
                points.insert(
                    0,
                    2 * here - control
                    if last in {"s": ("c", "s"), "t": ("q", "t")}[kind]
                    else here,
                )
            control = points[-2]
            paths[-1] += _bezier([here, *points])
        last = kind
    return [path for path in paths if len(path) > 1]


def _bezier(points: list[complex]) -> list[complex]:
    degree, t = len(points) - 1, _CURVE_STEPS
    terms = (
        math.comb(degree, k) * t**k * (1 - t) ** (degree - k) * p for k, p in enumerate(points)
    )
    return [*np.sum(list(terms), axis=0).tolist()[:-1], points[-1]]


def _arc(
    start: complex, end: complex, rx: float, ry: float, tilt: float, large: bool, sweep: bool
) -> list[complex]:
    """Squash the ellipse into a unit circle, draw the arc there, and stretch it back."""
    if min(rx, ry) < 1e-30 or abs(end - start) < 1e-30:
        return [end]
    turn = cmath.exp(1j * math.radians(tilt))
    half = (start - end) / 2 / turn
    half = complex(half.real / rx, half.imag / ry)
    grow = max(abs(half), 1.0)  # radii that are too small are scaled up
    half /= grow
    centre = -1j * half * math.sqrt(max(1 / abs(half) ** 2 - 1, 0)) * (1 if large != sweep else -1)
    angle = cmath.phase((-half - centre) / (half - centre)) % (2 * math.pi) - (
        0 if sweep else 2 * math.pi
    )
    unit = centre + (half - centre) * np.exp(
        1j * angle * np.linspace(0, 1, int(abs(angle) * 12) + 2)[1:-1]
    )
    return [
        *((start + end) / 2 + turn * grow * (rx * unit.real + 1j * ry * unit.imag)).tolist(),
        end,
    ]

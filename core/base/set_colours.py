"""The colour of a set follows from its name, so that it is the same in every run and figure."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from zlib import crc32

from .palette import INK, UNASSIGNED, series_colour
from .parsing import COMPASS

#: The colours of strikes from north, 22.5 degrees apart. Those between are blended.
_STRIKES = ("#5D3A9B", "#0072B2", "#56B4E9", "#009E73", "#B8A800", "#D55E00", "#CC79A7", "#882255")
#: Those of series, but for black, which stands for all the sets.
_SPARE = (
    *map(series_colour, (0, 1, 2, 3, 4, 5, 7)),
    "#5D3A9B",
    "#882255",
    "#8C5A2B",
    "#4D6B1F",
    "#E7298A",
)
#: The rows that tables give beside the sets.
_NO_SETS = {"all": INK, "unassigned": UNASSIGNED}
_DEGREES = r"(\d{1,3}(?:\.\d+)?)"
#: Two colours nearer than this, in steps of red, green and blue, pass for one.
_LEAST_DISTANCE = 40


def set_colours(names: Iterable[str]) -> dict[str, str]:
    """Return the colour of each set. Of two that would look alike, the later name gives way."""
    own = {name: _own_colour(name) for name in names}
    given: dict[str, str] = {}
    for name in sorted(own.keys() - _NO_SETS.keys()):
        if _distance(own[name], given.values()) >= _LEAST_DISTANCE:
            given[name] = own[name]
    for name in sorted(own.keys() - _NO_SETS.keys() - given.keys()):
        spare = max(_SPARE, key=lambda colour: _distance(colour, given.values()))
        given[name] = spare if spare not in given.values() else own[name]
    return {name: _NO_SETS.get(name) or given[name] for name in own}


def colours_by_place(names: Sequence[str]) -> list[str]:
    """Return the colours in the order of the names. The last, at -1, is for no set."""
    colours = set_colours(names)
    return [*(colours[name] for name in names), UNASSIGNED]


def _own_colour(name: str) -> str:
    """Go by the strike (N20, 35-75, NE-SW), the number or letter (J2, B), or else the spelling."""
    text = name.strip().lower()
    if (strike := _strike(text)) is not None:
        step, share = divmod(strike % 180 / 22.5, 1)
        before, after = (_rgb(_STRIKES[(int(step) + k) % 8]) for k in range(2))
        return "#" + "".join(f"{round(a + share * (b - a)):02X}" for a, b in zip(before, after))
    if number := re.fullmatch(r"\D*(\d{1,9})", text):
        return _SPARE[(int(number[1]) - 1) % len(_SPARE)]
    if letter := re.fullmatch(r"(?:.*[ _-])?([a-z])", text):
        return _SPARE[(ord(letter[1]) - ord("a")) % len(_SPARE)]
    return _SPARE[crc32(text.encode("utf-8", "replace")) % len(_SPARE)]


def _strike(text: str) -> float | None:
    if bearing := re.fullmatch(rf"n{_DEGREES}°?([ew]?)", text):
        return float(bearing[1]) * (-1 if bearing[2] == "w" else 1)
    if limits := re.fullmatch(rf"{_DEGREES}-{_DEGREES}", text):
        return float(limits[1]) + (float(limits[2]) - float(limits[1])) % 180 / 2
    if plane := re.fullmatch(rf"{_DEGREES}/{_DEGREES}", text):  # dip direction and dip
        return float(plane[1]) - 90
    ends = re.split("[-–]", {"ns": "n-s", "ew": "e-w"}.get(text, text))
    is_compass = all(end.upper() in COMPASS for end in ends) and len(text) > 1
    return COMPASS[ends[0].upper()] if is_compass else None


def _rgb(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def _distance(colour: str, others: Iterable[str]) -> float:
    return min((math.dist(_rgb(colour), _rgb(other)) for other in others), default=math.inf)

"""Numbers and lists as people type them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, Callable

import numpy as np

from .arrays import Floats, Ints
from .errors import FracPatternError
from .text import quoted

_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_GROUPED = {
    ",": re.compile(r"[+\-\u2212]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ".": re.compile(r"[+\-\u2212]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_BEARING = re.compile(r"(?i)([ns]?)\s*(.*?)\s*(?:[°º˚]|deg(?:rees?|\.)?)?\s*([ew]?)")
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
COMPASS = {name: 22.5 * k for k, name in enumerate(_POINTS.split())}
#: No number or angle takes more characters.
LONGEST_VALUE = 60


def split_list(text: str) -> list[str]:
    """Split at commas and semicolons. A comma between digits is decimal if others separate."""
    has_other_separator = re.search(r";|\d,\s|\d[°º]?\s+[\d-]", text) and re.search(r"\d,\d", text)
    is_decimal = has_other_separator and "." not in text and not re.search(r"\d,\d+,\d", text)
    separators = r"[;\n]|,(?!\d)|(?<!\d)," if is_decimal else r"[;,\n]"
    return [item.strip() for item in re.split(separators, text) if item.strip()]


def parse_numbers(text: str, what: str) -> list[float]:
    """Read a list such as `0.5, 1, 2` or `0,5; 1; 2`. `what` names it in an error."""
    if match := re.fullmatch(r"\s*0,(\d+)\s*", text):
        raise FracPatternError(
            f"{what}: '{text.strip()}' could be one number or two, so write 0.{match[1]}, or put "
            "a space after the comma."
        )
    return [_parse_number(item, item, what) for item in _items(text)]


def parse_azimuths(text: str, what: str) -> list[float]:
    """Read a list such as `40, N130, 230°`, as azimuths in [0, 180)."""
    return [direction % 180 for direction in parse_directions(text, what)]


def parse_directions(text: str, what: str) -> list[float]:
    """Read such a list as directions in [0, 360)."""
    return [parse_azimuth(item, what) % 360 for item in _items(text)]


def parse_azimuth(item: str, what: str) -> float:
    """Read `50`, `N050`, `50°`, `N50E`, `S30W`, `N130W` or `NE`."""
    if item.strip().upper() in COMPASS:
        return COMPASS[item.strip().upper()]
    start, digits, towards = split_bearing(item.strip())
    degrees = bearing(start, _parse_number(digits, item, what), towards)
    if not -180 <= degrees <= 360:
        raise FracPatternError(f"{what}: {item} is not an azimuth, which runs from 0 to 360.")
    return degrees


def split_bearing(text: str) -> tuple[str, str, str]:
    """Split `S30°W` into `S`, `30` and `W`. Either letter may be missing."""
    match = _BEARING.fullmatch(text) if len(text) <= LONGEST_VALUE else None
    if match is None or (match[1] in ("S", "s") and not match[3]):
        return "", text, ""
    return match[1].upper(), match[2], match[3].upper()


def bearing(start: str, angle: float, towards: str) -> float:
    """Return the azimuth at an angle from north or south. West of north is negative."""
    turn = -angle if towards == "W" else angle
    return 180 - turn if start == "S" else turn


def _items(text: str) -> list[str]:
    text = re.sub(r"(?i)(?<=\b[ns])\s+(?=\d)|(?<=\d)\s+(?=[°º])", "", text)
    text = re.sub(r"(?i)(\b[ns]\d[\d.]*[°º]?)\s+(?=[ew]\b)", r"\1", text)
    return [word for item in split_list(text.strip().strip("[]()")) for word in item.split()]


def _parse_number(digits: str, item: str, what: str) -> float:
    digits = digits.replace(",", ".").replace("\u2212", "-")
    if not re.fullmatch(_NUMBER, digits, re.IGNORECASE) or not math.isfinite(float(digits)):
        raise FracPatternError(f"{what}: {quoted(item)} is not a number.")
    return float(digits)


def numbers_in(cells: Sequence[Any], what: str, rows: Sequence[int] | Ints | None = None) -> Floats:
    """Read a column whose numbers may be text, with either decimal mark. Empty cells give NaN.

    `rows` are the numbers by which an error names the cells.
    """
    values, texts = np.full(len(cells), np.nan), {}
    for index, cell in enumerate(cells):
        if isinstance(cell, (int, float)):
            values[index] = cell
        elif cell is not None and (text := str(cell).strip().removeprefix("'")):
            text = text if text.isascii() else _plain_digits(text)
            texts[index] = _SPACED_THOUSANDS.sub("", text)

    def place(index: int) -> str:
        return f"{what}, row {index + 1 if rows is None else rows[index]}"

    doubtful, decimal_marks, thousands_marks = {}, set(), set()
    for index, text in texts.items():
        mark = "," if text.rfind(",") > text.rfind(".") else "."
        other = ",."[mark == ","]
        if other in text and _GROUPED[other].fullmatch(text):
            text = text.replace(other, "")
            thousands_marks.add(other)
        elif _GROUPED[mark].fullmatch(text):
            if text.count(mark) == 1:
                doubtful[index] = mark
            else:
                text = text.replace(mark, "")
                thousands_marks.add(mark)
        elif mark in text:
            decimal_marks.add(mark)
        values[index] = _parse_number(text, cells[index], place(index))
    if doubtful:
        _settle_thousands(values, doubtful, decimal_marks, thousands_marks, texts, place)
    return values


def _plain_digits(text: str) -> str:
    """Undo full-width digits and typographic minus signs, but leave `10²` and `½` to be refused."""
    text = re.sub("[\uff01-\uff5e]", lambda match: unicodedata.normalize("NFKC", match[0]), text)
    return re.sub("^[\u2212\u2013]", "-", text.strip("\ufeff\u200b"))


def _settle_thousands(
    values: Floats,
    doubtful: dict[int, str],
    decimal_marks: set[str],
    thousands_marks: set[str],
    texts: dict[int, str],
    place: Callable[[int], str],
) -> None:
    """Decide cells such as `1,224` and `1.224`, which were read as decimals, by the others."""
    sure = np.abs(np.delete(values, list(doubtful)))
    largest = sure[np.isfinite(sure)].max(initial=0)
    for index, mark in doubtful.items():
        other, size = ",."[mark == ","], abs(values[index])
        if mark in thousands_marks and mark not in decimal_marks:
            values[index] = round(values[index] * 1000)
        elif other in thousands_marks or decimal_marks == {mark}:
            continue
        elif mark == "." and decimal_marks != {other}:
            continue  # a point is decimal unless only commas are
        # One slip of the decimal mark must not become a value a thousand times too large.
        elif decimal_marks == {other} and largest >= min(100 * size, 500):
            values[index] = round(values[index] * 1000)
        else:
            raise FracPatternError(
                f"{place(index)}: the {'comma' if mark == ',' else 'point'} in '{texts[index]}' "
                "could mark decimals or thousands, so save the column with decimal points only."
            )


def parse_intervals(text: str, what: str) -> list[tuple[float, float]]:
    """Read a list such as `10-12, 30 to 35.5, -8--6`."""
    found = []
    for item in split_list(text):
        match = re.fullmatch(r"(.*?[\d.])\s*(?:-|–|—|to|\.\.)\s*(.+)", item)
        if match is None:
            raise FracPatternError(f"{what}: '{item}' is not a stretch such as 10-12.5.")
        found.append((_parse_number(match[1], item, what), _parse_number(match[2], item, what)))
    return found

"""Numbers and lists as people type them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, Callable

import numpy as np

from .arrays import Floats, Ints
from .errors import FracPatternError

_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_GROUPED = {
    ",": re.compile(r"[+\-\u2212]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ".": re.compile(r"[+\-\u2212]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")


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
    """Read `50`, `N050`, `50°`, `N50E` or `N130W`."""
    digits = re.sub(r"(?i)^n\s*|[\s°º]*[ew]?$", "", item.strip())
    degrees = _parse_number(digits, item, what) * (-1 if item.strip()[-1:] in "wW" else 1)
    if not -180 <= degrees <= 360:
        raise FracPatternError(f"{what}: {item} is not an azimuth, which runs from 0 to 360.")
    return degrees


def _items(text: str) -> list[str]:
    return [
        word
        for item in split_list(re.sub(r"(?i)(?<=n)\s+|\s+(?=[°º])", "", text).strip().strip("[]()"))
        for word in item.split()
    ]


def _parse_number(digits: str, item: str, what: str) -> float:
    digits = digits.replace(",", ".").replace("\u2212", "-")
    if not re.fullmatch(_NUMBER, digits, re.IGNORECASE) or not math.isfinite(float(digits)):
        raise FracPatternError(f"{what}: '{item}' is not a number.")
    return float(digits)


def numbers_in(cells: Sequence[Any], what: str, rows: Sequence[int] | Ints | None = None) -> Floats:
    """Read a column whose numbers may be text, with either decimal mark. Empty cells give NaN.

    `rows` are the numbers by which an error names the cells.
    """
    values, texts = np.full(len(cells), np.nan), {}
    for index, cell in enumerate(cells):
        if isinstance(cell, (int, float)):
            values[index] = cell
        elif cell is not None and (text := str(cell).strip()):
            texts[index] = _SPACED_THOUSANDS.sub("", text)

    def place(index: int) -> str:
        return f"{what}, row {index + 1 if rows is None else rows[index]}"

    thousands = _thousands_mark(texts, place)
    for index, text in texts.items():
        if thousands in text and not _GROUPED[thousands].fullmatch(text):
            raise FracPatternError(
                f"{place(index)}: '{cells[index]}' is not a number written as the others are."
            )
        values[index] = _parse_number(text.replace(thousands, ""), cells[index], place(index))
    return values


def _thousands_mark(texts: dict[int, str], place: Callable[[int], str]) -> str:
    """Return whichever of the comma and the point is not the column's decimal mark."""
    with_comma = {index: text for index, text in texts.items() if "," in text}
    if any(not _GROUPED[","].fullmatch(text) for text in with_comma.values()):
        return "."
    for index, text in with_comma.items():
        if text.count(",") > 1 or any("." in other for other in texts.values()):
            break
        raise FracPatternError(
            f"{place(index)}: the comma in '{text}' could mark decimals or thousands, so save "
            "the column with decimal points."
        )
    return ","


def parse_intervals(text: str, what: str) -> list[tuple[float, float]]:
    """Read a list such as `10-12, 30 to 35.5, -8--6`."""
    found = []
    for item in split_list(text):
        match = re.fullmatch(r"(.*?[\d.])\s*(?:-|–|—|to|\.\.)\s*(.+)", item)
        if match is None:
            raise FracPatternError(f"{what}: '{item}' is not a stretch such as 10-12.5.")
        found.append((_parse_number(match[1], item, what), _parse_number(match[2], item, what)))
    return found

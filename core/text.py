"""Numbers and lists as people type and read them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .arrays import Floats
from .errors import FracPatternError

_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"


def split_list(text: str) -> list[str]:
    """Split at commas or, where a list has semicolons, at those; its commas are then decimal."""
    separators = r"[;\n]|,(?!\d)" if ";" in text and "." not in text else r"[;,\n]"
    return [item.strip() for item in re.split(separators, text) if item.strip()]


def parse_numbers(text: str, what: str) -> list[float]:
    """Read a list such as `0.5, 1, 2` or `0,5; 1; 2`. `what` names it in an error."""
    return [_parse_number(item, item, what) for item in _items(text)]


def parse_azimuths(text: str, what: str) -> list[float]:
    """Read a list such as `40, N130, 230°`, as azimuths in [0, 180)."""
    return [parse_azimuth(item, what) % 180 for item in _items(text)]


def parse_azimuth(item: str, what: str) -> float:
    """Read `50`, `N050` or `50°`."""
    degrees = _parse_number(re.sub(r"(?i)^n\s*|\s*[°º]$", "", item.strip()), item, what)
    if not -180 <= degrees <= 360:
        raise FracPatternError(f"{what}: {item} is not an azimuth, which runs from 0 to 360.")
    return degrees


def _items(text: str) -> list[str]:
    return [word for item in split_list(text.strip().strip("[]()")) for word in item.split()]


def _parse_number(digits: str, item: str, what: str) -> float:
    digits = digits.replace(",", ".")
    if not re.fullmatch(_NUMBER, digits, re.IGNORECASE) or not math.isfinite(float(digits)):
        raise FracPatternError(f"{what}: '{item}' is not a number.")
    return float(digits)


def numbers_in(cells: Sequence[Any], what: str) -> Floats:
    """Read a column whose numbers may be stored as text. Empty cells give NaN."""
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if isinstance(cell, (int, float)):
            values[row] = cell
        elif cell is not None and (text := str(cell).strip()):
            values[row] = _parse_number(text, text, f"{what}, row {row + 1}")
    return values


def rounded(value: float, digits: int = 3) -> str:
    """Write a number with `digits` significant digits, or a dash if it is undefined."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}"))))
    if not -5 <= magnitude < 9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(digits - 1 - magnitude, 0)}f}"


def counted(count: int, noun: str) -> str:
    """Write `1 trace` or `1,200 traces`."""
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('ch') else 's'}"


def listed(items: Sequence[str]) -> str:
    """Write `a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))

"""Numbers and lists as people read them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

#: The field of every table that names the input.
INPUT_FIELD = "input_name"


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


def percent(share: float) -> str:
    return f"{100 * share:.0f}\u00a0%"


def counted(count: int, noun: str) -> str:
    """Write `1 trace` or `1,200 traces`."""
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('ch') else 's'}"


def listed(items: Sequence[str]) -> str:
    """Write `a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def listed_briefly(items: Sequence[str], most: int = 5) -> str:
    """Write `a, b and 1,200 more`."""
    rest = len(items) - most
    return listed([*items[:most], f"{rest:,} more"] if rest > 1 else items)


def quoted(cell: Any) -> str:
    """Quote a value on one line, however long it is."""
    text = " ".join(str(cell)[:200].split())
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def inert(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and cell.lstrip(" ").startswith(
        ("=", "+", "-", "@", "\t", "\r", "\n")
    ):
        try:
            float(cell)
        except ValueError:
            return f"'{cell}"
    return cell

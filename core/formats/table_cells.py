"""What a cell of a table looks like: a value, a unit, a mark for no data, or words."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..base.parsing import LONGEST_VALUE
from ..base.text import listed_briefly

#: A row's cells. Text is stripped, an empty cell is None, and the row may end early.
Cells = Sequence[Any]

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_SPELLINGS = {
    "m": r"m|met(?:re|er|ro)s?|mètres?|m(?:md|ah|bgl|bgs|bsf|brt|bkb|rkb|cd)\w{0,3}",
    "cm": r"cm|centimet(?:re|er)s?",
    "mm": r"mm|millimet(?:re|er)s?",
    "ft": r"ft|feet|foot|ft(?:us|md|ah|bgl|bgs|kb)\w{0,3}|usft|['′’]",
    "in": r"in|inch|inches|[\"″”]",
    "deg": r"degs?|degrees?|[°º˚]",
    "rad": r"rad|radians?",
    "gon": r"gon",
}
_UNIT = re.compile("|".join(f"(?P<{unit}_>{text})" for unit, text in _SPELLINGS.items()), re.I)
#: Short forms that are a unit only after the name of a length.
_JOINED_UNIT = re.compile(
    r"(depth?|md|from|to|top|base|bottom|position|dist(?:ance)?|spacing)(?:ft|[._]f| ?['′’])",
    re.I,
)
_NO_DATA = re.compile(
    r"[-–—?.*]{1,4}|n[./]?[ad]\.?|-?nan|null|<null>|none|no ?data|missing|unknown"
    r"|#(?:n/[ad]|nv|[¡¿]?[^\W\d]+(?:/0)?[!?])",
    re.I,
)
_VALUE = re.compile(
    r"'?[<>≤≥=~+\-−–]{0,2} ?[.,]?\d[\d.,'’\s]*(?:e[+-]?\d+)?"
    r"(?:[°º˚+%\"]|deg|[cm]?m|ft|feet)?(?: ?[-–/] ?\d[\d.,]*°?)? ?[NSEW]{0,2}"
    r"|[NS] ?\d[\d.]*°? ?[EW](?:[/, ]+\d[\d.]*°? ?[NSEW]{0,2})?",
    re.I,
)
SAMPLE = 400
_SAMPLE_CELLS = 50_000


@dataclass(frozen=True)
class Grid:
    """Cells as they stand in a file, a sheet or a layer, with the blank rows."""

    name: str
    rows: Sequence[Cells]
    #: The number by which a message names each row.
    numbers: Sequence[int]
    #: The first row holds a layer's field names, and is no part of its data.
    has_names: bool = False


def sample_of(rows: Sequence[Cells]) -> Sequence[Cells]:
    """Return the first rows, which show a table's layout; fewer of them if they are very wide."""
    width = max(map(len, rows[:SAMPLE]), default=0)
    return rows[: min(SAMPLE, max(_SAMPLE_CELLS // (width + 1), 10))]


def cell_at(cells: Cells, column: int) -> Any:
    return cells[column] if column < len(cells) else None


def filled(cells: Cells) -> list[int]:
    return [column for column, cell in enumerate(cells) if cell is not None]


def is_value(cell: Any) -> bool:
    """Is it a number, in any notation: `12,5`, `>20`, `5-10`, `N45E`, `045/60` or `10 ft`?"""
    if isinstance(cell, str):
        return len(cell) <= LONGEST_VALUE and bool(_VALUE.fullmatch(cell))
    return isinstance(cell, (int, float))


def is_no_data(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_NO_DATA.fullmatch(cell))


def is_words(cell: Any) -> bool:
    return isinstance(cell, str) and not is_value(cell) and not is_no_data(cell)


def value_columns(rows: Sequence[Cells]) -> set[int]:
    """Return the columns that hold more values than words, in the rows that hold any value."""
    balance: Counter[int] = Counter()
    for cells in sample_of(rows):
        if values := [column for column, cell in enumerate(cells) if is_value(cell)]:
            balance.update(values)
            balance.subtract(column for column, cell in enumerate(cells) if is_words(cell))
    return {column for column, excess in balance.items() if excess > 0}


def unit_named(text: str) -> str:
    """Return our symbol for a unit such as `feet` or `[m]`; nothing if it is none."""
    match = _UNIT.fullmatch(text.strip("()[] ."))
    return (match.lastgroup or "")[:-1] if match else ""


def split_unit(name: str) -> tuple[str, str]:
    """Split `Depth (ft)`, `depth_mMD` or `Depth in feet` into the quantity and its unit."""
    name = name[:200]
    if match := re.fullmatch(r"(.*?)[(\[]([^()\[\]]*)[)\]](.*)", name, re.S):
        # In `ft below 2 m`, the second unit belongs to its number.
        inside = re.sub(r"(?<=\s)\d[\d.]* ?[^\W\d]+", "", match[2])
        units = [unit_named(word) for word in re.split(r"[\s,_]+", inside)]
        units += ["ft"] * (inside.lower() == "f")
        # The metres of (1/m) or (per m) are no length.
        unit = "" if rate_unit(name) else next(filter(None, reversed(units)), "")
        return (match[1] + match[3]).strip(" _"), unit
    if match := _JOINED_UNIT.fullmatch(name):
        return match[1], "ft"
    if name.lower() == "footage":
        return name, "ft"
    words = re.split(r"[\s_.,/]+|(?<=[a-z])(?=F(?:t|eet)$)", name.strip(" ."))
    is_rate = rate_unit(name) or "per" in words
    for place in range(len(words) - 1, 0, -1):
        unit = unit_named(words[place])
        if unit and words[place].lower() not in ("in", "foot") and not is_rate:
            return re.sub(r"(?i) in$", "", " ".join(words[:place])), unit
    return name, ""


def rate_unit(name: str) -> str:
    """Return the length in a name such as `fractures per m`, `FF (1/ft)` or `joints/m`."""
    match = re.search(
        r"(?i)(?:(?<![a-z])per[\s_]*|(?:^|[1(\[#]|fr\w*|ff|fi|joints?|no\.?|n|count)\s?/\s?)"
        r"([a-z]+)(?![a-z\d])|\b(m|ft)\^?(?:-1|⁻¹)",
        name[:200],
    )
    unit = unit_named(match[1] or match[2]) if match else ""
    return unit if unit in METRES else ""


def rows_named(numbers: Any) -> str:
    """Write `row 3`, or `rows 3, 4, 9 and 1,200 more`."""
    return f"row{'s' * (len(numbers) > 1)} {listed_briefly([str(one) for one in numbers])}"

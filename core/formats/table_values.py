"""Read a column as numbers, lengths, counts or names, and say what was left out."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from typing import Any, Callable

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError
from ..base.parsing import LONGEST_VALUE, numbers_in
from ..base.text import listed_briefly, quoted
from ..network.sets import label_text
from .table_cells import METRES, is_no_data, rows_named, unit_named
from .table_records import Field

Warn = Callable[..., None]

_NO_DATA = (-999.25, -999, -999.9, -999.99, -9999, -9999.25, -9999.9, -9999.99, -99999, -999999)
#: These are no data only if they lie far from the other values.
_PERHAPS_NO_DATA = (
    *(-99, -99.9, -99.99, -32767, -32768, -7777, -8888, -9999999, -99999999),
    *(999.25, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 9999999),
)
MONTH = r"(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    rf"\d{{4}}[-/]\d\d?[-/]\d\d?(?:[ T].*)?|\d\d?([-/.])\d\d?\1(?:\d\d){{1,2}}(?: .*)?"
    rf"|\d\d?[-/. ]+{MONTH}(?:[-/ ]\d+)?|{MONTH}[-/ ]\d+",
    re.I,
)
#: The years 2000 to 2050, as a spreadsheet counts days.
_DAY_NUMBERS = (36526, 54789)
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:['′’]|ft)[ -]?(\d+(?:\.\d+)?) ?(?:[\"″”]|''|in)")
_WITH_UNIT = re.compile(r"(.*[\d.]) ?([a-zè]+\.?|['′’\"″”])", re.I)
_DITTO = ('"', "''", "〃", "”", "„", '-"-', "ditto", "do.", "idem")


def without_marks(field: Field, warn: Warn) -> Field:
    """Blank the cells that say in words that there is no value, and refuse dates."""
    marked = np.zeros(len(field.cells), bool)
    for index, cell in enumerate(field.cells):
        if isinstance(cell, str):
            marked[index] = is_no_data(cell)
            _refuse_date(field, index)
    return blanked(field, marked, warn)


def _refuse_date(field: Field, index: int) -> None:
    if _DATE.fullmatch(field.cells[index]):
        raise field.refuse(
            index,
            "is a date, as a spreadsheet makes of 5-10 or 5.10, so format the column as text and "
            "type the value again",
        )


def blanked(field: Field, missing: Bools, warn: Warn) -> Field:
    if not missing.any():
        return field
    marks = dict.fromkeys(quoted(label_text(field.cells[k])) for k in np.flatnonzero(missing))
    warn(
        f"{field.title}: {listed_briefly(list(marks), 3)} {'mean' if len(marks) > 1 else 'means'} "
        f"no data, in {rows_named(field.rows[missing])}."
    )
    return replace(field, cells=[None if gone else one for one, gone in zip(field.cells, missing)])


def numbers_of(field: Field, warn: Warn) -> Floats:
    """Return NaN for blanks and for the usual marks of no data."""
    field = without_marks(field, warn)
    values = numbers_in(field.cells, field.title, field.rows)
    missing = _is_no_data_value(values)
    blanked(field, missing, warn)
    return np.where(missing, np.nan, values)


def _is_no_data_value(values: Floats, perhaps: tuple[float, ...] = _PERHAPS_NO_DATA) -> Bools:
    # Single precision stores -999.99 a little off.
    rounded = np.round(np.clip(values, -1e30, 1e30), 3)
    usual, possible = np.isin(rounded, _NO_DATA), np.isin(rounded, perhaps)
    huge = np.isfinite(values) & (np.abs(rounded) >= 1e29)
    others = values[np.isfinite(values) & ~(usual | possible | huge)]
    if not len(others):
        return usual | huge
    low, high = others.min(), others.max()
    beyond = np.maximum(low - rounded, rounded - high)
    # Among elevations of that size, -999 is one of them.
    is_usual = usual & ((low >= 0) | (beyond > 0.2 * (high - low)))
    is_far = (beyond > 2 * (high - low)) | ((values < 0) & (low >= 0))
    return huge | is_usual | (possible & is_far)


def lengths_of(field: Field, warn: Warn) -> tuple[Floats, str]:
    """Return depths or distances, and their unit if the header or the cells give it."""
    field = without_marks(field, warn)
    cells, units = list(field.cells), {}
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and not cell[-1].isdigit() and len(cell) <= LONGEST_VALUE:
            if match := _FEET_AND_INCHES.fullmatch(cell):
                cells[index], units[index] = int(match[1]) + float(match[2]) / 12, "ft"
            elif (match := _WITH_UNIT.fullmatch(cell)) and unit_named(match[2]) in METRES:
                cells[index], units[index] = match[1], unit_named(match[2])
    values = numbers_of(replace(field, cells=cells), warn)
    unit, written = field.unit * (field.unit in METRES), Counter(units.values())
    if written and not unit:
        unit = written.most_common(1)[0][0]
        bare = [k for k in np.flatnonzero(np.isfinite(values)).tolist() if k not in units]
        if bare and len(written) > 1:
            raise field.refuse(bare[0], f"has no unit, among {listed_briefly(list(written))}")
        if bare:
            warn(
                f"{field.title} is read in {unit} throughout, although no unit is written in "
                f"{rows_named(field.rows[bare])}."
            )
    if others := [index for index, one in units.items() if one != unit]:
        values[others] *= [scale(units[index], unit) for index in others]
        warn(f"{field.title} is converted to {unit} in {rows_named(field.rows[others])}.")
    return values, unit


def scale(unit: str, to: str) -> float:
    """Return the factor from one unit to another; 1 unless both are known."""
    return METRES[unit] / METRES[to] if unit in METRES and to in METRES else 1.0


def warn_of_stray(field: Field, values: Floats, last_line: Ints, warn: Warn) -> None:
    """Name a value far beyond all the others, or else a few last rows that break the order."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 6:
        return
    for stray, others in ((distinct[-1], distinct[:-1]), (distinct[0], distinct[1:])):
        is_mark = stray < 0 and stray.is_integer() and others[0] > 1
        if is_mark or np.abs(others - stray).min() > 5 * np.ptp(others):
            warn(
                f"{field.title} has {stray:.10g} in {rows_named(field.rows[values == stray])}, far "
                f"from the other values ({others[0]:.10g} to {others[-1]:.10g}); it is used, so "
                "blank it if it is a total or means no data."
            )
            return
    rows = last_line[np.isfinite(values[last_line])]
    falls = np.flatnonzero(np.diff(values[rows]) < 0) + 1
    if len(falls) and falls[0] >= max(len(rows) - 6, 0.7 * len(rows), 8):
        warn(
            f"{field.title} is in order but for its last {rows_named(field.rows[rows[falls[0] :]])}"
            "; every row is used, so delete any that is a statistic and not a fracture."
        )


def count_cells(field: Field, warn: Warn) -> list[Any]:
    """Blank what means no data. Bounds and codes stay as they are, for the log to read."""
    values, errors = np.full(len(field.cells), np.nan), np.zeros(len(field.cells), bool)
    for index, cell in enumerate(field.cells):
        if isinstance(cell, str):
            _refuse_date(field, index)
            errors[index] = cell.startswith("#") and is_no_data(cell)
        if re.fullmatch(r"-?\d{1,9}(?:[.,]\d+)?", text := label_text(cell)):
            values[index] = float(text.replace(",", "."))
    days = (values >= _DAY_NUMBERS[0]) & (values <= _DAY_NUMBERS[1])
    if days.any() and np.nanmedian(values) < 1000:
        raise field.refuse(
            int(days.argmax()), "looks like a date that a spreadsheet made of a range such as 5-10"
        )
    missing = errors | _is_no_data_value(values, (*_PERHAPS_NO_DATA, 999, -9))
    return blanked(field, missing, warn).cells


def name_in(cell: Any) -> str:
    return unicodedata.normalize("NFC", label_text(cell))


def names_of(field: Field, warn: Warn) -> list[str]:
    """Return each row's hole or group. Names that stand once, above their rows, are filled down."""
    names = [name_in(cell) for cell in field.cells]
    for index in range(1, len(names)):
        if names[index].lower() in _DITTO:
            names[index] = names[index - 1]
    named = [index for index, name in enumerate(names) if name]
    if not named:
        raise FracPatternError(f"{field.title} is empty in every row.")
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        spellings.setdefault("".join(name.casefold().split()), []).append(quoted(name))
    if alike := next((some for some in spellings.values() if len(some) > 1), None):
        warn(f"{field.title} has {listed_briefly(alike)}, which are kept apart.")
    is_repeated = any(name and name == after for name, after in zip(names, names[1:]))
    is_once = len({names[k] for k in named}) == len(named) or 4 * len(named) <= len(names)
    if is_repeated or not is_once or 2 * len(named) > len(names):
        return names
    if named[0]:
        raise FracPatternError(
            f"{field.title} names only a few rows, and not the first (row {field.rows[0]}), so "
            "fill the names down to every row."
        )
    warn(
        f"{field.title} is given only in {rows_named(field.rows[named])}, so each name is filled "
        "down to the rows below it."
    )
    for index in range(1, len(names)):
        names[index] = names[index] or names[index - 1]
    return names

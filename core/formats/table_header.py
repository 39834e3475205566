"""Find a table's header among titles, group names and units."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .table_cells import (
    Cells,
    cell_at,
    filled,
    is_no_data,
    is_value,
    is_words,
    sample_of,
    split_unit,
    unit_named,
    value_columns,
)
from .text_files import name_key

_HEADER_WITHIN = 200


@dataclass(frozen=True)
class Header:
    """Where the parts of a table's head stand, as indices of its rows."""

    #: The row of names; None if the table has no header.
    names: int | None
    #: Rows of units, and of names for groups of columns, next to it.
    others: tuple[int, ...]
    first_data: int
    #: How many of the wanted fields it names.
    matches: int


def keys_of(name: str) -> set[str]:
    """Return what a name may be called: itself, and itself without its unit."""
    return {name_key(name[:200]), name_key(split_unit(name)[0])} - {""}


def find_header(rows: Sequence[Cells], wanted: Sequence[str]) -> Header:
    """Take the row that names most of the wanted fields, or else the words above the values."""
    rows = sample_of(rows)
    numeric = value_columns(rows)
    keys = [keys_of(name) for name in wanted if not is_value(name)]
    choices = []
    for index, cells in enumerate(rows[:_HEADER_WITHIN]):
        here = {key for cell in cells if is_words(cell) for key in keys_of(cell)}
        matches = sum(bool(here & some) for some in keys)
        over_values = [cell_at(cells, column) for column in numeric]
        words, values = sum(map(is_words, over_values)), sum(map(is_value, over_values))
        covers = bool(words) and not values and 2 * words > len(numeric)
        if covers and not matches and any(_is_data(above, numeric) for above in rows[:index]):
            continue  # a remark among the data
        is_units = all(_is_unit(cell) for cell in over_values if cell is not None)
        if (matches and (words or not values)) or (covers and not is_units):
            is_plain = not _is_comment(cells)
            choices.append((matches * covers, covers, matches, words, is_plain, index))
    if not choices:
        first = next((k for k, cells in enumerate(rows) if _has_value(cells, numeric)), None)
        if first is None:  # words only, so the first row names them
            top = next((k for k, cells in enumerate(rows) if filled(cells)), None)
            return Header(top, (), 0 if top is None else top + 1, 0)
        while first and _is_blank_data(rows[first - 1], rows[first], numeric):
            first -= 1
        return Header(None, (), first, 0)
    # A field that a row names counts for more than the look of another row.
    most = max(choice[2] for choice in choices)
    if most > 1 or not any(choice[1] for choice in choices):
        choices = [choice for choice in choices if choice[2] == most]
    best = max(choice[:-1] for choice in choices)
    tied = [choice[-1] for choice in choices if choice[:-1] == best]
    index = tied[0]
    for later in tied[1:]:
        between = sum(bool(filled(cells)) for cells in rows[index + 1 : later])
        # A hole's details may stand above its log, as a table of one row.
        is_details = between == 1 and rows[later] != rows[index] and not filled(rows[later - 1])
        is_title = not best[2] and len(numeric) == 1 and not _is_unit_row(rows[later], numeric)
        if not (is_details or is_title):
            break
        index = later
    # Those details may have more columns than the log, and a depth too.
    for _, _, matches, _, _, later in choices:
        inside = [cells for cells in rows[index + 1 : later] if filled(cells)]
        is_details = len(inside) == 1 and any(map(is_value, inside[0]))
        if is_details and matches >= max(best[2], 1) and rows[later] != rows[index]:
            index = later
    return _with_neighbours(rows, index, numeric, best[2])


def _with_neighbours(rows: Sequence[Cells], index: int, numeric: set[int], matches: int) -> Header:
    others, first = [], index + 1
    above = rows[index - 1] if index else []
    if len(filled(above)) > 1 and not any(map(is_value, above)):
        others.append(index - 1)
    for below in range(index + 1, min(index + 5, len(rows))):
        cells = rows[below]
        if not filled(cells) or _is_comment(cells) > _is_unit_row(cells, numeric):
            continue
        labels = [cell for column in numeric if is_words(cell := cell_at(cells, column))]
        is_names = labels and not any(re.search(r"\d", label) for label in labels)
        if _has_value(cells, numeric) or not (_is_unit_row(cells, numeric) or is_names):
            break
        others.append(below)
        first = below + 1
    return Header(index, tuple(others), first, matches)


def _is_unit(cell: object) -> bool:
    if not isinstance(cell, str):
        return False
    cell = cell.lstrip("# ")
    return bool(unit_named(cell) or re.fullmatch(r"[(\[].*[)\]]|[-–%]|(?:1?/|per )[a-z]+", cell))


def _is_unit_row(cells: Cells, numeric: set[int]) -> bool:
    over_values = [cell for column in numeric if (cell := cell_at(cells, column)) is not None]
    return any(map(_is_unit, over_values)) and not any(map(is_value, over_values))


def is_unit_row(cells: Cells) -> bool:
    """Do units make up a third of its cells or more?"""
    return 3 * sum(map(_is_unit, cells)) >= len(filled(cells))


def _is_comment(cells: Cells) -> bool:
    first = cell_at(cells, 0)
    return isinstance(first, str) and first.startswith("#") and not is_no_data(first)


def _has_value(cells: Cells, numeric: set[int]) -> bool:
    """Has it values in most of the columns of values, or in the first of them?"""
    values = [is_value(cell_at(cells, column)) for column in sorted(numeric)]
    return any(values[:1]) or 2 * sum(values) > len(values)


def _is_data(cells: Cells, numeric: set[int]) -> bool:
    """Unlike `Elevation, 120`, it starts with a value or has several."""
    values = [column for column in numeric if is_value(cell_at(cells, column))]
    return bool(values) and (filled(cells)[0] in values or len(values) > 1)


def _is_blank_data(cells: Cells, below: Cells, numeric: set[int]) -> bool:
    """Is it a row of data whose values are missing or spoilt, rather than a title?"""
    is_as_wide = len(filled(cells)) >= max(len(filled(below)) - 1, min(len(filled(below)), 2))
    return is_as_wide and any(
        is_no_data(cell) or is_value(cell) for cell in (cell_at(cells, k) for k in numeric)
    )

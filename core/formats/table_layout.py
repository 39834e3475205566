"""Make a table of named columns from a grid of cells, and say what was understood."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..base.errors import FracPatternError
from ..base.text import counted, listed_briefly, quoted
from .table_cells import (
    Cells,
    Grid,
    cell_at,
    filled,
    is_no_data,
    is_value,
    rows_named,
    value_columns,
)
from .table_header import Header, find_header, is_unit_row, keys_of
from .table_records import Records, unit_of
from .table_summaries import summary_rows

_YEAR = re.compile(r"(?:19|20)\d\d\.?")


def records_of(grid: Grid, wanted: Sequence[str] = ()) -> Records:
    """Find the header and the data. `wanted` are names that the header is likely to have."""
    if not any(map(filled, grid.rows)):
        raise FracPatternError(f"The table '{grid.name}' is empty.")
    header = header_of(grid, wanted)
    head_rows = [] if header.names is None else [header.names, *sorted(header.others, reverse=True)]
    records = Records(grid.name, [], [], np.empty(0, np.intp), header.names is not None)
    records.first_row = next(cells for cells in grid.rows if filled(cells))
    kept = _data_rows(grid, header, [grid.rows[k] for k in head_rows], records)
    if not kept:
        raise FracPatternError(f"The table '{grid.name}' has a header but no rows.")
    records.cells = [grid.rows[k] for k in kept]
    records.rows = np.array([grid.numbers[k] for k in kept], dtype=np.intp)
    width = max(len(grid.rows[k]) for k in (*head_rows[:1], *kept))
    records.heads = [
        [str(cell) for k in head_rows if (cell := cell_at(grid.rows[k], column)) is not None]
        for column in range(width)
    ]
    _describe_head(grid, header, records)
    return records


def header_of(grid: Grid, wanted: Sequence[str]) -> Header:
    header = find_header(grid.rows, wanted)
    # A layer's own names give way only to a row that names more of the fields.
    if grid.has_names and header.names != 0:
        own = {key for name in grid.rows[0] if name for key in keys_of(name)}
        if sum(bool(own & keys_of(name)) for name in wanted) >= header.matches:
            return Header(0, (), 1, header.matches)
    return header


def _data_rows(grid: Grid, header: Header, head: list[Cells], records: Records) -> list[int]:
    body = grid.rows[header.first_data :]
    numeric = value_columns(body)
    kept, after_blank, comments, repeats, is_after_blank = [], [], [], [], False
    for index, cells in enumerate(body, header.first_data):
        if cells.count(None) == len(cells):
            is_after_blank = True
        elif cells in head:
            repeats.append(grid.numbers[index])
        elif _is_comment(cells, numeric):
            comments.append(grid.numbers[index])
        else:
            kept.append(index)
            after_blank.append(is_after_blank)
            is_after_blank = False
    if comments:
        records.notes.append(f"Skipped as comments: {rows_named(comments)}.")
    if repeats:
        records.warnings.append(
            f"The header is repeated in {rows_named(repeats)}; what follows is read as more of "
            "the same table."
        )
    found = summary_rows([grid.rows[k] for k in kept], after_blank, numeric) if numeric else set()
    if found:
        rows = [(grid.numbers[kept[k]], grid.rows[kept[k]]) for k in sorted(found)]
        named = [f"row {number} ({quoted(cells[filled(cells)[0]])})" for number, cells in rows]
        records.warnings.append(
            f"Left out as totals, statistics or notes: {listed_briefly(named)}."
        )
    return [index for k, index in enumerate(kept) if k not in found]


def _is_comment(cells: Cells, numeric: set[int]) -> bool:
    """A row that starts with # is data if it has a value where the others do."""
    first = cells[0]
    if not isinstance(first, str) or not first.startswith("#") or is_no_data(first):
        return False
    cells = [first.lstrip("# "), *cells[1:]]
    values = [cell for k in numeric if is_value(cell := cell_at(cells, k))]
    # The comma in `# logged in May, 2020` makes a cell of the year.
    is_dated = len(first.split()) > 3 and len(values) == 1 and _YEAR.fullmatch(str(values[0]))
    is_phrase = 0 in numeric and len(first.split()) > 2 and not is_value(cells[0])
    return not values or bool(is_dated) or is_phrase


def _describe_head(grid: Grid, header: Header, records: Records) -> None:
    top = header.first_data if header.names is None else min([header.names, *header.others])
    titles = [k for k in range(int(grid.has_names), top) if filled(grid.rows[k])]
    if header.names is None:
        names = listed_briefly(records.names, 3)
        head = f"it has no header, so its fields are called {names}"
    else:
        head = f"the header is row {grid.numbers[header.names]}" * bool(grid.numbers[header.names])
    units = [k for k in header.others if is_unit_row(grid.rows[k])]
    parts = [
        f"Read {counted(len(records), 'row')} of '{grid.name}'",
        head,
        *(f"row {grid.numbers[k]} holds units" for k in units),
        f"skipped above the data: {rows_named([grid.numbers[k] for k in titles])}" * bool(titles),
    ]
    records.notes.insert(0, "; ".join(filter(None, parts)) + ".")
    for k in header.others:
        if k not in units and k > top:
            records.warnings.append(f"Row {grid.numbers[k]} is read as a part of the header.")
    if valued := [
        grid.numbers[k] for k in titles if is_value(grid.rows[k][filled(grid.rows[k])[0]])
    ]:
        records.warnings.append(f"Left out: the values above the table, in {rows_named(valued)}.")
    text = " ".join(str(cell) for k in titles for cell in grid.rows[k])
    if re.search(r"(?i)\b(?:feet|ft)\b", text) and not any(map(unit_of, records.heads)):
        records.warnings.append(
            "The title mentions feet, but no column does; if the depths are in feet, add (ft) to "
            "their name."
        )

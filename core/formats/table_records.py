"""Make a table of named columns from a grid of cells, and say what was understood."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Ints
from ..base.errors import FracPatternError
from ..base.text import counted, listed_briefly, quoted
from .table_cells import (
    Cells,
    Grid,
    cell_at,
    filled,
    is_no_data,
    is_value,
    rate_unit,
    rows_named,
    split_unit,
    unit_named,
    value_columns,
)
from .table_header import Header, find_header, is_unit_row, keys_of
from .table_summaries import summary_rows
from .text_files import name_key

#: What QGIS calls a column whose name it does not know.
_NUMBERED = re.compile(r"(?:field|col(?:umn)?)_?([1-9][0-9]{0,4})")
_YEAR = re.compile(r"(?:19|20)\d\d\.?")


@dataclass(frozen=True, eq=False)
class Field:
    """One column of data."""

    name: str
    #: From its name or the row of units: a key of `METRES`, `deg`, `rad`, `gon` or nothing.
    unit: str
    #: The length in a unit such as 1/m.
    per: str
    cells: list[Any]
    rows: Ints

    @property
    def title(self) -> str:
        return f"The field {quoted(self.name)}"

    def refuse(self, index: int, reason: str) -> FracPatternError:
        return FracPatternError(
            f"{self.title}, row {self.rows[index]}: {quoted(self.cells[index])} {reason}."
        )


@dataclass(eq=False)
class Records:
    """The rows of data of a table."""

    name: str
    #: For each column, its name, followed by the other texts of its head. Empty if it has none.
    heads: list[list[str]]
    cells: Sequence[Cells]
    #: The number by which a message names each row.
    rows: Ints
    has_header: bool = True
    #: The grid's first row, which QGIS may list as the field names.
    first_row: Cells = ()

    def __post_init__(self) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def names(self) -> list[str]:
        return [head[0] if head else f"Field{k + 1}" for k, head in enumerate(self.heads)]

    def places(self, name: str) -> list[int]:
        """Return the columns that answer best to a name, or to a number such as `Field2`."""
        key, bare, unit = name_key(name), keys_of(name), split_unit(name)[1]
        numbered = _NUMBERED.fullmatch(key if self.has_header or not key.isdigit() else f"col{key}")
        heads = list(enumerate(self.heads))
        return (
            [k for k, head in heads if head[:1] == [name]]
            or [k for k, head in heads if head and name_key(head[0]) == key]
            or [k for k, head in heads if key in map(name_key, head[1:])]
            or [
                k
                for k, head in heads
                if any(bare & keys_of(text) for text in head) and unit in ("", unit_of(head))
            ]
            or sorted(
                {k for k, _ in heads if name_key(str(cell_at(self.first_row, k) or "")) == key}
                | {k for k, _ in heads if numbered and k + 1 == int(numbered[1])}
            )
        )

    def has(self, name: str) -> bool:
        return bool(name and self.places(name))

    def named(self, *names: str) -> str:
        """Return the first of these usual names that the header has, with or without a unit."""
        for name in names:
            found = [one for one in self.names if name_key(one) == name] or [
                one
                for one in self.names
                if split_unit(one)[1] and name_key(split_unit(one)[0]) == name
            ]
            if len(found) == 1:
                return found[0]
        return ""

    def field(self, name: str) -> Field:
        places, names = self.places(name), self.names
        if not places:
            has = "has no field" if self.has_header else "has no header, and so no field"
            raise FracPatternError(
                f"The table '{self.name}' {has} {quoted(name)}; its fields are: "
                f"{', '.join(quoted(one)[1:-1] for one in names[:60]) or 'none'}."
            )
        columns = [[cell_at(cells, place) for cells in self.cells] for place in places]
        if any(other != columns[0] for other in columns[1:]):
            choices = [f"Field{k + 1} ({quoted(names[k])})" for k in places]
            raise FracPatternError(
                f"More than one column of '{self.name}' answers to {quoted(name)}, so rename "
                f"one, or choose among {listed_briefly(choices)}."
            )
        head = self.heads[places[0]]
        per = next(filter(None, map(rate_unit, head)), "")
        return Field(names[places[0]], unit_of(head), per, columns[0], self.rows)


def unit_of(head: list[str]) -> str:
    units = [split_unit(text)[1] for text in head[:1]]
    units += [unit_named(text) or split_unit(text)[1] for text in head[1:]]
    return next(filter(None, units), "")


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

"""A table's rows of data, and its columns by the names that people give them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..base.arrays import Ints
from ..base.errors import FracPatternError
from ..base.text import listed_briefly, quoted
from .table_cells import (
    Cells,
    cell_at,
    rate_unit,
    split_unit,
    unit_named,
)
from .table_header import keys_of
from .text_files import name_key

#: What QGIS calls a column whose name it does not know.
_NUMBERED = re.compile(r"(?:field|col(?:umn)?)_?([1-9][0-9]{0,4})")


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

"""A table is a list of columns."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.text import inert


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    label: str
    #: Floats, integers, booleans or text. What is undefined is NaN, masked or None.
    values: NDArray

    def cells(self, rows: slice = slice(None)) -> list[Any]:
        """Return plain Python values: None for undefined, 0 and 1 for booleans."""
        values = self.values[rows]
        if values.dtype.kind == "f":
            cells = values.astype(object)
            cells[~np.isfinite(values)] = None
            return cells.tolist()
        return (values.astype(int) if values.dtype == bool else values).tolist()


def repeated(text: str | None, count: int) -> NDArray[np.object_]:
    return np.full(count, text, dtype=object)


def columns_of(labels: Mapping[str, str], **values: Any) -> list[Column]:
    """Make a column of each keyword, in order."""
    return [Column(name, labels[name], np.asanyarray(cells)) for name, cells in values.items()]


def field_types(names: Iterable[str], text: str = "", whole: str = "") -> dict[str, type]:
    """Return the types for `from_rows`: real, but for the names listed in `text` and `whole`."""
    others = {**dict.fromkeys(text.split(), str), **dict.fromkeys(whole.split(), int)}
    return {name: others.get(name, float) for name in names}


def from_rows(
    labels: Mapping[str, str], types: Mapping[str, type], rows: Iterable[Mapping[str, Any]]
) -> list[Column]:
    """Make the columns named in `types`. They keep their types even if there is no row."""
    listed = list(rows)
    return [
        Column(
            name,
            labels[name],
            np.array([row[name] for row in listed], dtype=object if kind is str else kind),
        )
        for name, kind in types.items()
    ]


def inferred(labels: Mapping[str, str], rows: Sequence[Mapping[str, Any]]) -> list[Column]:
    """Make a column of each key of one or more rows, typed like its first value."""
    kinds = ((str, str), ((bool, np.bool_), bool), ((int, np.integer), int), (object, float))
    types = {
        name: next(kind for known, kind in kinds if isinstance(value, known))  # type: ignore[arg-type]
        for name, value in rows[0].items()
    }
    return from_rows(labels, types, rows)


def stacked(tables: Sequence[Sequence[Column]]) -> list[Column]:
    """Put tables with the same columns one below the other."""
    return [replace(same[0], values=_joined(same)) for same in zip(*tables)]


def _joined(columns: Sequence[Column]) -> NDArray:
    parts = [column.values for column in columns]
    return (np.ma.concatenate if any(map(np.ma.isMaskedArray, parts)) else np.concatenate)(parts)


def as_csv(columns: Sequence[Column]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(inert(column.name) for column in columns)
    writer.writerows(map(inert, row) for row in zip(*(column.cells() for column in columns)))
    return text.getvalue()

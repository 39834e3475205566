"""SQL for the tables of a GeoPackage, through either Python's connection or GDAL's.

Every name and text that enters a statement goes through `quoted` or `literal`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Callable

#: Runs a statement, and returns its rows.
Query = Callable[[str], Sequence[Sequence[Any]]]


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def select(query: Query, columns: str, source: str, table: str) -> Sequence[Sequence[Any]]:
    """Return what one of the GeoPackage's own tables says of a table."""
    return query(f"SELECT {columns} FROM {source} WHERE table_name = {literal(table)}")  # nosec B608


@contextmanager
def without_triggers(query: Query, table: str) -> Iterator[None]:
    """They would index and count row by row. After an error, only a rollback brings them back."""
    every = query("SELECT tbl_name, name, sql FROM main.sqlite_master WHERE type = 'trigger'")
    triggers = [(name, definition) for owner, name, definition in every if owner == table]
    for name, _ in triggers:
        query(f"DROP TRIGGER main.{quoted(name)}")
    yield
    for _, definition in triggers:
        query(definition)

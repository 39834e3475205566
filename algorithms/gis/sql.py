"""Compose SQL so that no name or text of a user's can become code."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Callable

#: Runs a statement on Python's connection or GDAL's, and returns its rows.
Query = Callable[[str], Sequence[Sequence[Any]]]


class Sql(str):
    """Text that is SQL already."""


def sql(template: str, *parts: str | int) -> Sql:
    """Fill each `{}`. A plain string is a name, and is quoted."""
    return Sql(template.format(*map(_as_sql, parts)))


def commas(parts: Iterable[str]) -> Sql:
    return Sql(", ".join(map(_as_sql, parts)))


def literal(text: str) -> Sql:
    return Sql("'" + text.replace("'", "''") + "'")


def _as_sql(part: str | int) -> str:
    return str(part) if isinstance(part, (Sql, int)) else '"' + part.replace('"', '""') + '"'


@contextmanager
def without_triggers(query: Query, table: str) -> Iterator[None]:
    """They would index and count row by row. After an error, only a rollback brings them back."""
    every = query("SELECT tbl_name, name, sql FROM main.sqlite_master WHERE type = 'trigger'")
    triggers = [(name, definition) for owner, name, definition in every if owner == table]
    for name, _ in triggers:
        query(sql("DROP TRIGGER main.{}", name))
    yield
    for _, definition in triggers:
        query(definition)

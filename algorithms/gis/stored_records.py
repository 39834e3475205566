"""Fetch a whole table of a GeoPackage with SQL, several times as fast as QGIS hands it over.

Whatever QGIS might show otherwise than it is stored is left to QGIS.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsField, QgsVectorLayer

from ...core.base.progress import Progress
from .attributes import BOOLEAN, holds_plainly
from .gdal_calls import layers_of, opened, query
from .records import Records
from .sql import commas, sql

_BATCH = 20_000
#: The size of the header of a geometry, by its first four bytes. They say which envelope it has.
_HEADER_SIZES = {
    b"GP\0" + bytes([is_empty << 4 | kind << 1 | order]): 8 + 8 * numbers
    for kind, numbers in enumerate((0, 4, 6, 6, 8))
    for is_empty in (0, 1)
    for order in (0, 1)
}


class _Unsure(Exception):
    pass


def fetch_stored(layer: QgsVectorLayer, progress: Progress) -> Records | None:
    """Return None unless the layer is one plain table, just as it is stored."""
    file, *options = layer.source().split("|")
    is_stored = (
        (layer.providerType(), layer.storageType()) == ("ogr", "GPKG")
        and all(option.startswith("layername=") for option in options)
        and not (layer.subsetString() or layer.isEditable())
        and layer.fields().count() == layer.dataProvider().fields().count()
    )
    if not is_stored:
        return None
    try:
        path, fields = Path(file).absolute(), list(layer.fields())
        select = _selection(path, options[0].partition("=")[2] if options else None, fields)
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", timeout=0, uri=True)) as database:
            return _records(database.execute(select), fields, layer.featureCount(), progress)
    except (_Unsure, sqlite3.Error, UnicodeError):
        return None


def _selection(path: Path, table: str | None, fields: Sequence[QgsField]) -> str:
    """Return the query for the geometry and the fields, of which the first is the id."""
    try:
        with opened(path, gdal.OF_VECTOR) as dataset:
            layers = [one for one in layers_of(dataset) if table in (None, one.GetName())]
            if len(layers) != 1 or not _shares_sqlite(dataset):
                raise _Unsure
            name, key = layers[0].GetName(), layers[0].GetFIDColumn()
            columns = [layers[0].GetGeometryColumn(), *(field.name() for field in fields)]
            tables = query(dataset, "SELECT name FROM sqlite_master WHERE type = 'table'")
    except RuntimeError:
        raise _Unsure from None
    if [name] not in tables or columns[1:2] != [key]:
        raise _Unsure
    # Without the table's name, SQLite would take a column that is gone for a text.
    return sql("SELECT {} FROM {} t ORDER BY 2", commas(sql("t.{}", one) for one in columns), name)


def _shares_sqlite(dataset: Any) -> bool:
    """Say whether Python and GDAL use one copy of SQLite, by a setting that its connections share.

    A second copy would not know the locks that QGIS holds on the file, and would release them.
    """
    mark = 2_000_000_011
    with closing(sqlite3.connect(":memory:")) as ours:
        (before,) = ours.execute("PRAGMA soft_heap_limit").fetchone()
        ours.execute(f"PRAGMA soft_heap_limit = {mark}")
        try:
            return query(dataset, "PRAGMA soft_heap_limit") == [[mark]]
        finally:
            ours.execute(f"PRAGMA soft_heap_limit = {0 if before == mark else before}")


def _records(
    rows: sqlite3.Cursor, fields: Sequence[QgsField], count: int, progress: Progress
) -> Records:
    shapes: list[bytes] = []
    cells: list[list[Any]] = [[] for _ in fields]
    with closing(rows):
        while batch := rows.fetchmany(_BATCH):
            progress(min(len(shapes) / max(count, 1), 1))
            blobs, *columns = ([row[k] for row in batch] for k in range(1 + len(fields)))
            shapes += _without_headers(blobs)
            for field, column, values in zip(fields, cells, columns):
                column += _as_shown(field, values)
    if len(shapes) != count:
        raise _Unsure
    return Records(cells[0], shapes, cells)


def _without_headers(blobs: list[Any]) -> list[bytes]:
    try:
        return [b"" if blob is None else blob[_HEADER_SIZES[blob[:4]] :] for blob in blobs]
    except (KeyError, TypeError):
        raise _Unsure from None


def _as_shown(field: QgsField, values: list[Any]) -> list[Any]:
    """SQLite lets any column hold anything, which GDAL would convert."""
    if field.type() == BOOLEAN and set(values) <= {None, 0, 1}:
        return [None if value is None else bool(value) for value in values]
    if not holds_plainly(field, values):
        raise _Unsure
    return values

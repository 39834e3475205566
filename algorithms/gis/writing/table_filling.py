"""Fill the empty table of a staged GeoPackage with SQL, and pack its spatial index.

QGIS has made the table, so its fields, CRS and aliases are as for any other layer. Nothing else has
the file open.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ....core.base.arrays import Floats
from ....core.base.progress import Progress, stage
from ....core.base.threads import detached
from ..shapes import boxes_of
from ..sql import Sql, commas, sql, without_triggers
from .features import Features
from .rtree import outer_boxes, packed

_BATCH = 5000
#: SQLite before 3.32 takes no more in one statement.
_MOST_VALUES = 999
#: What precedes the well-known binary. The flags say little-endian, and whether a box follows.
_POINT_HEADER = np.dtype([("magic", "S3"), ("flags", "u1"), ("srs", "<i4")])
_HEADER = np.dtype([*_POINT_HEADER.descr, ("box", "<f8", 4)])


def fill_table(path: Path, features: Features, progress: Progress) -> None:
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            # A staged file is thrown away after any failure, and is synced once it is in place.
            for setting in ("journal_mode = OFF", "synchronous = OFF"):
                database.execute(f"PRAGMA {setting}").close()
            database.execute("BEGIN")
            _fill(database, features, progress)
            database.execute("COMMIT")
    except sqlite3.Error as error:
        raise RuntimeError(str(error)) from None


def _fill(database: sqlite3.Connection, features: Features, progress: Progress) -> None:
    def query(statement: str) -> list[Any]:
        return database.execute(statement).fetchall()

    ((table,),) = query("SELECT table_name FROM gpkg_contents")
    names = [row[1] for row in query(sql("PRAGMA table_info({})", table)) if not row[5]]  # no id
    spatial = []
    if features.has_shapes:
        spatial = query("SELECT column_name, srs_id, geometry_type_name FROM gpkg_geometry_columns")
    boxes = []
    with without_triggers(query, table):
        for columns, shapes in features.blocks(_BATCH, stage(progress, 0, 0.85)):
            if spatial:
                boxes.append(boxes_of(shapes))
                columns.insert(0, _blobs(shapes, boxes[-1], *spatial[0][1:]))
            _insert(database, table, names, columns)
    database.execute("UPDATE gpkg_ogr_contents SET feature_count = ?", [features.count])
    if boxes:
        _index(
            database, f"rtree_{table}_{spatial[0][0]}", np.vstack(boxes), stage(progress, 0.85, 1)
        )


def _blobs(shapes: list[bytes], boxes: Floats, srs: int, kind: str) -> list[bytearray | None]:
    """Python's `sqlite3` binds a bytearray faster than bytes."""
    headers = np.zeros(len(shapes), _POINT_HEADER if kind == "POINT" else _HEADER)
    headers["magic"], headers["flags"], headers["srs"] = b"GP", 1, srs
    if kind != "POINT":
        headers["flags"], headers["box"] = 3, boxes
    headers["flags"][np.isnan(boxes[:, 0])] |= 16  # empty
    data, size = bytearray(headers.tobytes()), headers.itemsize
    return [
        data[start : start + size] + wkb if wkb else None
        for start, wkb in zip(range(0, len(data), size), shapes)
    ]


def _insert(
    database: sqlite3.Connection, table: str, names: Sequence[str], columns: Sequence[Sequence[Any]]
) -> None:
    """Many rows go into each statement."""
    width = len(columns)
    values: list[Any] = [None] * (width * len(columns[0]))
    for place, column in enumerate(columns):
        values[place::width] = column
    row, step = f"({', '.join('?' * width)})", width * max(_MOST_VALUES // width, 1)

    @cache
    def statement(rows: int) -> str:
        slots = Sql(", ".join([row] * rows))
        return sql("INSERT INTO {} ({}) VALUES {}", table, commas(names), slots)

    for start in range(0, len(values), step):
        some = values[start : start + step]
        database.execute(statement(len(some) // width), some)


def _index(database: sqlite3.Connection, index: str, boxes: Floats, progress: Progress) -> None:
    """Give the table its extent and its spatial index. Rows without a shape are in neither."""
    present = np.flatnonzero(~np.isnan(boxes[:, 0]))
    if not len(present):
        return
    ids, boxes = present + 1, boxes[present]
    extent = [float(end(boxes[:, k])) for k, end in enumerate((np.min, np.max) * 2)]
    database.execute("UPDATE gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ?", extent)

    def insert(table: str, names: str, *columns: np.ndarray) -> None:
        for start in range(0, len(columns[0]), _BATCH):
            progress(start / len(ids))
            some = [column[start : start + _BATCH].tolist() for column in columns]
            _insert(database, table, names.split(), some)

    nodes = f"{index}_node"
    ((size,),) = database.execute(sql("SELECT length(data) FROM {}", nodes)).fetchall()
    try:
        database.execute(sql("DELETE FROM {}", nodes))
    except sqlite3.OperationalError:  # a defensive build of SQLite keeps these tables to itself
        insert(index, "id minx maxx miny maxy", ids, *boxes.T)
        return
    tree = detached(lambda _: packed(ids, outer_boxes(boxes), size), stage(progress, 0, 0))
    insert(nodes, "nodeno data", tree.numbers, np.array(tree.nodes, object))
    insert(f"{index}_parent", "nodeno parentnode", tree.numbers[:-1], tree.parents[:-1])
    insert(f"{index}_rowid", "rowid nodeno", ids, tree.leaves)

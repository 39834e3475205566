"""Copy the only table of a staged file into an open transaction."""

from __future__ import annotations

import re
import struct
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable

from osgeo import ogr

from ..gdal_calls import require
from ..sql import Query, Sql, commas, literal, sql, without_triggers

#: In a clone, the rows that were given no id of their own are numbered from here.
AUTOMATIC_IDS = 2**40
#: So many rows take a fraction of a second.
_BATCH = 500_000
_ALL = Sql("*")
#: Refusals that leave the transaction open, as a full disk may not.
_HARMLESS = re.compile("too many attached|cannot ATTACH|same text encoding|may not be modified")


def copy_features(rows: Any, target: Any, check: Callable[[], None], *, append: bool) -> None:
    """Copy between any two of GDAL's layers. Its own `CopyLayer` would commit."""
    shape, read = target.GetLayerDefn(), rows.GetLayerDefn()
    names = [read.GetFieldDefn(k).GetName() for k in range(read.GetFieldCount())]
    order = [shape.GetFieldIndex(name) for name in names]
    for number, row in enumerate(rows):
        if not number % 2000:
            check()
        copy = ogr.Feature(shape)
        require(copy.SetFromWithMap(row, True, order) == 0)
        if append and row.GetFID() <= AUTOMATIC_IDS:
            copy.SetFID(row.GetFID())
        require(target.CreateFeature(copy) == 0)


def copy_as_stored(query: Query, staged: Path, table: str, check: Callable[[], None]) -> bool:
    """Copy rows and index between GeoPackages, into an empty table, without decoding either.

    Return False, with nothing changed, unless both tables are stored in the same way.
    """
    other = f"staged_{uuid.uuid4().hex}"
    try:
        query(sql("ATTACH {} AS {}", literal(str(staged)), other))
        ((source,),) = query(sql("SELECT table_name FROM {}.gpkg_contents", other))
        theirs, ours = _Table(query, other, source), _Table(query, "main", table)
        if theirs.layout() != ours.layout():
            return False
        if ours.geometry:  # which a defensive build of SQLite refuses
            query(sql("DELETE FROM {}", ours.index("node")))
    except RuntimeError as error:
        if not _HARMLESS.search(str(error)):
            raise
        return False

    def copy(origin: Sql, target: Sql, columns: Sql, key: str) -> None:
        ((last,),) = query(sql("SELECT coalesce(max({}), 0) FROM {}", key, origin))
        for start in range(0, last, _BATCH):
            check()
            some = sql("WHERE {} BETWEEN {} AND {}", key, start + 1, start + _BATCH)
            # With no condition, SQLite copies records without unpacking them.
            rows = some if last > _BATCH else Sql()
            query(sql("INSERT INTO {} SELECT {} FROM {} {}", target, columns, origin, rows))

    with without_triggers(query, table):
        copy(theirs.path, ours.path, ours.columns_from(theirs), theirs.columns[0][0])
    if ours.geometry:
        for part, key in (("node", "nodeno"), ("parent", "nodeno"), ("rowid", "rowid")):
            copy(theirs.index(part), ours.index(part), _ALL, key)
    ours.take(theirs, "gpkg_contents", "min_x", "min_y", "max_x", "max_y")
    ours.take(theirs, "gpkg_ogr_contents", "feature_count")
    return True


class _Table:
    """A table in one of the GeoPackages of a connection."""

    def __init__(self, query: Query, database: str, name: str) -> None:
        self._query, self._database, self._name = query, database, name
        self.path, self.columns = self._path(name), self._columns_of(name)
        spatial = self._about("gpkg_geometry_columns", "column_name", "srs_id") or [("", 0)]
        self.geometry: str = spatial[0][0]
        self._srs: int = spatial[0][1]

    def index(self, part: str) -> Sql:
        return self._path(f"rtree_{self._name}_{self.geometry}_{part}")

    def layout(self) -> list[Any]:
        if not self.geometry:
            return [self.columns]
        extensions = self._about("gpkg_extensions", "extension_name")
        return [
            self.columns,
            self._about("gpkg_geometry_columns", "geometry_type_name", "z", "m"),
            sorted(name for (name,) in extensions if name.startswith(("gpkg_geom", "gpkg_rtree"))),
            self._query(sql("SELECT length(data) FROM {} LIMIT 1", self.index("node"))),
        ]

    def columns_from(self, other: _Table) -> Sql:
        """Each geometry names its CRS, by a number that may differ between files."""
        if self._srs == other._srs:
            return _ALL
        srs = literal(struct.pack("<i", self._srs).hex())
        shape = sql("CAST(substr({0}, 1, 4) || x{1} || substr({0}, 9) AS BLOB)", self.geometry, srs)
        return commas(shape if name == self.geometry else name for name, _ in self.columns)

    def take(self, other: _Table, catalogue: str, *columns: str) -> None:
        """Copy what a GeoPackage's own table says of the other, which is alone in its file."""
        if self._columns_of(catalogue):
            update = "UPDATE {0} SET ({1}) = (SELECT {1} FROM {2}) WHERE table_name = {3}"
            ours, theirs = self._path(catalogue), other._path(catalogue)
            self._query(sql(update, ours, commas(columns), theirs, literal(self._name)))

    def _path(self, table: str) -> Sql:
        return sql("{}.{}", self._database, table)

    def _columns_of(self, table: str) -> list[tuple[str, str]]:
        """Return their names and types; none if there is no such table."""
        rows = self._query(sql("PRAGMA {}.table_info({})", self._database, table))
        return [(row[1], row[2]) for row in rows]

    def _about(self, catalogue: str, *columns: str) -> Sequence[Sequence[Any]]:
        if not self._columns_of(catalogue):
            return []
        select = "SELECT {} FROM {} WHERE table_name = {}"
        return self._query(sql(select, commas(columns), self._path(catalogue), literal(self._name)))

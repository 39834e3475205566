"""Copy the only table of a staged file into an open transaction."""

from __future__ import annotations

import re
import struct
import uuid
from pathlib import Path
from typing import Any, Callable

from osgeo import ogr

from .gdal_calls import require
from .sql import Query, literal, quoted, select, without_triggers

#: In a clone, the rows that were given no id of their own are numbered from here.
AUTOMATIC_IDS = 2**40
_BATCH = 20_000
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
        query(f"ATTACH {literal(str(staged))} AS {other}")
        ((source,),) = query(f"SELECT table_name FROM {other}.gpkg_contents")  # nosec B608
        theirs, ours = _Table(query, other, source), _Table(query, "main", table)
        if theirs.layout() != ours.layout():
            return False
        if ours.geometry:  # which a defensive build of SQLite refuses
            query(f"DELETE FROM {ours.index('node')}")  # nosec B608
    except RuntimeError as error:
        if not _HARMLESS.search(str(error)):
            raise
        return False

    def copy(origin: str, target: str, columns: str = "*") -> None:
        ((last,),) = query(f"SELECT coalesce(max(rowid), 0) FROM {origin}")  # nosec B608
        for start in range(0, last, _BATCH):
            check()
            rows = f"{origin} WHERE rowid > {start} AND rowid <= {start + _BATCH}"
            query(f"INSERT INTO {target} SELECT {columns} FROM {rows}")  # nosec B608

    with without_triggers(query, table):
        copy(theirs.path, ours.path, ours.columns_from(theirs))
    for part in ("node", "parent", "rowid") * bool(ours.geometry):
        copy(theirs.index(part), ours.index(part))
    ours.take(theirs, "gpkg_contents", "min_x, min_y, max_x, max_y")
    if ours.has("gpkg_ogr_contents"):
        ours.take(theirs, "gpkg_ogr_contents", "feature_count")
    return True


class _Table:
    """A table in one of the GeoPackages of a connection."""

    def __init__(self, query: Query, database: str, name: str) -> None:
        self._query, self._database, self._name = query, database, name
        self.path = f"{database}.{quoted(name)}"
        self._columns = [row[1:3] for row in query(f"PRAGMA {database}.table_info({quoted(name)})")]
        spatial = self._about("column_name, srs_id", "gpkg_geometry_columns")
        self.geometry, self._srs = spatial[0] if spatial else ("", 0)

    def has(self, table: str) -> bool:
        return bool(self._query(f"PRAGMA {self._database}.table_info({table})"))

    def index(self, part: str) -> str:
        return f"{self._database}.{quoted(f'rtree_{self._name}_{self.geometry}_{part}')}"

    def layout(self) -> list[Any]:
        if not self.geometry:
            return [self._columns]
        extensions = self._about("extension_name", "gpkg_extensions")
        return [
            self._columns,
            self._about("geometry_type_name, z, m", "gpkg_geometry_columns"),
            sorted(name for (name,) in extensions if name.startswith(("gpkg_geom", "gpkg_rtree"))),
            self._query(f"SELECT length(data) FROM {self.index('node')} LIMIT 1"),  # nosec B608
        ]

    def columns_from(self, other: _Table) -> str:
        """Each geometry names its CRS, by a number that may differ between files."""
        if self._srs == other._srs:
            return "*"
        shape, srs = quoted(self.geometry), struct.pack("<i", self._srs).hex()
        renamed = f"CAST(substr({shape}, 1, 4) || x'{srs}' || substr({shape}, 9) AS BLOB)"
        return ", ".join(
            renamed if name == self.geometry else quoted(name) for name, _ in self._columns
        )

    def take(self, other: _Table, catalogue: str, columns: str) -> None:
        """Copy what a GeoPackage's own table says of the other, which is alone in its file."""
        self._query(
            f"UPDATE {self._database}.{catalogue} SET ({columns}) = "  # nosec B608
            f"(SELECT {columns} FROM {other._database}.{catalogue}) "
            f"WHERE table_name = {literal(self._name)}"
        )

    def _about(self, columns: str, catalogue: str) -> Any:
        if not self.has(catalogue):
            return []
        return select(self._query, columns, f"{self._database}.{catalogue}", self._name)

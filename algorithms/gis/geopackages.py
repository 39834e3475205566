"""Put tables into a GeoPackage or SQLite file in one transaction, and leave the rest of it alone.

All goes through GDAL's own connection, which gets on with those that QGIS has open.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Callable

from osgeo import gdal, ogr

from .datasets import KEPT_BY_QGIS
from .destinations import Destination
from .gdal_calls import index_of, layers_of, opened, query, raising, require

#: In a clone, the rows that were given no id of their own are numbered from here.
_AUTOMATIC_IDS = 2**40
_UPDATE = gdal.OF_VECTOR | gdal.OF_UPDATE


def check_table(destination: Destination, path: Path, table: str) -> None:
    with _for_writing(path) as dataset:
        kinds = dict(query(dataset, "SELECT lower(name), type FROM sqlite_master"))
        is_layer = index_of(dataset, table) is not None
    name = table.lower()
    is_reserved = name in KEPT_BY_QGIS or name.startswith(("gpkg_", "sqlite_", "rtree_"))
    if is_reserved or kinds.get(name) == "view" or (name in kinds and not is_layer):
        raise destination.refusal(
            f"'{table}' in {path} is not a table of features, so choose another name"
        )
    if destination.appends and not is_layer:
        raise destination.refusal(f"{path} has no table '{table}' to append to")


def clone_empty(path: Path, table: str, clone: Path) -> None:
    """Make a GeoPackage with this table's fields and no rows, for QGIS to append to."""
    with raising():
        require(ogr.GetDriverByName("GPKG").CreateDataSource(str(clone)) is not None)
    with opened(path, gdal.OF_VECTOR) as source, opened(clone, _UPDATE) as dataset:
        name = _create_like(source.GetLayer(index_of(source, table)), dataset, table).GetName()
        require(dataset.GetLayerByName(name).SyncToDisk() == 0)
        numbering = "INSERT INTO sqlite_sequence SELECT table_name, {} FROM gpkg_contents"
        query(dataset, numbering.format(_AUTOMATIC_IDS))


class Transaction:
    def __init__(self, dataset: Any) -> None:
        self._dataset = dataset
        self.is_committed = False

    def put(self, staged: Path, table: str, *, append: bool, check: Callable[[], None]) -> str:
        """Copy the only table of a staged file, and return the name that it gets."""
        index = index_of(self._dataset, table)
        with opened(staged, gdal.OF_VECTOR) as source:
            rows = layers_of(source)[0]
            if append:
                target = self._dataset.GetLayer(index)
            else:
                if index is not None:
                    table = self._dataset.GetLayer(index).GetName()
                    with raising():
                        require(self._dataset.DeleteLayer(index) == 0)
                target = _create_like(rows, self._dataset, table)
            # CopyLayer would commit by itself.
            shape, read = target.GetLayerDefn(), rows.GetLayerDefn()
            names = [read.GetFieldDefn(k).GetName() for k in range(read.GetFieldCount())]
            order = [shape.GetFieldIndex(name) for name in names]
            for number, row in enumerate(rows):
                if not number % 2000:
                    check()
                copy = ogr.Feature(shape)
                require(copy.SetFromWithMap(row, True, order) == 0)
                if append and row.GetFID() <= _AUTOMATIC_IDS:
                    copy.SetFID(row.GetFID())
                require(target.CreateFeature(copy) == 0)
            with raising():  # the index and the counts, which would otherwise follow the commit
                require(target.SyncToDisk() == 0)
        return str(target.GetName())

    def commit(self) -> None:
        with raising():
            require(self._dataset.CommitTransaction() == 0)
        self.is_committed = True


@contextmanager
def transaction(path: Path) -> Iterator[Transaction]:
    """All is undone unless it is committed."""
    threaded = "OGR_GPKG_ALLOW_THREADED_RTREE"  # it would commit, and leave a file of its own
    before = gdal.GetThreadLocalConfigOption(threaded, None)
    gdal.SetThreadLocalConfigOption(threaded, "NO")
    try:
        with _for_writing(path) as dataset:
            # Changes stay in memory until the commit, so a kill leaves the file as it was.
            query(dataset, "PRAGMA cache_spill=OFF")
            require(dataset.StartTransaction() == 0)
            begun = Transaction(dataset)
            try:
                yield begun
            finally:
                if not begun.is_committed:
                    with suppress(RuntimeError):
                        dataset.RollbackTransaction()
    finally:
        gdal.SetThreadLocalConfigOption(threaded, before)


@contextmanager
def _for_writing(path: Path) -> Iterator[Any]:
    with opened(path, _UPDATE) as dataset:
        try:
            query(dataset, "BEGIN EXCLUSIVE")
        except RuntimeError as error:
            if "locked" not in str(error):
                raise
            raise RuntimeError("it is locked, by an edit in QGIS or by another program") from None
        query(dataset, "END")
        yield dataset


def _create_like(model: Any, dataset: Any, table: str) -> Any:
    options = {"FID": model.GetFIDColumn(), "GEOMETRY_NAME": model.GetGeometryColumn()}
    if dataset.GetDriver().ShortName == "SQLite":
        options["LAUNDER"] = "NO"
    listed = [f"{key}={value}" for key, value in options.items() if value]
    with raising():
        made = dataset.CreateLayer(table, model.GetSpatialRef(), model.GetGeomType(), listed)
        require(made is not None)
        shape = model.GetLayerDefn()
        for index in range(shape.GetFieldCount()):
            require(made.CreateField(shape.GetFieldDefn(index)) == 0)
    return made

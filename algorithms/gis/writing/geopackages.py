"""Put tables into a GeoPackage or SQLite file in one transaction, and leave the rest of it alone.

All goes through GDAL's own connection, which gets on with those that QGIS has open.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Callable

from osgeo import gdal, ogr

from ..gdal_calls import UPDATE, configured, index_of, layers_of, opened, query, raising, require
from .datasets import KEPT_BY_QGIS
from .destinations import Destination
from .table_copying import AUTOMATIC_IDS, copy_as_stored, copy_features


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
    with opened(path, gdal.OF_VECTOR) as source, opened(clone, UPDATE) as dataset:
        name = _create_like(source.GetLayer(index_of(source, table)), dataset, table).GetName()
        _sync(dataset.GetLayerByName(name))
        numbering = "INSERT INTO sqlite_sequence SELECT table_name, {} FROM gpkg_contents"
        query(dataset, numbering.format(AUTOMATIC_IDS))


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
            _sync(target)
            is_alike = {one.GetDriver().ShortName for one in (source, self._dataset)} == {"GPKG"}
            sql = partial(query, self._dataset)
            if append or not (is_alike and copy_as_stored(sql, staged, target.GetName(), check)):
                copy_features(rows, target, check, append=append)
                _sync(target)
        return str(target.GetName())

    def commit(self) -> None:
        with raising():
            require(self._dataset.CommitTransaction() == 0)
        self.is_committed = True


@contextmanager
def transaction(path: Path) -> Iterator[Transaction]:
    """All is undone unless it is committed."""
    # A thread that builds the index would commit, and leave a file of its own.
    with configured(OGR_GPKG_ALLOW_THREADED_RTREE="NO"), _for_writing(path) as dataset:
        # Changes stay in memory until the commit, so a kill leaves the file as it was.
        query(dataset, "PRAGMA cache_spill=OFF")
        # Some builds would first fill a replaced table with zeros.
        query(dataset, "PRAGMA secure_delete=FAST")
        require(dataset.StartTransaction() == 0)
        begun = Transaction(dataset)
        try:
            yield begun
        finally:
            if not begun.is_committed:
                with suppress(RuntimeError):
                    dataset.RollbackTransaction()


@contextmanager
def _for_writing(path: Path) -> Iterator[Any]:
    with opened(path, UPDATE) as dataset:
        try:
            query(dataset, "BEGIN EXCLUSIVE")
        except RuntimeError as error:
            if "locked" not in str(error):
                raise
            raise RuntimeError("it is locked, by an edit in QGIS or by another program") from None
        query(dataset, "END")
        yield dataset


def _sync(table: Any) -> None:
    """Have GDAL write the table, its index and its counts, which it would leave till later."""
    with raising():
        require(table.SyncToDisk() == 0)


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

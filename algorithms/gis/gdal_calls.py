"""Call GDAL in a way that works whether or not another plugin has turned its exceptions on."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal

#: Without these, reading GML leaves a schema beside it, and SQLite hides tables without geometry.
_OPTIONS = {"GML": ["WRITE_GFS=NO"], "SQLite": ["LIST_ALL_TABLES=YES"]}
UPDATE = gdal.OF_VECTOR | gdal.OF_UPDATE


@contextmanager
def raising() -> Iterator[None]:
    """Keep GDAL's messages off the console, and raise its last failure as a RuntimeError."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        yield
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise RuntimeError(gdal.GetLastErrorMsg())
    finally:
        gdal.PopErrorHandler()


@contextmanager
def configured(**options: str) -> Iterator[None]:
    """Set some of GDAL's options, on this thread only."""
    before = {key: gdal.GetThreadLocalConfigOption(key, None) for key in options}
    try:
        for key, value in options.items():
            gdal.SetThreadLocalConfigOption(key, value)
        yield
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)


def require(is_done: bool) -> None:
    if not is_done:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL gave no reason")


def driver_of(path: Path) -> str:
    """Name a file's format by its content.

    Never read a user's file with `open`: closing it drops the locks that QGIS holds on a database.
    """
    driver = None
    if os.path.isfile(path) and os.path.getsize(path):
        with suppress(RuntimeError), raising():
            driver = gdal.IdentifyDriver(str(path))
    return str(driver.ShortName) if driver else ""


@contextmanager
def opened(path: Path, flags: int = gdal.OF_VECTOR | gdal.OF_RASTER) -> Iterator[Any]:
    """Open a dataset, and close it even if a traceback still refers to it."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    dataset = None
    try:
        options = _OPTIONS.get(driver_of(path), [])
        dataset = gdal.OpenEx(str(path), flags | gdal.OF_VERBOSE_ERROR, open_options=options)
        require(dataset is not None)
        yield dataset
    finally:
        if dataset is not None:
            with suppress(RuntimeError):
                getattr(type(dataset), "Close", type(dataset).__swig_destroy__)(dataset)
        gdal.PopErrorHandler()


def layers_of(dataset: Any) -> list[Any]:
    """Leave out the tables that a format keeps for itself."""
    every = range(dataset.GetLayerCount())
    return [dataset.GetLayer(index) for index in every if not dataset.IsLayerPrivate(index)]


def index_of(dataset: Any, table: str) -> int | None:
    """The names of tables ignore case."""
    for index in range(dataset.GetLayerCount()):
        if dataset.GetLayer(index).GetName().lower() == table.lower():
            return None if dataset.IsLayerPrivate(index) else index
    return None


def query(dataset: Any, sql: str) -> list[list[Any]]:
    with raising():
        result = dataset.ExecuteSQL(sql)
    if result is None:
        return []
    try:
        return [[row.GetField(k) for k in range(row.GetFieldCount())] for row in result]
    finally:
        dataset.ReleaseResultSet(result)


def reason(error: BaseException) -> str:
    """Word an error of the system or of GDAL as the end of a sentence."""
    text = getattr(error, "strerror", None) or str(error)
    return " ".join(text.split()).rstrip(".")

"""Which files make up a dataset, which tables it holds, and when two files are one."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from osgeo import gdal

from ..gdal_calls import driver_of, layers_of, opened, query

#: GDAL's names for formats that hold several tables. The first kind has transactions.
DATABASES = ("GPKG", "SQLite")
WORKBOOKS = ("XLSX", "ODS")
KEPT_BY_QGIS = ("layer_styles", "qgis_projects")
_OTHER_CONTAINERS = ("LIBKML", "KML", "GML", "netCDF", "HDF5", "MBTiles")

#: Sidecars whose extension replaces the main file's. Styles and notes are the user's, so not here.
_BESIDE = {
    ".shp": ".shx .dbf .prj .cpg .qpj .qix .sbn .sbx .idm .ind",
    ".dbf": ".cpg .idm .ind",
    ".csv": ".csvt .prj",
    ".gml": ".xsd .gfs",
    ".tab": ".dat .id .map .ind",
    ".mif": ".mid",
    **dict.fromkeys((".bil", ".bip", ".bsq", ".flt"), ".hdr .prj .stx"),
    **dict.fromkeys((".asc", ".bt", ".grd", ".dem", ".xyz", ".tsv", ".dxf", ".dwg"), ".prj"),
    ".sdat": ".sgrd .prj .mgrd",
    ".rst": ".rdc .ref",
    ".mrf": ".idx .ppg .til",
}
_WITH_WORLD_FILES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".bil", ".img")
#: Sidecars whose extension follows the main file's.
_AFTER = (".aux.xml", ".ovr", ".msk", ".ovr.aux.xml", ".msk.ovr", "-wal", "-shm", "-journal")


def real(path: Path | str) -> Path:
    return Path(os.path.realpath(path))


def is_same(one: Path, other: Path) -> bool:
    """See through links, relative paths and disks that ignore case, also for files yet to come."""
    one, other = real(one), real(other)
    with suppress(OSError):
        return one.samefile(other)
    if one == other or os.path.exists(one) or os.path.exists(other):
        return one == other
    # Nothing tells yet whether this disk ignores case.
    return one.name.casefold() == other.name.casefold() and is_same(one.parent, other.parent)


def is_sidecar(name: str, main: str) -> bool:
    """Say whether a file of this name would belong to the dataset `main` in the same folder."""
    stem, extension = os.path.splitext(main)
    extension = extension.lower()
    beside = _BESIDE.get(extension, "").split()
    if extension in _WITH_WORLD_FILES:
        beside += [".wld", f"{extension}w", f".{extension[1]}{extension[-1]}w"]
    after = (*_AFTER, ".tif") if extension == ".vrt" else _AFTER
    return (name.startswith(stem) and name[len(stem) :].lower() in beside) or (
        name.startswith(main) and name[len(main) :].lower() in after
    )


def namesakes(path: Path) -> list[Path]:
    """Return the files beside this one that could share a dataset with it."""
    start = re.split(r"(?<=.)[.]", path.name)[0].casefold()
    with suppress(OSError):
        names = sorted(
            name for name in os.listdir(path.parent) if name.casefold().startswith(start)
        )
        return [path.parent / name for name in names]
    return []


def spelled(path: Path) -> Path:
    """Return the name that the disk uses for a file, where it ignores case."""
    alike = [one for one in namesakes(path) if one.name.casefold() == path.name.casefold()]
    return path if path in alike or not os.path.exists(path) else next(iter(alike), path)


def sidecars(path: Path) -> list[Path]:
    """Return those that exist, also those that another dataset shares."""
    main, around = spelled(path), namesakes(path)
    return [one for one in around if _belongs(one, main, around)]


def owners(path: Path) -> list[Path]:
    """Return the datasets of which this file is, or would be, a sidecar."""
    file, around = spelled(path), namesakes(path)
    return [one for one in around if _belongs(file, one, around)]


def _belongs(file: Path, main: Path, around: list[Path]) -> bool:
    # These may have been given a .prj, but beside a shapefile it is the shapefile's.
    may_borrow = file.suffix.lower() == ".prj" and main.suffix.lower() in (".csv", ".tsv", ".dxf")
    if may_borrow and any((one.stem, one.suffix.lower()) == (main.stem, ".shp") for one in around):
        return False
    return is_sidecar(file.name, main.name)


def files_read(path: Path) -> list[Path]:
    """Return every file that reading a dataset may touch."""
    found, waiting = [], [path]
    while waiting:
        if (file := on_disk(str(waiting.pop()))) in found:
            continue
        found.append(file)
        for main in (file, real(file), *owners(file)):
            found += [one for one in (main, *sidecars(main)) if one not in found]
        if _may_name_others(file):
            with suppress(RuntimeError), opened(file) as dataset:
                waiting += map(Path, dataset.GetFileList() or ())
    return found


def _may_name_others(file: Path) -> bool:
    """Other formats are not opened, since for some that means reading all of the file."""
    driver = driver_of(file)
    if driver in ("", "XYZ", *DATABASES):
        return os.path.isdir(file)
    return driver == "OGR_VRT" or bool(gdal.GetDriverByName(driver).GetMetadataItem("DCAP_RASTER"))


def on_disk(source: str) -> Path:
    """Return the file behind a name such as /vsizip/maps.zip/a.shp or NETCDF:"a.nc":depth."""
    if os.path.lexists(source):
        return Path(source)
    if match := re.fullmatch(r'[A-Za-z0-9_]{2,}:"?(.+?)"?:[^:/\\]*', source):
        return on_disk(match[1])
    inner = re.sub(r"^([/\\]vsi(zip|gzip|tar|7z|rar)[/\\]?\{?)+", "", source)
    if inner == source:
        return Path(source)
    inner = inner.replace("}", "")
    for path in (Path(inner), Path(os.sep, inner)):
        for part in (path, *path.parents):
            if os.path.isfile(part):
                return part
    return Path(source)


def contents(path: Path) -> list[str]:
    """Name the tables, rasters and projects in a file of a format that can hold several."""
    driver = driver_of(path)
    if driver not in (*DATABASES, *WORKBOOKS, *_OTHER_CONTAINERS):
        return []
    try:
        return _contents(path, driver, gdal.OF_READONLY)
    except RuntimeError:
        if driver not in DATABASES:
            raise
        return _contents(path, driver, gdal.OF_UPDATE)  # the only way to open an empty one


def _contents(path: Path, driver: str, access: int) -> list[str]:
    with opened(path, gdal.OF_VECTOR | gdal.OF_RASTER | access) as dataset:
        names = [layer.GetName() for layer in layers_of(dataset)]
        if driver == "GPKG":
            others = "SELECT table_name FROM gpkg_contents UNION SELECT name FROM sqlite_master "
            names += [row[0] for row in query(dataset, f"{others}WHERE name = 'qgis_projects'")]
        else:
            names += [name.rpartition(":")[2] for name, _ in dataset.GetSubDatasets()]
    return list(dict.fromkeys(names))

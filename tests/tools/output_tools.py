"""A quick algorithm with every kind of output, a user's folder, and ways to compare it."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterMultipleLayers,
    QgsProject,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis_tools import Log, layer

from fracpattern.algorithms.framework import parameters as define
from fracpattern.algorithms.framework.algorithm import Algorithm
from fracpattern.algorithms.gis.geometries import Geometries
from fracpattern.core.geometry.lines import Lines
from fracpattern.core.tables import Column

CRS = "EPSG:3067"
#: The values of the field `k` in the user's layers, and in those that the algorithm writes.
OLD, NEW = [1, 2], [10, 11, 12]
PAGE = "<p>new</p>"
PIXELS = np.arange(6.0).reshape(2, 3)


class Writer(Algorithm):
    """Writes each output that it is given. A name starts with its kind, as in LINES or LINES2."""

    ID, TITLE, GROUP, TAGS = "writer", "Writer", "Tests", "test"

    def __init__(self, names, before, after, rows):
        super().__init__()
        self._given = names, before, after, rows

    def createInstance(self):
        return Writer(*self._given)

    def definitions(self):
        yield define.layer("INPUT", "Traces", "", define.TABLE, optional=True)
        yield define.raster("DENSITY", "Density", "")
        yield define.extent("EXTENT", "Extent", "")
        yield QgsProcessingParameterMultipleLayers("LAYERS", "Layers", optional=True)
        for name in self._given[0]:
            if name.startswith(("LINES", "TABLE")):
                yield define.sink(name, name, "")
            elif name.startswith("RASTER"):
                yield define.raster_output(name, name, "")
            elif name.startswith("PAGE"):
                yield define.file_output(name, name, "", "HTML files (*.html)")
            elif name == "FILE":
                yield define.file(name, "File", "", "")

    def compute(self, run):
        names, before, after, rows = self._given
        before()
        crs, columns = QgsCoordinateReferenceSystem(CRS), [Column("k", "Key", 10 + np.arange(rows))]
        lines = Lines.from_arrays([[(k, 0), (k, 1)] for k in range(rows)])
        for name in names:
            if name.startswith(("LINES", "TABLE")):
                shapes = Geometries.lines_as_given(lines, crs) if name[0] == "L" else None
                run.outputs.layer(name, columns, shapes, progress=run.progress(0, 0.9))
            elif name.startswith("RASTER"):
                run.outputs.raster(name, {"p21": PIXELS}, np.array([10.0, 20.0]), [1, 1], crs)
            elif name.startswith("PAGE"):
                run.outputs.text(name, PAGE)
        after()


def write(log=None, context=None, before=int, after=int, rows=3, **parameters):
    algorithm = Writer(list(parameters), before, after, rows).create()
    context = context or QgsProcessingContext()
    return algorithm.run(parameters, context, log or Log(), {}, False)[0]


def appended(destination):
    mapping = QgsRemappingSinkDefinition()
    mapping.setFieldMap({"k": QgsProperty.fromExpression("k")})
    mapping.setSourceCrs(QgsCoordinateReferenceSystem(CRS))
    value = QgsProcessingOutputLayerDefinition(str(destination))
    value.setRemappingDefinition(mapping)
    return value


def save(path, table="", kind="LineString", driver=None):
    """Save the user's layer, as a file or as one more table in it."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver or QgsVectorFileWriter.driverForExtension(path.suffix[1:])
    options.layerName, options.fileEncoding = table, "UTF-8"
    if path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.CreateOrOverwriteLayer
    shapes = [[(2, 5), (8, 5)], [(5, 2), (5, 8)]] if kind != "None" else [None] * 2
    transforms = QgsProject.instance().transformContext()
    source = layer(kind, shapes, CRS, k=OLD)
    assert not QgsVectorFileWriter.writeAsVectorFormatV3(source, str(path), transforms, options)[0]
    return str(path)


def save_raster(path, driver="GTiff", options=()):
    made = gdal.GetDriverByName("MEM").Create("", 2, 2, 1, gdal.GDT_Byte)
    made.SetGeoTransform([0, 1, 0, 2, 0, -1])
    made.SetProjection(QgsCoordinateReferenceSystem(CRS).toWkt())
    made.GetRasterBand(1).Fill(7)
    assert gdal.GetDriverByName(driver).CreateCopy(str(path), made, options=list(options))
    return str(path)


def fill(folder):
    """Make a geologist's folder: a project with field data, and the results of an earlier run."""
    project = folder / "project.gpkg"
    for table in ("traces", "earlier"):
        save(project, table)
    save_raster(project, "GPKG", ["APPEND_SUBDATASET=YES", "RASTER_TABLE=photo"])
    with closing(sqlite3.connect(project)) as database, database:
        database.execute("CREATE TABLE qgis_projects(name TEXT PRIMARY KEY, content BLOB)")
        database.execute("INSERT INTO qgis_projects VALUES ('map', 'abc')")
    for name in ("old.shp", "old.gpkg", "old.geojson", "old.csv", "site.shp", "site.v2.gpkg"):
        save(folder / name)
    save(folder / "old.sqlite", "traces")
    for sheet in ("notes", "earlier"):
        save(folder / "book.xlsx", sheet, "None")
    save_raster(folder / "old.tif")
    for name in ("old.html", "old.txt", "old.qml", "old.tif.ovr", "old.tfw", "old.sbn", "old.qpj"):
        (folder / name).write_text("old")
    (folder / "link.geojson").symlink_to("old.geojson")


def copy_of(original, folder):
    return Path(shutil.copytree(original, folder / "o'brien data", symlinks=True))


def snapshot(folder):
    """Return every byte and permission in a folder, hidden files and empty folders included."""
    return {
        str(path.relative_to(folder)): (
            path.lstat().st_mode,
            path.readlink() if path.is_symlink() else path.is_file() and path.read_bytes(),
        )
        for path in folder.rglob("*")
    }


def changed(before, folder):
    after = snapshot(folder)
    return {name for name in {*before, *after} if before.get(name) != after.get(name)}


def tables(path):
    """Return the rows of each of the user's tables, read without GDAL."""
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        own = ("gpkg_", "rtree_", "sqlite_", "geometry_columns", "spatial_ref_sys")
        return {
            name: database.execute(f'SELECT * FROM "{name}"').fetchall()
            for (name,) in names
            if not name.startswith(own)
        }


def keys(source, provider="ogr"):
    opened = QgsVectorLayer(str(source), "", provider)
    assert opened.isValid(), source
    return [int(feature["k"]) for feature in opened.getFeatures()]


def uri(path, table):
    escaped = str(path).replace("'", "\\'")
    return f"ogr:dbname='{escaped}' table=\"{table}\" (geom)"

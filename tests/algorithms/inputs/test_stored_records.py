"""A GeoPackage that is read with SQL gives what QGIS shows, feature by feature."""

import os

import numpy as np
import pytest
from osgeo import gdal, ogr
from qgis.core import (
    QgsField,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis_tools import run

from fracpattern.algorithms.gis import stored_records
from fracpattern.algorithms.gis.attributes import INTEGER, plain
from fracpattern.algorithms.gis.layers import Layer
from fracpattern.algorithms.gis.stored_records import fetch_stored
from fracpattern.core.base.progress import silent

#: More plain lines than are compared with QGIS's, so that what follows them is not.
PLAIN = [f"LINESTRING({k} 0,{k} 1)" for k in range(30)]
ODD = [
    None,
    "LINESTRING EMPTY",
    "LINESTRING(7 7)",
    "LINESTRING Z(0 0 5,1 1 6,2 0 7)",
    "LINESTRING M(0 1 5,1 2 6)",
    "LINESTRING ZM(0 2 5 8,1 3 6 9)",
    "MULTILINESTRING Z((0 3 1,1 4 1))",
    "MULTILINESTRING((0 4,1 5),EMPTY,(3 4,4 5,5 4))",
    "MULTILINESTRING EMPTY",
    "CIRCULARSTRING(0 0,1 1,2 0)",
    "MULTICURVE(COMPOUNDCURVE((0 5,1 5),CIRCULARSTRING(1 5,2 6,3 5)))",
    "GEOMETRYCOLLECTION(POINT(1 1),MULTILINESTRING((8 8,9 9)))",
    "POINT(1 2)",
]
COLUMNS = {
    "small": "MEDIUMINT",
    "big": "INTEGER",
    "size": "REAL",
    "n'\"ote": "TEXT",
    "is": "BOOLEAN",
}
VALUES = "NULLIF(fid, 33), fid << 40, NULLIF(fid, 34) / 7.0, NULLIF('ä' || fid, 'ä35'), fid % 2"


def geopackage(path, *changes, shapes=PLAIN + ODD):
    dataset = gdal.GetDriverByName("GPKG").Create(str(path), 0, 0, 0, gdal.GDT_Unknown)
    table = dataset.CreateLayer("t", None, ogr.wkbLineString)
    for wkt in shapes:
        feature = ogr.Feature(table.GetLayerDefn())
        feature.SetGeometry(wkt and ogr.CreateGeometryFromWkt(wkt))
        table.CreateFeature(feature)
    names = ['"' + name.replace('"', '""') + '"' for name in COLUMNS]
    for name, kind in zip(names, COLUMNS.values()):
        dataset.ExecuteSQL(f"ALTER TABLE t ADD COLUMN {name} {kind}")
    filling = f"UPDATE t SET ({', '.join(names)}) = ({VALUES})"
    for statement in (filling, "DELETE FROM t WHERE fid = 25", *changes):
        dataset.ExecuteSQL(statement)
    del feature, table, dataset
    return QgsVectorLayer(str(path))


def check_against_qgis(layer):
    source = QgsProcessingFeatureSource(layer, QgsProcessingContext())
    lines, attributes = Layer(source, print, layer, is_whole=True).lines(silent)
    vertices, values = [], []
    for feature in layer.getFeatures():
        shape = feature.geometry()
        shape.convertToStraightSegment()
        for part in [] if shape.isNull() else shape.asGeometryCollection():
            for one in part.asGeometryCollection():
                if one.constGet().dimension() == 1 and not one.isEmpty():
                    vertices.append([[vertex.x(), vertex.y()] for vertex in one.vertices()])
                    values.append([repr(plain(cell)) for cell in feature.attributes()])
    assert [one.tolist() for one in lines.to_arrays()] == vertices
    cells = map(attributes.values_at, range(len(attributes.fields)))
    assert [list(map(repr, row)) for row in zip(*cells)] == values


def test_every_kind_of_shape_and_plain_value(tmp_path):
    layer = geopackage(tmp_path / "a #1 100%?.gpkg")
    assert len(fetch_stored(layer, silent).ids) == len(PLAIN + ODD) - 1
    check_against_qgis(layer)


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE t SET small = 'seven' WHERE fid = 29",
        "UPDATE t SET small = 1.5 WHERE fid = 29",
        "UPDATE t SET small = 1 << 40 WHERE fid = 29",
        "UPDATE t SET size = 'wide' WHERE fid = 29",
        'UPDATE t SET "is" = 2 WHERE fid = 29',
        """UPDATE t SET "n'""ote" = CAST(x'61ff62' AS TEXT) WHERE fid = 29""",
        """UPDATE t SET "n'""ote" = CAST(x'610062' AS TEXT) WHERE fid = 29""",
        "ALTER TABLE t ADD COLUMN day DATE DEFAULT '2020-02-29'",
    ],
)
def test_values_that_gdal_converts_are_left_to_it(change, tmp_path):
    layer = geopackage(tmp_path / "map.gpkg", change)
    assert fetch_stored(layer, silent) is None
    check_against_qgis(layer)


def move_a_line(layer):
    layer.startEditing()
    layer.changeGeometry(29, QgsGeometry.fromWkt("LINESTRING(50 50,60 60)"))


@pytest.mark.parametrize(
    "alter",
    [
        move_a_line,
        lambda layer: layer.setSubsetString("fid <> 29"),
        lambda layer: layer.addExpressionField("fid + 1", QgsField("next", INTEGER)),
    ],
)
def test_an_altered_view_is_read_as_it_is_shown(alter, tmp_path):
    layer = geopackage(tmp_path / "map.gpkg")
    alter(layer)
    check_against_qgis(layer)
    layer.rollBack()


def test_selections_limits_and_filters_hold(tmp_path):
    layer = geopackage(
        tmp_path / "map.gpkg", shapes=[f"LINESTRING({k} 0,{k} 1)" for k in range(60)]
    )
    context, project = QgsProcessingContext(), QgsProject()
    context.setProject(project)
    project.addMapLayer(layer)
    layer.selectByIds(list(range(1, 24)))
    sources = {
        23: QgsProcessingFeatureSourceDefinition(layer.id(), True),
        40: QgsProcessingFeatureSourceDefinition(layer.id(), False, 40),
        59: QgsProcessingFeatureSourceDefinition(layer.id()),
    }
    if hasattr(filtered := QgsProcessingFeatureSourceDefinition(layer.id()), "filterExpression"):
        filtered.filterExpression, sources[49] = "fid <= 50", filtered
    for count, source in sources.items():
        assert run("topology", context=context, INPUT=source)["TRACE_COUNT"] == count


def test_a_file_that_was_replaced_under_its_layer(tmp_path):
    layer = geopackage(tmp_path / "map.gpkg", shapes=PLAIN)
    list(layer.getFeatures())
    geopackage(tmp_path / "new.gpkg", shapes=PLAIN[::-1])
    os.replace(tmp_path / "new.gpkg", tmp_path / "map.gpkg")
    check_against_qgis(layer)


def test_a_second_copy_of_sqlite_never_opens_the_file(tmp_path, monkeypatch):
    layer = geopackage(tmp_path / "map.gpkg")
    monkeypatch.setattr(stored_records, "_shares_sqlite", lambda _: False)
    assert fetch_stored(layer, silent) is None


def test_reading_leaves_no_file_behind(tmp_path):
    layer = geopackage(tmp_path / "map.gpkg")
    before = sorted(os.listdir(tmp_path))
    assert np.diff(fetch_stored(layer, silent).ids).min() == 1
    assert sorted(os.listdir(tmp_path)) == before

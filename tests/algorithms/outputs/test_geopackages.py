"""GeoPackages that are filled with SQL, beside those that QGIS fills, and read by others."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from osgeo import gdal, ogr
from output_tools import save, write
from qgis.core import QgsField, QgsVectorLayer
from qgis.PyQt.QtCore import QDate
from qgis_tools import layer, rows, run

from fracpattern.algorithms.gis.attributes import BOOLEAN
from fracpattern.algorithms.gis.writing import geopackages, rtree, table_copying
from fracpattern.algorithms.gis.writing.features import Features

TABLES = ("TRACES", "BRANCHES", "NODES")
ODD_CRS = "PROJ:+proj=tmerc +lon_0=23.4 +x_0=500000 +ellps=GRS80 +units=m"


def trace_map(crs="EPSG:3067", count=400):
    rng = np.random.default_rng(1)
    starts = rng.uniform(0, 40, (count, 1, 2)) + np.array([500_000, 6_700_000])
    made = layer(
        "LineString",
        starts + rng.normal(0, 2, (count, 3, 2)),
        crs,
        note=(["it's", "", None, 'ä "𝄞"'] * count)[:count],
        rank=([1, None, -7] * count)[:count],
        rowid=[2] * count,
        width=([0.1 + 0.2, None, 1e-300] * count)[:count],
    )
    made.addExpressionField("rank > 0", QgsField("open", BOOLEAN))
    return made


def without_crs(blob):
    """QGIS writes an empty shape for none."""
    return blob[:4] + blob[8:] if blob and not blob[3] & 16 else None


def stored(path, table):
    """Return all that a GeoPackage says of a table, after SQLite's own checks."""
    with closing(sqlite3.connect(path)) as database:

        def ask(sql, *values):
            return database.execute(sql, values).fetchall()

        def about(columns, catalogue):
            return ask(f"SELECT {columns} FROM {catalogue} WHERE table_name = ?", table)

        assert ask("PRAGMA integrity_check") == [("ok",)]
        assert not ask("PRAGMA foreign_key_check")
        assert ask("SELECT rtreecheck(?)", f"rtree_{table}_geom") == [("ok",)]
        ((srs,),) = about("srs_id", "gpkg_geometry_columns")
        found = ask(f'SELECT * FROM "{table}"')
        assert all(row[1][4:8] == srs.to_bytes(4, "little", signed=True) for row in found if row[1])
        return {
            "rows": [(row[0], without_crs(row[1]), *row[2:]) for row in found],
            "columns": ask(f'PRAGMA table_info("{table}")'),
            "extent": np.round(about("min_x, max_x, min_y, max_y", "gpkg_contents"), 6).tolist(),
            "count": about("feature_count", "gpkg_ogr_contents"),
            "sequence": ask("SELECT seq FROM sqlite_sequence WHERE name = ?", table),
            "indexed": ask(f'SELECT id FROM "rtree_{table}_geom" ORDER BY id'),
            "extensions": about("extension_name", "gpkg_extensions"),
            "schema": sorted(ask("SELECT name, sql FROM sqlite_master WHERE tbl_name = ?", table)),
        }


def check_filters(path, table):
    dataset = ogr.Open(str(path))
    source = dataset.GetLayerByName(table)
    shapes = {one.GetFID(): one.geometry().Clone() for one in source if one.geometry()}
    west, east, south, north = source.GetExtent()
    for x, y in np.random.default_rng(2).uniform((west, south), (east, north), (5, 2)).tolist():
        box = ogr.CreateGeometryFromWkt(f"POINT({x} {y})").Buffer((east - west) / 5, 1)
        source.SetSpatialFilter(box)
        expected = {fid for fid, shape in shapes.items() if shape.Intersects(box)}
        assert {one.GetFID() for one in source} == expected


def through_qgis(monkeypatch):
    monkeypatch.setattr(Features, "need_no_conversion", lambda _: False)
    monkeypatch.setattr(geopackages, "copy_as_stored", lambda *_: False)


def without_row_copies(monkeypatch):
    monkeypatch.setattr(Features, "batches", lambda *_: None)
    monkeypatch.delattr(geopackages, "copy_features")


@pytest.mark.parametrize("crs", ["EPSG:3067", ODD_CRS, ""])
@pytest.mark.parametrize("place", ["three files", "a new file", "a file that exists"])
def test_tables_are_those_that_qgis_writes(crs, place, tmp_path, monkeypatch):
    traces, found = trace_map(crs), []
    for way in (without_row_copies, through_qgis):
        folder = tmp_path / way.__name__
        folder.mkdir()
        files = {n: folder / f"{n if place == 'three files' else 'all'}.gpkg" for n in TABLES}
        if place == "a file that exists":
            # It takes the first number for a CRS without a name, and a table is replaced.
            other = trace_map(ODD_CRS.replace("23.4", "23.5"), 20)
            run("topology", INPUT=other, NODES=f"{files['NODES']}|layername=NODES")
        with monkeypatch.context() as patch:
            way(patch)
            results = run(
                "topology", INPUT=traces, **{n: f"{files[n]}|layername={n}" for n in TABLES}
            )
        opened = [QgsVectorLayer(results[name]) for name in TABLES]
        found.append(
            [stored(files[name], name) for name in TABLES]
            + [(one.crs().toWkt(), one.attributeAliases(), rows(one)) for one in opened]
        )
        check_filters(files["BRANCHES"], "BRANCHES")
    assert found[0] == found[1]
    assert found[0][0]["count"] == [(400,)]


@pytest.mark.parametrize("algorithm", ["intensitymap", "outline", "checktraces"])
def test_polygons_and_missing_shapes(algorithm, tmp_path, monkeypatch):
    traces = trace_map(count=60)
    traces.dataProvider().addFeatures(layer("LineString", [None]).getFeatures())
    run(algorithm, INPUT=traces, OUTPUT=f"{tmp_path}/ours.gpkg|layername=t")
    through_qgis(monkeypatch)
    run(algorithm, INPUT=traces, OUTPUT=f"{tmp_path}/qgis.gpkg|layername=t")
    assert stored(tmp_path / "ours.gpkg", "t") == stored(tmp_path / "qgis.gpkg", "t")


def test_dates_are_left_to_qgis(tmp_path):
    traces = QgsVectorLayer("LineString?crs=EPSG:3067&field=day:date", "dated", "memory")
    features = list(trace_map(count=5).getFeatures())
    for feature in features:
        feature.setAttributes([QDate(2020, 2, 29)])
    traces.dataProvider().addFeatures(features)
    result = run("topology", INPUT=traces, TRACES=f"{tmp_path}/dated.gpkg")["TRACES"]
    assert [row["day"] for row in rows(result)] == [QDate(2020, 2, 29)] * 5


@pytest.mark.parametrize("count", [1, 51, 52, 2602, 20_001])
def test_a_table_can_be_searched_and_edited(count, tmp_path, monkeypatch):
    """These counts fill one node, and need one more level or block."""
    monkeypatch.setattr(table_copying, "_BATCH", 2601)
    path = save(tmp_path / "project.gpkg", "field")
    write(LINES=f"{path}|layername=t", rows=count)
    dataset = gdal.OpenEx(path, gdal.OF_UPDATE)
    dataset.ExecuteSQL("DELETE FROM t WHERE fid % 3 = 2 AND fid < 3000")
    table = dataset.GetLayerByName("t")
    added = ogr.Feature(table.GetLayerDefn())
    added.SetGeometry(ogr.CreateGeometryFromWkt("LINESTRING(-5 0, -4 1)"))
    table.CreateFeature(added)
    table.SetSpatialFilterRect(-9, 0, 3.5, 1)
    assert {one.GetFID() for one in table} == {1, count + 1} | ({3, 4} if count > 1 else set())
    del table, dataset
    found = stored(path, "t")
    assert found["indexed"] == [row[:1] for row in found["rows"]]
    assert found["count"] == [(len(found["rows"]),)]


@pytest.mark.parametrize(
    "change",
    [
        "PRAGMA page_size = 1024; VACUUM",
        "DROP TABLE gpkg_ogr_contents; DROP TRIGGER trigger_insert_feature_count_field;"
        "DROP TRIGGER trigger_delete_feature_count_field",
        "PRAGMA journal_mode = WAL",
    ],
)
def test_geopackages_from_other_programs(change, tmp_path):
    path = save(tmp_path / "project.gpkg", "field")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(change)
    result = write(LINES=f"{path}|layername=t", rows=300)["LINES"]
    assert QgsVectorLayer(result).featureCount() == 300
    check_filters(path, "t")
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT rtreecheck('rtree_t_geom')").fetchall() == [("ok",)]


def test_more_tables_than_sqlite_can_attach(tmp_path):
    path = tmp_path / "many.gpkg"
    write(**{f"LINES{k}": f"{path}|layername=t{k}" for k in range(13)})
    assert [stored(path, f"t{k}")["count"] for k in range(13)] == [[(3,)]] * 13


def test_boxes_are_rounded_outwards_by_the_least_step():
    boxes = np.random.default_rng(3).normal(0, 1e6, (500, 4))
    outer = rtree.outer_boxes(boxes)
    inner = np.nextafter(outer, np.array([np.inf, -np.inf] * 2, np.float32))
    assert ((outer - boxes) * (-1, 1, -1, 1) >= 0).all()
    assert ((inner - boxes) * (-1, 1, -1, 1) < 0).all()

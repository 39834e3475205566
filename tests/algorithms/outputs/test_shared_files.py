"""Outputs that go into a file which holds other tables, or which something else has open."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from osgeo import gdal
from output_tools import (
    NEW,
    OLD,
    appended,
    changed,
    keys,
    snapshot,
    tables,
    uri,
    write,
)
from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingException,
    QgsProperty,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis_tools import layer, rows, run


@pytest.fixture(params=[gdal.UseExceptions, gdal.DontUseExceptions])
def either_way(request):
    was_on = gdal.GetUseExceptions()
    request.param()
    yield
    (gdal.UseExceptions if was_on else gdal.DontUseExceptions)()


@pytest.mark.parametrize("file", ["project.gpkg", "new.gpkg", "old.sqlite", "new.sqlite"])
def test_several_outputs_go_into_one_file(file, folder, either_way):
    names = {"LINES": "a-1", "TABLE": "it's", "LINES2": "Жила"}
    for _ in range(2):
        results = write(**{name: f"{file}|layername={table}" for name, table in names.items()})
        assert [keys(result) for result in results.values()] == [NEW] * 3
        assert set(tables(file)) >= set(names.values())
    found = QgsVectorLayer(results["LINES2"])
    near = QgsFeatureRequest(QgsRectangle(0.5, 0, 1.5, 1))
    assert [feature["k"] for feature in found.getFeatures(near)] == [11]
    assert (found.featureCount(), found.extent()) == (3, QgsRectangle(0, 0, 2, 1))
    # QGIS 3.22 itself writes no CRS to a plain SQLite file.
    assert found.crs().authid() == "EPSG:3067" or file.endswith(".sqlite")


@pytest.mark.parametrize("crs", ["", "EPSG:4326", "PROJ:+proj=tmerc +lon_0=23.5 +ellps=GRS80"])
def test_a_table_is_the_same_in_an_old_file_as_in_a_new_one(crs, folder):
    traces = layer(
        "LineString", [[(0, 0), (1, 1)], [(0, 1), (1, 0)]], crs, fid=[7, 7], a=["é", None]
    )
    old, new = (
        QgsVectorLayer(run("topology", INPUT=traces, TRACES=f"{file}|layername=t")["TRACES"])
        for file in ("project.gpkg", "new.gpkg")
    )
    assert rows(old) == rows(new) and old.crs() == new.crs() and old.wkbType() == new.wkbType()
    assert list(old.fields()) == list(new.fields())


@pytest.mark.parametrize("file", ["book.xlsx", "new.xlsx", "new.ods"])
def test_sheets_go_into_a_workbook_beside_the_others(file, folder):
    for _ in range(2):
        results = write(TABLE=f"{file}|layername=earlier", TABLE2=uri(file, "more"))
        assert [keys(result) for result in results.values()] == [NEW, NEW]
    write(TABLE=uri(file, "earlier"), TABLE2=appended(uri(file, "more")))
    assert keys(f"{file}|layername=more") == NEW + NEW
    assert keys("book.xlsx|layername=notes") == OLD


def test_an_append_keeps_mapped_ids_and_is_undone_if_one_is_taken(folder):
    target = appended("project.gpkg|layername=traces")
    mapping = target.remappingDefinition()
    mapping.addMappedField("fid", QgsProperty.fromField("k"))
    target.setRemappingDefinition(mapping)
    write(LINES=target)
    assert [row[0] for row in tables("project.gpkg")["traces"]] == OLD + NEW
    before = snapshot(folder)
    with pytest.raises(QgsProcessingException, match="UNIQUE"):
        write(LINES=target, PAGE="old.html")
    assert changed(before, folder) == set()


def test_a_geopackage_that_is_being_edited_here(folder):
    edited, shown = (QgsVectorLayer(f"project.gpkg|layername={t}") for t in ("traces", "earlier"))
    assert edited.startEditing()
    feature = QgsFeature(edited.fields())
    feature["k"] = 3
    edited.addFeature(feature)
    assert (folder / "project.gpkg-wal").exists()
    write(INPUT=edited, LINES="project.gpkg|layername=earlier", TABLE="project.gpkg|layername=new")
    assert edited.commitChanges()
    shown.reload()
    assert [feature["k"] for feature in shown.getFeatures()] == NEW
    del edited, shown
    found = [keys(f"project.gpkg|layername={table}") for table in ("traces", "earlier", "new")]
    assert found == [[*OLD, 3], NEW, NEW]


@contextmanager
def another_program(first, last=""):
    script = (
        "import sqlite3, sys; file = sqlite3.connect('project.gpkg', isolation_level=None);"
        "file.executescript(sys.argv[1]); print(flush=True); sys.stdin.read();"
        "file.executescript(sys.argv[2]); file.close()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, first, last], **pipes) as other:
        other.stdout.readline()
        yield
    assert other.returncode == 0


def test_a_geopackage_that_another_program_has_open(folder):
    add = "INSERT INTO qgis_projects VALUES ('{}', '');"
    with another_program(f"PRAGMA journal_mode=WAL; {add.format('a')}", add.format("b")):
        write(LINES="project.gpkg|layername=new")
    held = tables("project.gpkg")
    assert [row[0] for row in held["qgis_projects"]] == ["map", "a", "b"] and len(held["new"]) == 3


def test_a_lock_is_named_as_the_cause(folder, either_way):
    lock = "BEGIN IMMEDIATE" if gdal.GetUseExceptions() else "BEGIN; SELECT * FROM traces"
    before = snapshot(folder)
    with another_program(lock), pytest.raises(QgsProcessingException, match="locked"):
        write(PAGE="old.html", LINES="project.gpkg|layername=new")
    assert changed(before, folder) == set()

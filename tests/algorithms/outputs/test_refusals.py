"""An output never lands on an input, on another output, or on data that it does not replace."""

import os
import zipfile

import pytest
from osgeo import gdal
from output_tools import NEW, OLD, appended, changed, keys, save, snapshot, tables, uri, write
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis.PyQt.QtCore import QUrl
from qgis_tools import run

from fracpattern.algorithms.gis.writing.inputs import claim_of_source


def assert_refused(folder, cause, *, early=True, **parameters):
    before, started = snapshot(folder), []
    with pytest.raises(QgsProcessingException, match=cause) as raised:
        write(before=lambda: started.append(True), **parameters)
    assert "\n" not in str(raised.value).strip()
    assert not (early and started)
    del raised  # its traceback holds the inputs open
    assert changed(before, folder) == set()


@pytest.mark.parametrize(
    ("source", "kind", "output"),
    [
        ("site.v2.gpkg", "LINES", "site.v2"),
        ("site.v2.gpkg", "LINES", "site.v2.gpkg|layername=SITE"),
        ("site.shp", "LINES", "site.SHP"),
        ("site.shp", "LINES", "../o'brien data/site.shp"),
        ("site.shp", "LINES", "missing/../site.shp"),
        ("site.shp", "LINES", "ogr:dbname='site.shp' table=\"other\""),
        ("site.shp", "LINES", "site.shp|layername=other"),
        ("site.shp", "TABLE", "site.dbf"),
        ("site.dbf", "LINES", "site.shp"),
        (".|layername=site", "LINES", "site.shp"),
        *[("site.shp", "PAGE", f"site.{end}") for end in ("shp", "shx", "dbf", "prj")],
        ("site.shp", "RASTER", "site.shx"),
        ("old.csv", "TABLE", "old.csv"),
        ("old.geojson", "LINES", "link.geojson"),
        ("link.geojson", "PAGE", "old.geojson"),
        ("project.gpkg", "LINES", "project.gpkg|layername=traces"),
        ("project.gpkg|layerid=1", "LINES", "project.gpkg|layername=earlier"),
        ("project.gpkg|layername=traces", "LINES", "ogr:dbname=project.gpkg table=Traces"),
        ("project.gpkg|layername=traces", "LINES", "ogr:dbname='{}/project.gpkg' table=traces"),
        ("project.gpkg|layername=traces", "LINES", appended("project.gpkg|layername=traces")),
        ("project.gpkg|layername=traces", "RASTER", "project.gpkg"),
        ("project.gpkg|subset=SELECT * FROM earlier", "LINES", uri("project.gpkg", "earlier")),
        ("old.sqlite", "LINES", "spatialite:dbname='old.sqlite' table=\"traces\" (geom)"),
        ("book.xlsx|layername=notes", "TABLE", "book.xlsx|layername=new"),
    ],
)
def test_no_spelling_reaches_the_input(source, kind, output, folder):
    output = output.format(folder) if isinstance(output, str) else output
    assert_refused(folder, "overwrite the input 'Traces'", INPUT=source, **{kind: output})


def test_no_kind_of_input_is_overwritten(folder):
    gdal.Translate("inner.vrt", "old.tif", format="VRT")
    gdal.BuildVRT("outer.vrt", ["inner.vrt"])
    (folder / "lines.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="site"><SrcDataSource relativeToVRT="1">site.shp'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    with zipfile.ZipFile("maps.zip", "w") as archive:
        archive.write("old.geojson")
    os.link("old.csv", "hard.csv")
    address = QUrl.fromLocalFile(str(folder / "old.csv")).toString()
    text = QgsVectorLayer(f"{address}?geomType=none", "text", "delimitedtext")
    project, context = QgsProject(), QgsProcessingContext()
    context.setProject(project)
    site, joined = (
        project.addMapLayer(QgsVectorLayer(one, "map")) for one in ("site.shp", "old.shp")
    )
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(joined)
    join.setJoinFieldName("k")
    join.setTargetFieldName("k")
    site.addJoin(join)
    selected = QgsProcessingFeatureSourceDefinition(site.id(), True)
    for parameters in (
        {"DENSITY": f"{folder}/old.tif", "RASTER": "old.tif"},
        {"DENSITY": f"{folder}/outer.vrt", "RASTER": "old.tif"},
        {"DENSITY": f"GPKG:{folder}/project.gpkg:photo", "LINES": "project.gpkg"},
        {"INPUT": "lines.vrt", "TABLE": "site.dbf"},
        {"INPUT": f"/vsizip/{folder}/maps.zip/old.geojson", "PAGE": "maps.zip"},
        {"INPUT": "/vsizip/maps.zip/old.geojson", "LINES": "/vsizip/maps.zip/new.geojson"},
        {"INPUT": "old.csv", "TABLE": "hard.csv"},
        {"INPUT": text, "TABLE": "old.csv"},
        {"INPUT": selected, "LINES": "site.shp"},
        {"INPUT": site.id(), "LINES": "old.shp"},
        {"INPUT": QgsVectorLayer("?layer=ogr:site.shp:a", "", "virtual"), "LINES": "site.shp"},
        {"LAYERS": ["old.geojson", site], "LINES": "site.shp"},
        {"EXTENT": "site.shp", "LINES": "site.shp"},
        {"FILE": "old.txt", "PAGE": "old.txt"},
    ):
        assert_refused(folder, "overwrite the input", context=context, **parameters)


def test_the_table_behind_a_view_is_an_input(folder):
    package = gdal.OpenEx("project.gpkg", gdal.OF_VECTOR | gdal.OF_UPDATE)
    package.ExecuteSQL("CREATE VIEW seen AS SELECT fid, k FROM traces")
    package.ExecuteSQL(
        "INSERT INTO gpkg_contents(table_name, data_type) VALUES('seen','attributes')"
    )
    del package
    source = "project.gpkg|layername=seen"
    assert_refused(folder, "the input", INPUT=source, LINES="project.gpkg|layername=traces")
    assert_refused(folder, "not a table of features", LINES=source)


def test_tables_on_a_server_are_told_by_connection_and_name():
    def claim(text):
        return claim_of_source("", "postgres", text)

    one = claim(
        "dbname='rock' host=localhost port=5432 user='a' table=\"public\".\"joints\" (geom)"
    )
    assert one == claim("dbname='rock' host=127.0.0.1 key='id' table=\"joints\"")
    assert one != claim('dbname=\'rock\' table="public"."veins"')
    assert one != claim('dbname=\'rock\' table="old"."joints"')
    assert one != claim("dbname='soil' table=\"joints\"")


@pytest.mark.parametrize("source", ["project.gpkg", "project.gpkg|layername=traces"])
@pytest.mark.parametrize(
    "output",
    [
        "project.gpkg|layername=new",
        "project|layername=new",
        uri("project.gpkg", "new"),
        "ogr:dbname=project.gpkg table=new",
        "ogr:project.gpkg|layername=new",
    ],
)
def test_a_new_table_may_go_beside_the_input(source, output, folder):
    held = tables("project.gpkg")
    results = run("topology", INPUT=source, TRACES=output, NODES=uri("project.gpkg", "nodes"))
    assert results["TRACES"] == "project.gpkg|layername=new" and keys(results["TRACES"]) == OLD
    now = tables("project.gpkg")
    assert (len(now.pop("new")), len(now.pop("nodes"))) == (2, 5) and now == held


def test_a_plain_path_onto_the_inputs_geopackage_says_how_to_name_a_table(folder):
    source = "project.gpkg|layername=traces"
    assert_refused(folder, r"project.gpkg\|layername=result", INPUT=source, LINES="project.gpkg")


@pytest.mark.parametrize(
    "outputs",
    [
        {"LINES": "new.gpkg", "TABLE": "new"},
        {"LINES": "new.gpkg", "TABLE": "new.gpkg|layername=NEW"},
        {"LINES": "new.gpkg|layername=a", "RASTER": "new.gpkg"},
        {"LINES": "new.shp", "TABLE": "new.dbf", "early": False},
        {"LINES": "new.shp", "PAGE": "new.prj", "early": False},
        {"RASTER": "new.vrt", "RASTER2": "new.vrt.tif", "early": False},
        {"PAGE": "new.html", "PAGE2": "a/../new.html"},
    ],
)
def test_two_outputs_do_not_share_a_place(outputs, folder):
    assert_refused(folder, "overwrite the output", **outputs)


@pytest.mark.parametrize(
    ("kind", "output", "cause"),
    [
        ("RASTER", "project.gpkg", "holds other data"),
        ("RASTER", "old.gpkg", "holds other data"),
        ("RASTER", "old.sqlite", "holds other data"),
        ("RASTER", "project.gpkg|layername=grid", "a file of its own"),
        ("RASTER", "site.shp", "a part of a layer"),
        ("PAGE", "project.gpkg", "holds other data"),
        ("PAGE", "book.xlsx", "holds other data"),
        ("PAGE", "site.shx", "a part of site.shp"),
        ("PAGE", "site.shp", "a part of a layer"),
        ("TABLE", "site.dbf", "a part of site.shp"),
        ("TABLE", "book.xlsx", "holds other data"),
        ("LINES", "project.gpkg|layername=photo", "not a table of features"),
        ("LINES", "project.gpkg|layername=qgis_projects", "not a table of features"),
        ("LINES", "project.gpkg|layername=gpkg_contents", "not a table of features"),
        ("LINES", appended("project.gpkg|layername=absent"), "no table 'absent'"),
        ("LINES", appended("absent.shp"), "to append to"),
        ("PAGE", "old.txt/a/new.html", "cannot be made"),
        ("PAGE", "new/", "not the name of a file"),
    ],
)
def test_other_data_are_not_replaced(kind, output, cause, folder):
    assert_refused(folder, cause, **{kind: output})


@pytest.mark.parametrize(
    ("protected", "kind", "output"),
    [
        ("old.html", "PAGE", "old.html"),
        ("old.tif", "RASTER", "old.tif"),
        ("old.dbf", "LINES", "old.shp"),
        ("old.geojson", "LINES", "link.geojson"),
        ("project.gpkg", "LINES", "project.gpkg|layername=new"),
        (".", "LINES", "more/new.gpkg"),
    ],
)
def test_write_protection_is_respected(protected, kind, output, folder):
    (folder / protected).chmod(0o555)
    assert_refused(folder, "write-protected", **{kind: output})


def test_a_folder_a_device_and_a_damaged_file_are_not_replaced(folder):
    (folder / "results.gpkg").mkdir()
    os.mkfifo("pipe.html")
    (folder / "notes.gpkg").write_text("not a GeoPackage")
    (folder / "cut.gpkg").write_bytes((folder / "project.gpkg").read_bytes()[:5000])
    assert_refused(folder, "is a folder", LINES="results.gpkg")
    assert_refused(folder, "is a device", PAGE="pipe.html")
    assert_refused(folder, "not the kind of file", LINES="notes.gpkg|layername=new")
    assert_refused(folder, "cut.gpkg", LINES="cut.gpkg")


def test_the_sidecars_of_another_dataset_are_not_replaced(folder):
    save(folder / "counts.shp", kind="None")
    assert_refused(
        folder, "counts.dbf, which holds something else", early=False, LINES="counts.shp"
    )
    for name in ("log.dat", "dem.asc", "dem.prj"):
        (folder / name).write_text("field data")
    assert_refused(folder, "log.dat, which holds something else", early=False, LINES="log.tab")
    assert_refused(folder, "dem.prj is a part of dem.asc", early=False, LINES="dem.shp")
    assert_refused(folder, "site.prj", early=False, RASTER="site.bil")


def test_outputs_of_one_name_in_several_formats_can_be_made_again(folder):
    for _ in range(2):
        results = write(INPUT="old.csv", LINES="old.shp", TABLE="old.gpkg", RASTER="old.tif")
        write(INPUT="site.shp", TABLE="site.csv", LINES="new.shp", TABLE2="new.csv")
    assert keys(results["LINES"]) == NEW
    assert all((folder / f"{stem}.prj").exists() for stem in ("old", "site", "new"))

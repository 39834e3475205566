"""What is in place after a run: formats, sidecars and databases."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path

import pytest
from osgeo import gdal
from output_tools import (
    NEW,
    changed,
    keys,
    save,
    save_raster,
    snapshot,
    tables,
    write,
)
from qgis.core import (
    QgsPointXY,
    QgsProcessingException,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis_tools import Log, layer, run

USUAL = [
    "gpkg",
    "shp",
    "csv",
    "geojson",
    "json",
    "geojsonl",
    "gml",
    "kml",
    "xlsx",
    "ods",
    "sqlite",
    "tab",
    "mif",
    "tif",
    "vrt",
    "img",
]


def written_or_refused(folder, kind, extension):
    try:
        return write(**{kind: str(folder / f"new.{extension}")})[kind]
    except QgsProcessingException as error:
        assert extension not in USUAL and "is safest" in str(error)
        assert list(folder.iterdir()) == []
        return None


@pytest.mark.parametrize("kind", ["LINES", "TABLE"])
def test_each_vector_format_opens_or_is_refused(kind, tmp_path):
    for extension in {*QgsVectorFileWriter.supportedFormatExtensions(), "mif"} - {"sql"}:
        (folder := tmp_path / extension).mkdir()
        if result := written_or_refused(folder, kind, extension):
            assert len(list(QgsVectorLayer(result).getFeatures())) == 3, extension


def test_each_raster_format_opens_or_is_refused(tmp_path):
    for extension in set(QgsRasterFileWriter.supportedFormatExtensions()):
        (folder := tmp_path / extension).mkdir()
        if result := written_or_refused(folder, "RASTER", extension):
            moved = folder.rename(tmp_path / f"moved {extension}") / Path(result).name
            raster = QgsRasterLayer(str(moved))
            assert raster.dataProvider().sample(QgsPointXY(12.5, 21.5), 1) == (5, True), extension


@pytest.mark.parametrize("kind", ["LINES", "TABLE"])
@pytest.mark.parametrize("extension", USUAL[: USUAL.index("tif")])
def test_an_empty_result_replaces_the_earlier_one(kind, extension, tmp_path):
    for count in (3, 0, 3):
        result = write(rows=count, **{kind: str(tmp_path / f"a|b/new.{extension}")})[kind]
        assert Path(result.split("|layername=")[0]).parent == tmp_path / "a|b"
        if count == 0:
            with suppress(RuntimeError):  # some formats cannot be opened without a row
                dataset = gdal.OpenEx(result.split("|layername=")[0], gdal.OF_VECTOR)
                assert not dataset or not dataset.GetLayerCount() or not len(dataset.GetLayer(0))
                del dataset


def test_a_table_goes_into_a_geopackage_without_tables(tmp_path):
    empty, photo, blank = (tmp_path / f"{name}.gpkg" for name in ("empty", "photo", "blank"))
    gdal.GetDriverByName("GPKG").Create(str(empty), 0, 0, 0, gdal.GDT_Unknown)
    save_raster(photo, "GPKG", ["RASTER_TABLE=outcrop"])
    blank.touch()
    results = write(LINES=str(empty), LINES2=str(photo), LINES3=f"{blank}|layername=t")
    assert [keys(result) for result in results.values()] == [NEW] * 3
    assert set(tables(photo)) == {"outcrop", "photo"}


def test_old_sidecars_go_but_styles_and_other_datasets_stay(folder):
    stale = [
        "old.qix",
        "old.SBX",
        "old.csvt",
        "old.gfs",
        "old.tif.aux.xml",
        "old.tif.msk",
        "new.gpkg-wal",
    ]
    for name in (*stale, "old.qmd", "old.shp.xml"):
        (folder / name).write_text("old")
    before = snapshot(folder)
    write(LINES="old.shp", TABLE="old.csv", LINES2="old.gml", RASTER="old.tif", LINES3="new.gpkg")
    gone = set(before) - set(snapshot(folder)) - {"old.cpg"}
    assert gone == {*stale, "old.sbn", "old.qpj", "old.tif.ovr", "old.tfw"}


def test_a_layer_without_a_crs_does_not_inherit_the_old_one(folder):
    run("topology", INPUT=layer("LineString", [[(0, 0), (1, 1), (2, 0)]], ""), TRACES="old.shp")
    assert not (folder / "old.prj").exists()


def test_permissions_links_and_spellings_are_kept(folder):
    (folder / "old.html").chmod(0o640)
    (folder / "latest.shp").symlink_to("old.shp")
    for part in folder.glob("site.???"):
        part.rename(part.with_suffix(part.suffix.upper()))
    results = write(PAGE="old.html", LINES="latest.shp", LINES2="site.shp")
    assert (folder / "old.html").stat().st_mode & 0o777 == 0o640
    assert (folder / "latest.shp").is_symlink() and keys("old.shp") == keys(results["LINES"]) == NEW
    assert keys("site.SHP") == NEW and "site.shp" not in os.listdir(folder)


def test_a_plain_path_names_its_table_only_among_others(folder):
    log = Log()
    results = write(log, LINES="project.gpkg", LINES2="old.gpkg")
    assert results == {"LINES": "project.gpkg|layername=project", "LINES2": "old.gpkg"}
    assert log.infos == [
        "The output 'LINES' is the table 'project' in project.gpkg. All else in that file is kept."
    ]
    assert gdal.Open("GPKG:project.gpkg:photo").ReadRaster(band_list=[1]) == bytes([7] * 4)


def test_a_database_is_written_last(folder):
    save(folder / "base.sqlite", "traces", driver="SpatiaLite")
    target, before = "spatialite:dbname='base.sqlite' table=\"new\" (geom)", snapshot(folder)
    with pytest.raises(QgsProcessingException):
        write(LINES=target, after=lambda: 1 / 0)
    assert changed(before, folder) == set()
    write(INPUT="base.sqlite", LINES=target)
    with sqlite3.connect("base.sqlite") as database:
        assert [k for (k,) in database.execute("SELECT k FROM new")] == NEW


def test_virtual_files_are_written_last():
    outputs = {"LINES": "/vsimem/t/a.gpkg", "RASTER": "/vsimem/t/a.vrt", "PAGE": "/vsimem/t/a.html"}
    with pytest.raises(QgsProcessingException):
        write(**outputs, after=lambda: 1 / 0)
    assert not gdal.ReadDir("/vsimem/t")
    assert write(**outputs) == outputs
    assert keys(outputs["LINES"]) == NEW and QgsRasterLayer(outputs["RASTER"]).isValid()
    gdal.RmdirRecursive("/vsimem/t")


@pytest.mark.parametrize("file", ["old.gpkg", "old.shp", "old.geojson", "old.csv", "new.kml"])
def test_a_file_that_is_cut_short_replaces_nothing(file, folder):
    import resource

    before, limits = snapshot(folder), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, limits[1]))
    try:
        with pytest.raises(QgsProcessingException, match="cannot be written"):
            write(LINES=file, rows=40_000 if file.endswith("csv") else 4000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert changed(before, folder) == set()

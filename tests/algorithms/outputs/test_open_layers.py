"""Running again onto an output that is still open."""

import pytest
from output_tools import NEW, OLD, write
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis_tools import Log, column, run


@pytest.fixture
def context():
    made, project = QgsProcessingContext(), QgsProject()
    made.setProject(project)
    yield made
    project.clear()


def shown(context, layer):
    assert layer.isValid() and context.project().addMapLayer(layer)
    return layer


@pytest.mark.parametrize(
    "file", ["o.shp", "o.gpkg", "project.gpkg|layername=o", "o.geojson", "o.csv", "o.sqlite"]
)
def test_a_layer_in_the_project_shows_the_new_result(file, folder, context):
    path = str(folder / file)
    run("simulatetraces", EXTENT="0,20,0,20 [EPSG:3067]", P20=0.1, OUTPUT=path)
    layer, twin = (shown(context, QgsVectorLayer(path, "Mine")) for _ in range(2))
    traces = shown(context, QgsVectorLayer(f"{folder}/project.gpkg|layername=traces"))
    layer.setOpacity(0.5)
    twin.setCrs(assigned := QgsCoordinateReferenceSystem("EPSG:32635"))
    assert len(column(layer, "length")) == len(column(twin, "length")) > 3
    loaded = QgsProcessingUtils.mapLayerFromString(
        write(context=context, LINES=path)["LINES"], context
    )
    for one in (loaded, layer, twin):
        assert list(map(int, column(one, "k"))) == NEW and one.featureCount() == 3
    assert (layer.name(), layer.opacity(), column(traces, "k")) == ("Mine", 0.5, OLD)
    assert twin.crs() == assigned


def test_a_raster_in_the_project_shows_the_new_result(folder, context):
    (folder / "old.tif.ovr").unlink()
    layer = shown(context, QgsRasterLayer(str(folder / "old.tif")))
    assert layer.dataProvider().bandStatistics(1).maximumValue == 7
    write(context=context, RASTER="old.tif")
    assert (layer.width(), layer.dataProvider().bandStatistics(1).maximumValue) == (3, 5)


def test_a_filter_stays_and_so_do_unsaved_edits(folder, context):
    filtered = shown(context, QgsVectorLayer(str(folder / "old.gpkg")))
    edited, log = shown(context, QgsVectorLayer(str(folder / "old.shp"), "Mine")), Log()
    assert filtered.setSubsetString("k > 10") and edited.startEditing()
    assert edited.changeAttributeValue(0, 0, 99)
    write(log, context, LINES="old.gpkg", LINES2="old.shp")
    assert column(filtered, "k") == NEW[1:]
    assert edited.isModified() and "'Mine' is being edited" in log.warnings[-1]
    edited.rollBack()


@pytest.mark.parametrize("file", ["o.shp", "o.geojson", "project.gpkg|layername=o"])
def test_a_script_with_one_context_reads_each_new_result(file, folder):
    context = QgsProcessingContext()
    for p20 in (0.1, 0.3):
        size = {"EXTENT": "0,20,0,20 [EPSG:3067]", "P20": p20}
        made = run("simulatetraces", context=context, **size, OUTPUT=file)
        assert run("summary", context=context, INPUT=file)["TRACE_COUNT"] == made["TRACE_COUNT"]

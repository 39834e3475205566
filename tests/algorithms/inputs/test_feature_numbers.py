"""The number of a feature does not depend on what else was read."""

import pytest
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis_tools import MEMORY, column, layer, rows, run

#: Line n lies at x = n, and has a spike.
LINES = [[(n, 0), (n, 5), (n + 0.1, 4)] for n in range(1, 7)]
#: Each format, and what is added to its ids.
FORMATS = {"shp": 1, "gpkg": 0, "geojson": 1, "fgb": 1, "gml": 1, "tab": 0, "memory": 0}


def saved(source, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    context = QgsProject.instance().transformContext()
    assert not QgsVectorFileWriter.writeAsVectorFormatV3(source, str(path), context, options)[0]
    return QgsVectorLayer(str(path))


def traces(tmp_path, kind):
    made = layer("LineString", LINES, n=range(1, 7))
    return made if kind == "memory" else saved(made, tmp_path / f"traces.{kind}")


def selected(source, expression, limit=-1):
    QgsProject.instance().addMapLayer(source)
    source.selectByExpression(expression)
    return QgsProcessingFeatureSourceDefinition(source.id(), True, limit)


def filtered(source, expression):
    assert source.setSubsetString(expression)
    return source


def numbers(source):
    """Return the number of each line n, on which the repaired lines and the errors must agree."""
    repaired = run("repairtraces", INPUT=source, DISTANCE=0.01, OUTPUT=MEMORY)["OUTPUT"]
    found = {row["n"]: row["feature"] for row in rows(repaired)}
    errors = run("checktraces", INPUT=source, DISTANCE=0.01, OUTPUT=MEMORY)["OUTPUT"]
    spikes = [one for one in errors.getFeatures() if one["kind"] == "spike"]
    assert {round(one.geometry().asPoint().x()): one["feature"] for one in spikes} == found
    return found


@pytest.fixture(autouse=True)
def empty_project(provider):
    yield
    QgsProject.instance().removeAllMapLayers()


@pytest.mark.parametrize("narrowed", [selected, filtered])
@pytest.mark.parametrize("kind", FORMATS)
def test_some_features_keep_the_numbers_that_they_have_among_all(kind, narrowed, tmp_path):
    source = traces(tmp_path, kind)
    expected = {one["n"]: one.id() + FORMATS[kind] for one in source.getFeatures()}
    assert numbers(source) == expected
    assert numbers(narrowed(source, "n > 1 AND n < 5")) == {n: expected[n] for n in (2, 3, 4)}


def test_a_feature_limit_and_a_filter_in_the_path(tmp_path):
    source = traces(tmp_path, "geojson")
    assert numbers(f"{source.source()}|subset=n > 4") == {5: 5, 6: 6}
    found = numbers(selected(source, "n > 2", limit=2))
    assert len(found) == 2 and list(found) == list(found.values())


def test_a_shapefile_whose_first_record_was_deleted(tmp_path):
    path = traces(tmp_path, "shp").source()
    with open(path.replace(".shp", ".dbf"), "r+b") as table:
        table.seek(int.from_bytes(table.read(10)[8:], "little"))
        table.write(b"*")
    assert numbers(path) == {n: n for n in range(2, 7)}


@pytest.mark.parametrize("kind", ["shp", "geojson", "gpkg"])
def test_unsaved_edits(kind, tmp_path):
    source = traces(tmp_path, kind)
    added = QgsFeature(source.fields())
    added.setGeometry(QgsGeometry.fromWkt("LineString(7 0,7 5,7.1 4)"))
    added["n"] = 7
    assert source.startEditing() and source.addFeature(added)
    assert source.deleteFeature(1 - FORMATS[kind])
    found = numbers(source)
    source.rollBack()
    assert found.pop(7) < 0 and found == {n: n for n in range(2, 7)}


def test_sample_areas_without_names(tmp_path):
    boxes = [f"Polygon(({n} 0,{n + 2} 0,{n + 2} 5,{n} 5,{n} 0))" for n in (1, 2, 3)]
    areas = selected(saved(layer("Polygon", boxes, n=[1, 2, 3]), tmp_path / "a.shp"), "n = 3")
    found = run("sampleareas", INPUT=traces(tmp_path, "memory"), AREAS=areas)
    assert found["FINDINGS"].endswith(" in area 3.")


@pytest.mark.parametrize("narrowed", [lambda source, _: source, selected, filtered])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_message_names_the_line_of_a_csv_table(narrowed, ending, tmp_path):
    lines = ["hole,position,note", "a,1,", "", 'b,2,"two', 'lines"', "b,deep,", "b,4,", ""]
    (tmp_path / "log.csv").write_bytes(ending.join(lines).encode())
    source = narrowed(QgsVectorLayer(str(tmp_path / "log.csv")), "hole = 'b'")
    with pytest.raises(QgsProcessingException, match="row 6"):
        run("scanlinespacing", INPUT=source)


@pytest.mark.parametrize("kind", ["memory", "shp", "gpkg"])
def test_selected_spacings_are_added_up_in_the_order_of_their_rows(kind, tmp_path):
    source = layer("Point", [(n, 0) for n in range(60)], n=range(60), gap=range(1, 61))
    source = source if kind == "memory" else saved(source, tmp_path / f"log.{kind}")
    options = {"POSITION_FIELD": "gap", "ARE_SPACINGS": True, "DISTANCES": "50", "LOCAL": MEMORY}
    local = run("scanlineclusters", INPUT=selected(source, "n < 50"), **options)["LOCAL"]
    assert column(local, "position") == [n * (n + 1) / 2 for n in range(1, 51)]

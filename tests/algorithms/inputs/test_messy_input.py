import csv
from html.parser import HTMLParser

import field_data
import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorFileWriter,
)
from qgis_tools import (
    MEMORY,
    Log,
    column,
    layer,
    node_counts,
    opened,
    reprojected,
    rows,
    run,
    square,
)

CROSS = [[(2, 5), (8, 5)], [(5, 2), (5, 8)]]


def native(algorithm, **options):
    return lambda source: run(f"native:{algorithm}", INPUT=source, OUTPUT=MEMORY, **options)[
        "OUTPUT"
    ]


VARIANTS = {
    "degrees": lambda source: reprojected(source, "EPSG:4326"),
    "web mercator": lambda source: reprojected(source, "EPSG:3857"),
    "multi-part": native("collect"),
    "with z": native("setzvalue", Z_VALUE=12),
    "doubled": native("arraytranslatedfeatures", COUNT=1),
    "split": native("explodelines"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_kb11_gives_the_same_nodes_however_it_comes(variant):
    files = field_data.map_files("kb11")
    traces = VARIANTS[variant](layer("LineString", field_data.trace_map("kb11")[0].to_arrays()))
    results = run("topology", INPUT=traces, WINDOW=files["WINDOW"], TOLERANCE=0.001, NODES=MEMORY)
    assert node_counts(results) == [476, 826, 268, 114]
    assert results["P21"] == pytest.approx(1.263088, rel=0.002)
    assert results["NODES"].crs() == traces.crs()
    assert (
        traces.extent().buffered(traces.extent().width() / 100).contains(results["NODES"].extent())
    )


def test_a_map_across_the_antimeridian():
    traces = layer(
        "LineString",
        [[(179.9995, 0), (-179.9995, 0)], [(179.9999, -0.0005), (179.9999, 0.0005)]],
        "EPSG:4326",
    )
    log = Log()
    results = run("topology", log, INPUT=traces, TRACES=MEMORY, NODES=MEMORY)
    assert column(results["TRACES"], "length") == pytest.approx([111.32, 110.57], rel=1e-3)
    (crossing,) = [
        f.geometry().asPoint() for f in results["NODES"].getFeatures() if f["class"] == "X"
    ]
    assert tuple(crossing) == pytest.approx((179.9999, 0), abs=1e-8)
    assert "local stereographic" in log.infos[0]
    assert not [text for text in log.warnings if "read in metres" in text]
    run("topology", log, INPUT=traces, TOLERANCE=1e-6)
    assert "distances are read in metres: 'Snapping tolerance'" in "".join(log.warnings)


@pytest.mark.parametrize(("crs", "words"), [("EPSG:2263", "6.00 ft"), ("", "square units")])
def test_units_are_labelled(crs, words):
    assert (
        words
        in run("summary", INPUT=layer("LineString", CROSS, crs), WINDOW=square(crs=crs))["FINDINGS"]
    )


def test_invalid_and_overlapping_windows():
    log, bow_tie = Log(), "Polygon((0 0,10 10,10 0,0 10,0 0))"
    window = layer("Polygon", [bow_tie, "Polygon((0 0,5 0,5 10,0 10,0 0))"])
    table = rows(
        run("summary", log, INPUT=layer("LineString", CROSS), WINDOW=window, OUTPUT=MEMORY)[
            "OUTPUT"
        ]
    )
    assert table[0]["area"] == pytest.approx(75)
    assert "not valid" in log.warnings[0]


def test_selections_and_filters_are_respected():
    traces = QgsProject.instance().addMapLayer(
        layer("LineString", [*CROSS, [(1, 1), (2, 1)]], k=[1, 2, 3])
    )
    traces.selectByExpression("k < 3")
    selected = QgsProcessingFeatureSourceDefinition(traces.id(), True)
    assert run("topology", INPUT=selected, WINDOW=square())["TRACE_COUNT"] == 2
    traces.setSubsetString("k = 3")
    assert run("topology", INPUT=traces, WINDOW=square())["TRACE_COUNT"] == 1


def test_dxf_in_and_out(tmp_path):
    source, options = str(tmp_path / "in.dxf"), QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.skipAttributeCreation = "DXF", True
    QgsVectorFileWriter.writeAsVectorFormatV3(
        layer("LineString", CROSS), source, QgsProject.instance().transformContext(), options
    )
    log = Log()
    results = run(
        "topology", log, INPUT=source, WINDOW=square(), BRANCHES=str(tmp_path / "out.dxf")
    )
    assert node_counts(results) == [4, 0, 1, 0]
    assert [f.geometry().length() for f in opened(results["BRANCHES"]).getFeatures()] == [3] * 4
    assert any("DXF" in text for text in log.warnings)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheets_csv_gives_the_clean_result(tmp_path, encoding):
    path = tmp_path / "log.csv"
    path.write_text("Bohrung Süd\n\nLoch;Tiefe\nÄ;1,5\nÄ;2,5\n\nÄ;5,5\n", encoding=encoding)
    results = run(
        "scanlinespacing",
        INPUT=str(path),
        POSITION_FIELD="Tiefe",
        GROUP_FIELD="Loch",
        OUTPUT=MEMORY,
    )
    assert (results["MEAN_SPACING"], column(results["OUTPUT"], "group")) == (2, ["Ä"])


def test_names_stay_text_in_pages_and_csv_files(small_map, tmp_path):
    names = ["<script>alert(1)</script>", "$x_1$ $\\frac$", "=1+1", "_節理 жила"]
    shapes = [feature.geometry().asWkt() for feature in small_map["INPUT"].getFeatures()]
    traces = layer(
        "LineString", shapes, "EPSG:3067", "<b>map</b>", set=np.resize(names, len(shapes))
    )
    page, table = tmp_path / "page.html", tmp_path / "table.csv"
    run("summary", INPUT=traces, SET_FIELD="set", OUTPUT_HTML=str(page), OUTPUT=str(table))

    class Texts(HTMLParser):
        def handle_data(self, data):
            texts.append((self.lasttag, data.strip("\u200b")))

    texts = []
    Texts().feed(page.read_text(encoding="utf-8"))
    assert sum(tag == "script" and bool(data.strip()) for tag, data in texts) == 1
    assert {("text", name) for name in names[1:]} <= set(texts)
    assert ("h1", "Fracture network summary: <b>map</b>") in texts
    assert "'=1+1" in [
        row["set"] for row in csv.DictReader(table.read_text("utf-8-sig").splitlines())
    ]


def test_check_repair_and_join_through_processing():
    shapes = [*CROSS[:1], [(5, 5.05), (5, 8)], None, [(8, 5), (9, 5)]]
    options = {
        "INPUT": layer("LineString", shapes, name=list("abcd")),
        "WINDOW": square(),
        "DISTANCE": 0.1,
    }
    faults = rows(run("checktraces", **options, OUTPUT=MEMORY)["OUTPUT"])
    assert [(row["kind"], row["feature"]) for row in faults] == [
        ("undershoot", 2),
        ("end-to-end join", 1),
        ("no geometry", 3),
    ]
    repaired = run("repairtraces", **options, OUTPUT=MEMORY, CHANGES=MEMORY)
    assert column(repaired["OUTPUT"], "name") == ["a", "b"]
    assert node_counts(run("topology", INPUT=repaired["OUTPUT"], WINDOW=square())) == [3, 1, 0, 0]
    assert sorted(
        column(run("joinsegments", INPUT=options["INPUT"], OUTPUT=MEMORY)["OUTPUT"], "pieces")
    ) == [1, 2]


def test_export_and_import_round_trip(tmp_path):
    path = run("exportfracpaq", INPUT=layer("LineString", CROSS), OUTPUT=str(tmp_path / "a.txt"))[
        "OUTPUT"
    ]
    back = run(
        "importtraces",
        INPUT=path,
        SCALE=2,
        CRS=QgsCoordinateReferenceSystem("EPSG:3067"),
        OUTPUT=MEMORY,
    )["OUTPUT"]
    assert [f.geometry().asWkt() for f in back.getFeatures()] == [
        "LineString (4 10, 16 10)",
        "LineString (10 4, 10 16)",
    ]
    (tmp_path / "a.svg").write_text('<svg viewBox="0 0 9 10"><line x2="1" y2="2"/></svg>')
    drawn = run("importtraces", INPUT=str(tmp_path / "a.svg"), OUTPUT=MEMORY)["OUTPUT"]
    assert next(drawn.getFeatures()).geometry().asWkt() == "LineString (0 10, 1 8)"


@pytest.mark.parametrize("file", [MEMORY, "traces.gpkg", "traces.shp"])
def test_a_layer_without_a_crs_stays_in_plain_units_from_step_to_step(file, tmp_path):
    output = file if file == MEMORY else str(tmp_path / file)
    traces = run("topology", INPUT=layer("LineString", CROSS, ""), TRACES=output)["TRACES"]
    assert column(run("topology", INPUT=traces, TRACES=MEMORY)["TRACES"], "length") == [6, 6]

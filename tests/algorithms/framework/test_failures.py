import shutil

import field_data
import pytest
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingException
from qgis_tools import Log, layer, run, square

LINES = [[(2, 5), (8, 5)], [(5, 2), (5, 8)]]
POINTS = [(1, 1), (2, 5), (7, 3), (4, 4)]
FAR = "Polygon((50 50,60 50,60 60,50 50))"


@pytest.mark.parametrize(
    ("algorithm", "kind", "shapes", "options", "cause"),
    [
        ("analyse", "LineString", [], {}, "is empty"),
        ("topology", "LineString", [None], {}, "holds no lines"),
        ("topology", "LineString", LINES, {"WINDOW": [FAR]}, "No trace lies inside the window"),
        ("topology", "LineString", LINES, {"WINDOW": []}, "is empty"),
        ("summary", "LineString", LINES, {"SETS": "N50:35"}, "'N50:35' is not a range"),
        ("summary", "LineString", LINES, {"SET_FIELD": "rock"}, "no field 'rock'"),
        ("paircorrelation", "Point", POINTS[:2], {}, "Too few points"),
        ("paircorrelation", "Point", POINTS[:1], {"WINDOW": None}, "Too few points"),
        ("paircorrelation", "Point", POINTS, {"WINDOW": [FAR]}, "No point lies inside"),
        ("paircorrelation", "Point", POINTS, {"AZIMUTHS": "north"}, "'north' is not a number"),
        ("kfunction", "LineString", LINES, {"POINTS": 3}, "no Y nodes"),
        ("kfunction", "Point", POINTS, {"NULL_MODEL": 2}, "line layer"),
        ("markcorrelation", "Point", POINTS, {}, "no field 'length'"),
        ("crosscorrelation", "Point", POINTS, {}, "two different groups"),
        ("simulatetraces", "Point", [], {"P20": 1e6}, "the limit is"),
    ],
)
def test_bad_input_gives_one_sentence(algorithm, kind, shapes, options, cause):
    options = {"INPUT": layer(kind, shapes), "WINDOW": square(), **options}
    if isinstance(options["WINDOW"], list):
        options["WINDOW"] = layer("Polygon", options["WINDOW"])
    with pytest.raises(QgsProcessingException) as raised:
        run(algorithm, **options)
    message = str(raised.value).strip()
    assert cause in message
    assert "\n" not in message and ". " not in message


def test_an_output_never_overwrites_an_input_or_another_output(tmp_path):
    source = shutil.copy(field_data.shared("data/kb11/traces.geojson"), tmp_path)
    before = (tmp_path / "traces.geojson").read_bytes()
    with pytest.raises(QgsProcessingException, match="would overwrite the input"):
        run("topology", INPUT=source, TRACES=source)
    both = str(tmp_path / "both.gpkg")
    with pytest.raises(QgsProcessingException, match="would overwrite the output"):
        run("topology", INPUT=source, TRACES=both, NODES=both)
    assert (tmp_path / "traces.geojson").read_bytes() == before


@pytest.mark.parametrize("percent", [3, 30, 82, 90])
def test_a_cancelled_run_stops_at_once_and_leaves_no_file(small_map, tmp_path, percent):
    log, shown = Log(), []
    log.progressChanged.connect(
        lambda value: (shown.append(value), value < percent or log.cancel())
    )
    outputs = {"TRACES": "traces.shp", "NODES": "nodes.gpkg", "OUTPUT_HTML": "report.html"}
    parameters = {name: str(tmp_path / file) for name, file in outputs.items()}
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("fracpattern:analyse")
    results, _ = algorithm.run(
        {**small_map, "SIMULATIONS": 9, **parameters}, QgsProcessingContext(), log
    )
    assert not results and not log.errors
    assert shown == sorted(shown) and shown[-2] < percent <= shown[-1]
    assert list(tmp_path.iterdir()) == []

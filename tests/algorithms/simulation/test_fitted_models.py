from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, opened, rows, run, square

HOLED = "Polygon((0 0,40 0,40 40,0 40,0 0),(12 12,28 12,28 28,12 28,12 12))"


@pytest.fixture(scope="module")
def fitted(small_map, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fit")
    files = {"MODEL": str(folder / "model.json"), "OUTPUT_HTML": str(folder / "page.html")}
    return run(
        "fittraces",
        **small_map,
        **files,
        TRIALS=4,
        SIMULATIONS=3,
        REALISATIONS=2,
        OUTPUT=MEMORY,
        COMPARISON=MEMORY,
    )


def test_a_fit_gives_realisations_a_model_and_a_verdict(fitted):
    assert set(column(fitted["OUTPUT"], "run")) == {1, 2}
    assert fitted["TRACE_COUNT"] == opened(fitted["OUTPUT"]).featureCount()
    assert abs(fitted["BACKBONE_DIFFERENCE"]) < 15
    page = Path(fitted["OUTPUT_HTML"]).read_text(encoding="utf-8")
    assert "The model in words" in page
    assert "Realisation 3" in page


def test_the_file_gives_the_same_realisations_and_can_be_tested(fitted, small_map):
    again = run(
        "simulatetraces",
        MODEL=fitted["MODEL"],
        WINDOW=small_map["WINDOW"],
        REALISATIONS=2,
        INPUT_NAME=small_map["INPUT"].name(),
        OUTPUT=MEMORY,
    )
    assert rows(again["OUTPUT"]) == rows(fitted["OUTPUT"])
    tested = run("goodnessoffit", **small_map, MODEL=fitted["MODEL"], SIMULATIONS=3)
    assert tested["K_DIFFERENCE"] == fitted["K_DIFFERENCE"]


def test_a_model_in_metres_fills_a_window_in_degrees_but_not_one_in_feet(fitted, small_map):
    in_degrees = run(
        "simulatetraces", MODEL=fitted["MODEL"], EXTENT="25,25.001,60,60.0005 [EPSG:4326]"
    )
    assert in_degrees["VISIBLE_P21"] == pytest.approx(run("summary", **small_map)["P21"], rel=0.1)
    with pytest.raises(QgsProcessingException, match="model is in m and the layer in ft"):
        run("simulatetraces", MODEL=fitted["MODEL"], EXTENT="1e6,1000100,2e5,200100 [EPSG:2263]")


def test_the_released_models_make_several_realisations_too():
    one, two = (
        run("simulatetraces", P20=0.01, REALISATIONS=k, OUTPUT=MEMORY)["OUTPUT"] for k in (None, 2)
    )
    assert [row for row in rows(two) if row["run"] == 1] == rows(one)
    assert column(two, "run").count(2) > 50


def test_a_target_that_is_too_large_is_refused_before_the_fit(small_map):
    target = layer("Polygon", ["Polygon((0 0,9000 0,9000 9000,0 9000,0 0))"])
    with pytest.raises(QgsProcessingException, match="smaller area"):
        run("fittraces", **small_map, TARGET=target, TRIALS=9999)


def test_a_target_on_another_continent_keeps_its_size(small_map):
    corners = "140 -30,140.0003 -30,140.0003 -30.0003,140 -30.0003,140 -30"
    target = layer("Polygon", [f"Polygon(({corners}))"], "EPSG:4326")
    made = run(
        "fittraces",
        **small_map,
        TARGET=target,
        TRIALS=0,
        SIMULATIONS=0,
        OUTPUT=MEMORY,
        OUTPUT_WINDOW=MEMORY,
    )
    # At 30° of latitude, a degree is 96.49 km by 110.85 km.
    assert column(made["OUTPUT_WINDOW"], "area") == [pytest.approx(962.6, rel=1e-3)]
    assert target.extent().buffered(1e-8).contains(opened(made["OUTPUT"]).extent())


def test_a_map_without_centres_keeps_its_fit():
    log, lines = Log(), layer("LineString", [[(x / 4, -1), (x / 4, 11)] for x in range(1, 40)])
    made = run("fittraces", log, INPUT=lines, WINDOW=square(), TRIALS=0, SIMULATIONS=1)
    assert made["TRACE_COUNT"] == pytest.approx(39, abs=4)
    assert "no verdict" in " ".join(log.warnings)


def test_a_fit_can_be_cancelled(small_map, tmp_path):
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 12 and log.cancel())
    run("fittraces", log, **small_map, TRIALS=40, MODEL=str(tmp_path / "model.json"))
    assert log.warnings[-1].startswith("Cancelled")
    assert not list(tmp_path.iterdir())


def test_a_filled_map_marks_what_is_simulated_and_keeps_the_attributes(fitted, small_map):
    lines = [feature.geometry().asWkt() for feature in opened(small_map["INPUT"]).getFeatures()]
    traces = layer("LineString", lines, aperture=np.arange(len(lines)) + 1.0)
    made = run(
        "fillgaps",
        INPUT=traces,
        WINDOW=layer("Polygon", [HOLED]),
        MODEL=fitted["MODEL"],
        REALISATIONS=2,
        OUTPUT=MEMORY,
        OUTPUT_WINDOW=MEMORY,
    )
    assert made["GAP_AREA"] == pytest.approx(256)
    assert column(made["OUTPUT_WINDOW"], "area") == [pytest.approx(1600)]
    second = {row["trace_id"]: row for row in rows(made["OUTPUT"]) if row["run"] == 2}
    simulated = [row for row in second.values() if row["simulated"]]
    assert 20 < len(simulated) < len(second) / 2
    for row in simulated:
        mapped = second.get(row["continues"], {"aperture": None, "simulated": 0})
        assert (row["aperture"], 0) == (mapped["aperture"], mapped["simulated"])
    assert {type(row["continues"]) for row in simulated} == {int, type(None)}


def test_filling_warns_of_traces_in_the_gap_and_of_a_model_of_other_rock(fitted, small_map):
    log, window = Log(), layer("Polygon", [HOLED])
    run("fillgaps", log, INPUT=small_map["INPUT"], WINDOW=window, MODEL=fitted["MODEL"])
    assert "drawn within the gaps" in " ".join(log.warnings)
    assert "other rock" not in " ".join(log.warnings)
    log, few = Log(), layer("LineString", [[(1, 20), (12, 20)], [(20, 1), (20, 12.01)]])
    run("fillgaps", log, INPUT=few, WINDOW=window, MODEL=fitted["MODEL"])
    assert "other rock" in " ".join(log.warnings)


def test_filling_needs_a_gap(small_map):
    with pytest.raises(QgsProcessingException, match="no gap to fill"):
        run("fillgaps", **small_map)

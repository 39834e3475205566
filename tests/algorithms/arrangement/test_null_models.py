import field_data
import numpy as np
import pytest
from patterns import abutting
from qgis_tools import MEMORY, Log, column, layer, run, square

from fracpattern.core import Window

TREND, ABUTMENT = 5, 6
CURVES = ["kfunction", "paircorrelation", "polarcorrelation", "crosscorrelation", "markcorrelation"]


@pytest.fixture
def traces():
    network = abutting(Window.rectangle(0, 0, 20, 20), 0, 0.6)
    lines = layer("LineString", network.traces.lines.to_arrays(), set=network.sets.labels)
    return {"INPUT": lines, "WINDOW": square(20), "GROUP_FIELD": "set", "OUTPUT": MEMORY}


@pytest.mark.parametrize("algorithm", CURVES)
@pytest.mark.parametrize(("null", "name"), [(TREND, "the trend"), (ABUTMENT, "abutment")])
def test_both_work_in_every_algorithm(traces, algorithm, null, name):
    results = run(algorithm, **traces, POINTS=1, NULL_MODEL=null, SIMULATIONS=3, STEPS=5)
    assert set(column(results["OUTPUT"], "null_model")) == {f"shuffles that keep {name}"}
    is_weighted = null == TREND and algorithm != "markcorrelation"
    assert ("inhomogeneous" in column(results["OUTPUT"], "statistic")[0]) == is_weighted
    assert ("at a scale of 4.00" in results["FINDINGS"]) == (null == TREND)


@pytest.mark.parametrize("algorithm", ["kfunction", "crosscorrelation"])
@pytest.mark.parametrize("null", [TREND, ABUTMENT])
def test_both_work_in_windows_of_single_sets(traces, algorithm, null):
    part = layer("Polygon", ["Polygon((0 0,15 0,15 20,0 20,0 0))"], set=["N90"])
    results = run(algorithm, **traces, SET_WINDOWS=part, NULL_MODEL=null, SIMULATIONS=3)
    assert 0 < results["P_VALUE"] <= 1


def test_a_gradient_of_points_is_no_clustering_once_it_is_allowed_for():
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 10, (1500, 2))
    points = layer("Point", xy[rng.uniform(0, 4, 1500) < 1 + 0.3 * xy[:, 0]])
    options = {"INPUT": points, "WINDOW": square(), "MAX_DISTANCE": 2}
    assert "clustered" in run("kfunction", **options)["FINDINGS"]
    findings = run("kfunction", **options, INHOMOGENEOUS=True, TREND_SCALE=1.5)["FINDINGS"]
    assert "inhomogeneous K-function of the points does not differ" in findings
    assert "at a scale of 1.50" in findings


@pytest.mark.parametrize("points", [1, 2, 3])
def test_what_abutment_explains_is_no_finding(points):
    files = field_data.map_files("kb11")
    findings = run("kfunction", Log(), **files, POINTS=points, SIMULATIONS=19)["FINDINGS"]
    assert findings.startswith("Any map with so many abutments differs from shuffled traces")
    assert "shuffles that keep abutment" in findings

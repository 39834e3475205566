import field_data
import numpy as np
import pytest
from patterns import diagonal_bands
from qgis_tools import MEMORY, Log, column, layer, rows, run, square

CURVE_FIELDS = ["group", "azimuth", "r", "value", "expected", "lower", "upper", "verdict"]


@pytest.mark.parametrize(
    ("algorithm", "options", "name"),
    [
        ("kfunction", {}, "k_translation"),
        ("kfunction", {"CORRECTION": 2}, "k_none"),
        ("kfunction", {"AZIMUTHS": "60"}, "k_azimuth_60"),
        ("paircorrelation", {"BANDWIDTH": 0.25}, "pcf"),
        ("markcorrelation", {"BANDWIDTH": 0.25, "MARK_FIELD": "size"}, "kmm"),
        (
            "markcorrelation",
            {"BANDWIDTH": "0.25", "MARK_FIELD": "size", "STATISTIC": 1},
            "variogram",
        ),
    ],
)
def test_curves_match_spatstat(algorithm, options, name):
    points, reference = field_data.reference("kb11")
    results = run(
        algorithm,
        INPUT=layer("Point", points.xy, size=points.marks["length"]),
        WINDOW=field_data.map_files("kb11")["WINDOW"],
        DISTANCES=",".join(map(str, reference["r"])),
        SIMULATIONS=0,
        OUTPUT=MEMORY,
        **options,
    )
    table = rows(results["OUTPUT"])
    assert list(table[0])[:8] == CURVE_FIELDS
    assert [row["value"] for row in table[-len(reference) :]] == pytest.approx(
        reference[name], rel=0.01
    )
    assert [table[0][field] for field in ("azimuth", "lower", "verdict")] == [None] * 3
    assert results["P_VALUE"] is None


@pytest.mark.parametrize("algorithm", ["kfunction", "paircorrelation"])
def test_bands_are_read_in_words(algorithm):
    points = layer("Point", diagonal_bands(np.random.default_rng(0)).xy)
    results = run(algorithm, INPUT=points, WINDOW=square(12), AZIMUTHS="45,135", OUTPUT=MEMORY)
    assert results["P_VALUE"] == 0.01
    assert "along 45°, clustered" in results["FINDINGS"]
    assert any(f"periodic every {r}" in results["FINDINGS"] for r in ("3.9", "4.0", "4.1"))
    assert {"clustered", "anticlustered"} <= set(column(results["OUTPUT"], "verdict"))


@pytest.mark.parametrize(("choice", "counts"), [(2, "I"), (4, "X"), (5, "YX")])
def test_nodes_are_taken_straight_from_lines(small_map, choice, counts):
    topology = run("topology", **small_map)
    results = run("kfunction", **small_map, POINTS=choice, SIMULATIONS=3, OUTPUT=MEMORY)
    assert results["POINT_COUNT"] == sum(topology[f"N_{kind}"] for kind in counts)
    assert set(column(results["OUTPUT"], "null_model")) == {"shuffled traces"}


def test_groups_are_apart_and_a_tiny_one_is_skipped():
    xy, log = np.random.default_rng(0).uniform(0, 10, (202, 2)), Log()
    options = {"WINDOW": square(), "DISTANCES": [1, 2], "SIMULATIONS": 0, "OUTPUT": MEMORY}
    groups = layer("Point", xy, kind=["a"] * 100 + ["b"] * 100 + ["c"] * 2)
    table = rows(run("kfunction", log, INPUT=groups, GROUP_FIELD="kind", **options)["OUTPUT"])
    alone = run("kfunction", INPUT=layer("Point", xy[100:200]), **options)["OUTPUT"]
    assert [row["group"] for row in table] == ["a", "a", "b", "b"]
    assert [row["value"] for row in table[2:]] == column(alone, "value")
    assert "Too few points" in log.warnings[0] and "of c" in log.warnings[0]


def test_a_group_in_its_own_window_is_random_there():
    xy = np.random.default_rng(0).uniform(0, 5, (400, 2))
    options = {
        "INPUT": layer("Point", xy, kind=["a"] * 400),
        "WINDOW": square(),
        "GROUP_FIELD": "kind",
    }
    options |= {"DISTANCES": "1", "SIMULATIONS": 0, "OUTPUT": MEMORY}
    part = layer("Polygon", ["Polygon((0 0,5 0,5 5,0 5,0 0))"], set=["a"])
    assert column(run("kfunction", **options)["OUTPUT"], "normalised")[0] > 3
    confined = run("kfunction", SET_WINDOWS=part, **options)["OUTPUT"]
    assert column(confined, "normalised") == pytest.approx([1], abs=0.06)


def test_null_marks_are_counted_and_a_line_field_can_be_the_mark(small_map):
    shapes = [feature.geometry().asWkt() for feature in small_map["INPUT"].getFeatures()]
    apertures = [None if k % 2 else 1.0 + k for k in range(len(shapes))]
    log, traces = Log(), layer("LineString", shapes, aperture=apertures)
    options = {"WINDOW": small_map["WINDOW"], "SIMULATIONS": 3}
    results = run(
        "markcorrelation", log, INPUT=traces, MARK_FIELD="aperture", NULL_MODEL=2, **options
    )
    total = run("centres", **small_map)["POINT_COUNT"]
    assert f"Left out: {total - results['POINT_COUNT']} points with no 'aperture'." in log.warnings


def test_parallelism_within_one_set_is_one(small_map):
    results = run("markcorrelation", **small_map, GROUP_FIELD="set", STATISTIC=2, OUTPUT=MEMORY)
    values = [value for value in column(results["OUTPUT"], "value") if value is not None]
    assert values == pytest.approx([1] * len(values))
    assert results["P_VALUE"] == 1


def test_cross_statistics_of_sets_and_of_node_classes(small_map):
    options = {**small_map, "SIMULATIONS": 0, "OUTPUT": MEMORY}
    sets = run("crosscorrelation", GROUP_FIELD="set", **options)["OUTPUT"]
    assert set(column(sets, "group")) == {"N0 × N90", "N0 × N130", "N90 × N130"}
    assert np.mean(column(sets, "value")) == pytest.approx(1, abs=0.15)
    nodes = run("crosscorrelation", POINTS=2, SECOND_POINTS=5, STATISTIC=1, **options)["OUTPUT"]
    assert set(column(nodes, "points")) == {"I nodes × X nodes"}
    assert column(nodes, "normalised")[1] > 1.2


def test_the_polar_map_finds_an_oblique_alignment():
    points = layer("Point", diagonal_bands(np.random.default_rng(0)).xy)
    results = run(
        "polarcorrelation", INPUT=points, WINDOW=square(12), READING=MEMORY, OUTPUT_HTML=MEMORY
    )
    first = rows(results["READING"])[0]
    assert (first["feature"], first["azimuth"]) == ("alignment", pytest.approx(45, abs=5))


def test_local_k_keeps_the_points_and_their_fields():
    rng = np.random.default_rng(0)
    xy = np.vstack([rng.uniform(0, 10, (300, 2)), rng.normal(3, 0.1, (30, 2))])
    points = layer("Point", xy, planted=[0] * 300 + [1] * 30)
    table = rows(
        run("localk", INPUT=points, WINDOW=square(), OUTPUT=MEMORY, OUTPUT_HTML=MEMORY)["OUTPUT"]
    )
    assert len(table) == 330
    assert {row["verdict"] for row in table if row["planted"]} == {"clustered"}


@pytest.mark.parametrize(("space", "dimension"), [(0, 3), (1, 2)])
def test_correlation_dimension_of_points_with_heights(space, dimension):
    points = layer("PointZ", np.random.default_rng(0).uniform(0, 10, (3000, 3)))
    results = run(
        "correlationdimension",
        INPUT=points,
        WINDOW=square(),
        SPACE=space,
        OUTPUT=MEMORY,
        OUTPUT_HTML=MEMORY,
    )
    assert results["DIMENSION"] == pytest.approx(dimension, abs=0.08)
    assert results["RANGE_TO"] == pytest.approx(2.5, abs=0.01)

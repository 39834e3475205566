"""Maps as people keep them: a layer for each set, features in parts, and points entered twice."""

import shutil
from itertools import permutations, product
from pathlib import Path

import field_data
import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, node_counts, opened, rows, run, square

from fracpattern.algorithms import ALGORITHMS
from fracpattern.core import PointPattern, Window

EAST = [[(1, 3), (9, 3)], [(1, 7), (9, 7)]]
NORTH = [[(4, 1), (4, 9)], [(6, 3), (6, 7)]]


def case(name):
    return field_data.shared(f"cases/{name}.geojson")


def lines(shapes, name, /, **columns):
    return layer("LineString", shapes, "EPSG:3067", name, **columns)


def traces_of(first, *further, log=None, **options):
    options |= {"INPUT": first, "LAYERS": list(further), "WINDOW": square()}
    return rows(run("topology", log, **options, TRACES=MEMORY)["TRACES"])


@pytest.mark.parametrize("crs", [None, "EPSG:4326", "EPSG:3035"])
def test_each_layer_is_a_set_in_any_crs(crs, tmp_path):
    second, log = case("set_b"), Log()
    if crs:
        moved = str(tmp_path / "set_b.gpkg")
        second = run("native:reprojectlayer", INPUT=second, TARGET_CRS=crs, OUTPUT=moved)["OUTPUT"]
    options = {"INPUT": case("set_a"), "LAYERS": [second], "WINDOW": case("window")}
    results = run("topology", log, **options, TRACES=MEMORY)
    assert node_counts(results) == [6, 2, 2, 0]
    assert column(results["TRACES"], "set") == ["set_a", "set_a", "set_b", "set_b"]
    assert log.warnings == []


def test_every_algorithm_that_takes_traces_takes_further_layers(provider):
    for algorithm in (provider.algorithm(one.ID) for one in ALGORITHMS):
        given = algorithm.parameterDefinition("TEMPLATE") or algorithm.parameterDefinition("INPUT")
        takes_lines = given and given.type() == "source" and 1 in map(int, given.dataTypes())
        assert bool(algorithm.parameterDefinition("LAYERS")) == bool(takes_lines), algorithm.name()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("summary", {}),
        ("scanlinesample", {}),
        ("kfunction", {"SIMULATIONS": 0}),
        ("crosscorrelation", {"SIMULATIONS": 0}),
        ("goodnessoffit", {"SIMULATIONS": 3}),
        ("reconstructtraces", {"ITERATIONS": 20}),
    ],
)
def test_two_layers_give_what_one_gives_with_a_set_field(name, options, small_map):
    shapes = [feature.geometry().asWkt() for feature in small_map["INPUT"].getFeatures()]
    options = {**options, "WINDOW": small_map["WINDOW"], "INPUT_NAME": "map", "OUTPUT": MEMORY}
    whole = lines(shapes, "whole", layer=["a"] * 100 + ["b"] * (len(shapes) - 100))
    apart = run(name, INPUT=lines(shapes[:100], "a"), LAYERS=[lines(shapes[100:], "b")], **options)
    field = "GROUP_FIELD" if name in ("kfunction", "crosscorrelation") else "SET_FIELD"
    together = run(name, INPUT=whole, **{field: "layer"}, **options)
    assert rows(apart["OUTPUT"]) == rows(together["OUTPUT"]) != []


def test_fields_of_all_layers_are_kept_and_say_where_they_came_from():
    first = lines(EAST, "joints", width=[1, 2], note=[5, 6], Layer=["x", "y"])
    second = lines(NORTH, "joints", WIDTH=[0.5, None], note=["a", "b"], fill=["calcite", "clay"])
    names = ("set", "layer_2", "Layer", "width", "note", "fill")
    assert [tuple(row[name] for name in names) for row in traces_of(first, second)] == [
        ("joints", "joints", "x", 1, "5", None),
        ("joints", "joints", "y", 2, "6", None),
        ("joints (2)", "joints (2)", None, 0.5, "a", "calcite"),
        ("joints (2)", "joints (2)", None, None, "b", "clay"),
    ]


@pytest.mark.parametrize(
    ("options", "sets"),
    [
        ({"SETS": "none"}, ["a", "a", "b", "b"]),
        ({"SETS": "E:80-100"}, ["E", "E", None, None]),
        ({"SET_FIELD": "age"}, ["old", None, "b", "b"]),
    ],
)
def test_a_set_field_or_typed_ranges_go_before_the_layers(options, sets):
    found = traces_of(lines(EAST, "a", age=["old", None]), lines(NORTH, "b"), **options)
    assert [row["set"] for row in found] == sets


def test_a_layer_given_twice_or_lying_elsewhere_is_named():
    first, second, log = lines(EAST, "a"), lines(NORTH, "b"), Log()
    found = traces_of(first, first, second, second, lines([[(50, 0), (60, 0)]], "far"), log=log)
    assert [row["set"] for row in found] == list("aabb")
    assert [text.split("'")[1] for text in log.warnings] == ["a", "b", "far"]


def test_an_empty_list_changes_nothing():
    log = Log()
    assert "layer" not in traces_of(lines(EAST + NORTH, "a"), log=log)[0]
    assert log.warnings == []


def test_errors_and_repairs_name_the_layer_and_its_own_feature():
    short = lines([None, NORTH[0], [(6, 3.05), (6, 7)]], "b")
    options = {"INPUT": lines(EAST, "a"), "LAYERS": [short], "WINDOW": square(), "DISTANCE": 0.1}
    errors = rows(run("checktraces", **options, OUTPUT=MEMORY)["OUTPUT"])
    assert [(row["kind"], row["layer"], row["feature"]) for row in errors] == [
        ("undershoot", "b", 3),
        ("no geometry", "b", 1),
    ]
    repaired = rows(run("repairtraces", **options, OUTPUT=MEMORY)["OUTPUT"])
    origins = [("a", 1), ("a", 2), ("b", 2), ("b", 3)]
    assert [(row["layer"], row["feature"]) for row in repaired] == origins


def test_segments_are_joined_within_their_layer():
    first = lines([[(1, 1), (2, 1)], [(2, 1), (3, 1)]], "a")
    joined = run(
        "joinsegments", INPUT=first, LAYERS=[lines([[(3, 1), (4, 1)]], "b")], OUTPUT=MEMORY
    )
    assert [(row["layer"], row["pieces"]) for row in rows(joined["OUTPUT"])] == [("a", 2), ("b", 1)]


def test_no_output_overwrites_a_further_layer(tmp_path):
    second = Path(shutil.copy(case("set_b"), tmp_path))
    with pytest.raises(QgsProcessingException, match=r"overwrite.*Further layers"):
        run("topology", INPUT=case("set_a"), LAYERS=[str(second)], TRACES=str(second))
    assert second.read_bytes() == Path(case("set_b")).read_bytes()


def test_further_layers_that_cannot_be_used_are_refused(tmp_path):
    with pytest.raises(QgsProcessingException, match="holds polygons, not lines"):
        run("topology", INPUT=case("set_a"), LAYERS=[case("window")])
    with pytest.raises(QgsProcessingException, match="go with traces"):
        run("kfunction", INPUT=case("points_twice"), LAYERS=[case("set_a")])
    with pytest.raises(QgsProcessingException, match=r"LAYERS|Further layers"):
        run("topology", INPUT=case("set_a"), LAYERS=[case("set_b"), str(tmp_path / "gone.shp")])


def feature_of(*parts):
    texts = (",".join(f"{x} {y}" for x, y in part) for part in parts)
    return layer("MultiLineString", [f"MultiLineString(({'),('.join(texts)}))"])


def test_parts_that_continue_each_other_are_one_trace():
    log = Log()
    results = run("topology", log, INPUT=case("touching_parts"), WINDOW=case("window"))
    assert results["TRACE_COUNT"] == 4
    assert "3 parts became 1 trace" in log.warnings[0]


def test_parts_join_in_any_order_and_direction():
    parts = [[(1, 1), (4, 5)], [(4, 5), (6, 6.5)], [(6, 6.5), (9, 6.5)]]
    for order, steps in product(permutations(parts), product((1, -1), repeat=3)):
        found = traces_of(feature_of(*(part[::step] for part, step in zip(order, steps))))
        assert [row["length"] for row in found] == pytest.approx([10.5])


@pytest.mark.parametrize(
    ("parts", "lengths"),
    [
        ([[(1, 5), (4, 5)], [(5, 5), (9, 5)]], [3, 4]),
        ([[(1, 5), (4, 5)], [(4.001, 5), (9, 5)]], [8]),
        ([[(1, 5), (4, 5)], [(4, 5), (4, 9)]], [3, 4]),
        ([[(4, 5), (8, 8)], [(1, 5), (4, 5)], [(4, 5), (9, 5)]], [5, 8]),
        ([[(4, 5), end] for end in [(1, 5), (4, 9), (9, 5), (4, 2)]], [7, 8]),
        ([[(1, 5), (4, 5)], [(4, 5), (4, 5)], [(4, 5), (9, 5)]], [8]),
    ],
    ids=["gap", "within the tolerance", "corner", "splay", "crossing", "part of no length"],
)
def test_which_parts_join(parts, lengths):
    found = traces_of(feature_of(*parts))
    assert sorted(row["length"] for row in found) == pytest.approx(lengths)


def test_separate_features_are_not_joined():
    assert len(traces_of(lines([[(1, 5), (4, 5)], [(4, 5), (9, 5)]], "a"))) == 2


def test_repeated_points_are_counted_and_do_not_pass_for_clustering():
    log, twice = Log(), opened(case("points_twice"))
    once = run("native:deleteduplicategeometries", INPUT=twice, OUTPUT=MEMORY)["OUTPUT"]
    results = run("kfunction", log, INPUT=twice, WINDOW=case("window"))
    assert "60 of 120 points" in log.warnings[0]
    assert results["P_VALUE"] == pytest.approx(0.35, abs=0.15)
    assert results["FINDINGS"] == run("kfunction", INPUT=once, WINDOW=case("window"))["FINDINGS"]


def test_points_at_one_place_stay_if_they_belong_to_different_groups():
    xy, log = np.random.default_rng(0).uniform(0, 10, (30, 2)), Log()
    points = layer("Point", np.vstack([xy, xy, xy[:5]]), kind=["a"] * 30 + ["b"] * 35)
    options = {"INPUT": points, "WINDOW": square(), "GROUP_FIELD": "kind", "SIMULATIONS": 0}
    assert len(rows(run("localk", log, **options, OUTPUT=MEMORY)["OUTPUT"])) == 60
    assert log.warnings[0].startswith("Left out: 5 of 65")
    assert log.warnings[1].startswith("Kept: 30 of 65")


def test_a_script_keeps_its_repeated_points_unless_it_asks():
    xy, window = [(1, 1), (2, 2), (1, 1), (np.nextafter(2, 3), 2)], Window.rectangle(0, 0, 3, 3)
    kept = PointPattern.from_points(xy, window)
    assert len(kept) == 4 and "2 of 4 points" in kept.warnings[0]
    marks = {"z": [np.nan, 1, np.nan, 2]}
    assert len(PointPattern.from_points(xy, window, marks=marks, distinct_by=["z"])) == 3

from collections import Counter

import field_data
import numpy as np
import pytest
from qgis_tools import MEMORY, Log, column, layer, node_counts, opened, rows, run, square

from benchmarks.calibration.known_maps import NINE_KINDS

CROSS = [[(2, 5), (8, 5)], [(5, 2), (5, 12)]]
SUMMARY_FIELDS = (
    "objects set count p20 p21 mean_len median_len n_i n_y n_x n_e p_i p_y p_x c_trace c_branch"
)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_topology_of_kb11_in_each_format(tmp_path, suffix):
    outputs = {name: str(tmp_path / f"{name}.{suffix}") for name in ("TRACES", "NODES", "BRANCHES")}
    log = Log()
    results = run("topology", log, **field_data.map_files("kb11"), TOLERANCE=0.001, **outputs)
    assert not log.warnings
    assert Counter(column(results["NODES"], "class")) == {"I": 476, "Y": 826, "X": 268, "E": 114}
    assert node_counts(results) == [476, 826, 268, 114]
    for name in ("TRACES", "BRANCHES"):
        total = sum(column(results[name], "length"))
        assert total / 1237.9003657 == pytest.approx(1.263088, abs=1e-6)
        drawn = sum(f.geometry().length() for f in opened(results[name]).getFeatures())
        assert drawn == pytest.approx(total, rel=1e-4)
    assert opened(results["NODES"]).crs().authid() == "EPSG:3067"


def test_fields_and_clashes(tmp_path):
    traces = layer("LineString", CROSS, fid=[7, 7], LENGTH=[1.5, 2.5], rock=["a", None])
    results = run(
        "topology",
        INPUT=traces,
        WINDOW=square(),
        SETS="north:170-10",
        TRACES=str(tmp_path / "traces.gpkg"),
        BRANCHES=MEMORY,
    )
    first, second = rows(results["TRACES"])
    assert list(first)[1:6] == ["trace_id", "set", "length", "azimuth", "censored"]
    assert list(first.values())[1:] == [1, None, 6, 90, 0, 6, 7, 1.5, "a", "test"]
    assert list(second.items())[-4:-1] == [("fid_in", 7), ("LENGTH_in", 2.5), ("rock", None)]
    assert (second["set"], second["length"], second["censored"]) == ("north", 8, 1)
    assert Counter(column(results["BRANCHES"], "connection")) == {"C - I": 3, "C - E": 1}
    assert "NODES" not in results
    assert results["BRANCHES"].fields().field("trace_id").alias()


@pytest.mark.parametrize(
    ("kind", "shapes", "length"),
    [
        ("MultiLineString", ["MultiLineString((2 5,8 5),(5 2,5 8))"], 12),
        ("LineStringZM", ["LineStringZM(2 5 9 1,8 5 0 2)", "LineStringZM(5 2 1 1,5 8 7 1)"], 12),
        (
            "CompoundCurve",
            ["CompoundCurve(CircularString(2 5,5 8,8 5))", "CompoundCurve((4 2,4 9))"],
            3 * np.pi + 7,
        ),
        ("LineString", [*CROSS[:1], None, "LineString(1 1,1 1)", [(5, 2), (5, 8)]], 12),
    ],
)
def test_other_kinds_of_line(kind, shapes, length):
    results = run("topology", INPUT=layer(kind, shapes), WINDOW=square())
    assert node_counts(results) == [4, 0, 1, 0]
    assert results["P21"] == pytest.approx(length / 100, rel=1e-4)


def test_summary_has_a_row_per_objects_and_set(small_map):
    results = run("summary", **small_map, SET_FIELD="set", OUTPUT=MEMORY)
    table = rows(results["OUTPUT"])
    assert list(table[0])[:16] == SUMMARY_FIELDS.split()
    assert [row["set"] for row in table] == ["all", "N0", "N90", "N130"] * 2
    assert sum(row["p21"] for row in table[1:4]) == pytest.approx(results["P21"])


def test_undefined_is_null():
    across = layer("LineString", [[(5, -1), (5, 11)]])
    results = run("summary", INPUT=across, WINDOW=square(), OUTPUT=MEMORY, OUTPUT_HTML=MEMORY)
    assert results["C_TRACE"] is None
    assert rows(results["OUTPUT"])[0]["mean_len"] is None


def test_centres_of_branches():
    traces = layer("LineString", CROSS, rock=["a", "b"])
    centres = run("centres", INPUT=traces, WINDOW=square(), OBJECTS=1, OUTPUT=MEMORY)["OUTPUT"]
    found = {(*f.geometry().asPoint(), f["rock"]) for f in centres.getFeatures()}
    assert found == {(3.5, 5, "a"), (6.5, 5, "a"), (5, 3.5, "b"), (5, 7.5, "b")}


def test_analyse_needs_only_the_lines(small_map, tmp_path):
    log, report = Log(), tmp_path / "report.html"
    layers = dict.fromkeys(["TRACES", "NODES", "BRANCHES", "CENTRES", "SUMMARY", "CURVES"], MEMORY)
    results = run(
        "analyse", log, INPUT=small_map["INPUT"], SIMULATIONS=19, OUTPUT_HTML=str(report), **layers
    )
    assert "convex hull" in log.warnings[0]
    assert all(results[name].featureCount() for name in layers)
    curves = {(r["points"], r["group"], r["azimuth"]) for r in rows(results["CURVES"])}
    for points in ("trace centres", "branch centres"):
        assert {(points, "N130", azimuth) for azimuth in (None, 130, 40)} <= curves
    page = report.read_text(encoding="utf-8")
    assert page.index("Findings") < page.index("<svg")
    assert page.count("<figure>") > 12


def test_analyse_copes_with_two_traces():
    results = run("analyse", INPUT=layer("LineString", CROSS), OUTPUT_HTML=MEMORY, CURVES=MEMORY)
    assert results["P_VALUE"] is None
    assert "2 traces" in results["FINDINGS"]


def test_analyse_finds_the_en_echelon_set_of_hornelen_in_its_own_window():
    part = layer("Polygon", ["Polygon((0 0,12 0,12 18,0 18,0 0))"], "", set=["N50"])
    results = run(
        "analyse",
        **field_data.map_files("hornelen"),
        SETS="N50:35-75",
        SET_WINDOWS=part,
        SIMULATIONS=39,
        READING=MEMORY,
    )
    (found,) = [row for row in rows(results["READING"]) if row["feature"] == "en echelon"]
    assert found["group"] == "N50"
    assert 65 <= found["azimuth"] <= 80
    assert "N50 forms en echelon" in results["FINDINGS"]


def test_simulation_follows_its_seed_and_window():
    window = layer("Polygon", ["Polygon((0 0,30 0,0 30,0 0))"])
    first, same, other = (
        run("simulatetraces", WINDOW=window, AZIMUTHS="N050, 290°", SEED=seed, OUTPUT=MEMORY)[
            "OUTPUT"
        ]
        for seed in (1, 1, 2)
    )
    assert rows(first) == rows(same) != rows(other)
    assert set(column(first, "azimuth")) == {50, 110}
    assert max(v.x() + v.y() for f in first.getFeatures() for v in f.geometry().vertices()) < 30.001


@pytest.mark.parametrize("algorithm", ["portrait", "analyse"])
def test_the_portrait_and_its_zones(algorithm, tmp_path):
    traces = layer("LineString", NINE_KINDS["corridors"].draw(0))
    files = {"ZONES": str(tmp_path / "zones.shp")}
    results = run(
        algorithm, INPUT=traces, WINDOW=square(40), SIMULATIONS=19, PORTRAIT=MEMORY, **files
    )
    whole, joints = rows(results["PORTRAIT"])
    assert (whole["set"], whole["across"], whole["age_rank"], whole["trend"]) == (
        "all",
        *[None] * 3,
    )
    assert (joints["across"], joints["strike"], results["ACROSS"]) == ("corridors", 30, "corridors")
    assert (joints["period"], joints["width"]) == pytest.approx((6, 1), abs=0.4)
    assert joints["spacing_lo"] < joints["spacing"] == results["SPACING"] < joints["spacing_hi"]
    zones = rows(results["ZONES"])
    assert len(zones) == results["ZONE_COUNT"] >= 7
    assert {(one["kind"], one["set"]) for one in zones} == {("corridor", "N30")}
    assert np.median([one["p21"] for one in zones]) > 3 * joints["p21"]


def test_a_portrait_of_a_ladder_ranks_its_sets_and_has_no_zones():
    traces = layer("LineString", NINE_KINDS["ladder"].draw(0))
    outputs = dict.fromkeys(["PORTRAIT", "ZONES", "CURVES"], MEMORY)
    results = run("portrait", INPUT=traces, WINDOW=square(40), SIMULATIONS=19, **outputs)
    assert column(results["PORTRAIT"], "age_rank") == [None, 1, 2]
    assert column(results["PORTRAIT"], "fabric") == [results["FABRIC"], None, None]
    assert (results["FABRIC"], rows(results["ZONES"])) == ("ladder", [])
    assert set(column(results["CURVES"], "curve")) == {"across", "along"}

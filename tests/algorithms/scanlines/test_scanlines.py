import field_data
import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, rows, run, table
from shapely.geometry import LineString

from fracpattern import core

RING = "Polygon((0 0,10 0,10 10,0 10,0 0),(4 4,6 4,6 6,4 6,4 4))"


def well():
    return {"INPUT": field_data.shared("data/well/picks.csv"), "POSITION_FIELD": "depth_mMDRF"}


def test_crossings_carry_their_gaps_to_the_other_algorithms(tmp_path):
    traces = [[(x, 1), (x, 9)] for x in (1, 2, 3.5, 5, 9)] + [[(6, 3), (10, 7)]]
    crossings = run(
        "scanlinesample",
        INPUT=layer("LineString", traces),
        WINDOW=layer("Polygon", [RING]),
        SCANLINES=layer("LineString", [[(-2, 5), (2, 5), (12, 5)]]),
        OUTPUT=str(tmp_path / "crossings.shp"),
        OUTPUT_HTML=MEMORY,
    )["OUTPUT"]
    assert column(crossings, "position") == pytest.approx([3, 4, 5.5, 10, 11])
    assert column(crossings, "spacing") == pytest.approx([None, 1, 1.5, None, 1])
    assert column(crossings, "weight") == pytest.approx([1, 1, 1, np.sqrt(2), 1])
    (row,) = rows(run("scanlinespacing", INPUT=crossings, OUTPUT=MEMORY)["OUTPUT"])
    assert (row["p10"], row["mean"], row["p10_true"]) == pytest.approx(
        (5 / 8, 3.5 / 3, (4 + np.sqrt(2)) / 8)
    )


def test_generated_scanlines_on_kb11_agree_with_shapely_and_feed_every_tool():
    files = field_data.map_files("kb11")
    made = run("scanlinesample", **files, COUNT=3, OUTPUT=MEMORY, OUTPUT_LINES=MEMORY)
    lines, window = field_data.trace_map("kb11")
    for feature in made["OUTPUT_LINES"].getFeatures():
        inside = LineString([(v.x(), v.y()) for v in feature.geometry().vertices()]).intersection(
            window.polygon
        )
        hits = [LineString(trace).intersection(inside) for trace in lines.to_arrays()]
        assert feature["count"] == sum(
            len(getattr(hit, "geoms", [hit])) for hit in hits if not hit.is_empty
        )
        assert feature["line_obs"] == pytest.approx(inside.length)
    for algorithm in ("scanlinespacing", "scanlinek", "scanlinereconstruct"):
        output = run(algorithm, INPUT=made["OUTPUT"], ITERATIONS=200, OUTPUT=MEMORY)["OUTPUT"]
        assert set(column(output, "group")) == {"1", "2", "3"}
    clusters = run("scanlineclusters", INPUT=made["OUTPUT"], OUTPUT=MEMORY)["OUTPUT"]
    lengths = [feature.geometry().length() for feature in clusters.getFeatures()]
    assert lengths and lengths == pytest.approx(column(clusters, "width"))


def test_the_well_has_its_published_spacing():
    options = {"DIP": 60, "OUTPUT": MEMORY, "FITS": MEMORY, "OUTPUT_HTML": MEMORY}
    results = run("scanlinespacing", **well(), **options)
    assert (results["MEAN_SPACING"], results["CV"]) == pytest.approx((0.8115, 3.988), rel=1e-3)
    assert column(results["OUTPUT"], "true_mean") == pytest.approx([0.8115 / 2], rel=1e-3)
    assert "clustered" in results["FINDINGS"]


@pytest.mark.parametrize("algorithm", ["scanlinek", "scanlineclusters", "scanlinereconstruct"])
def test_each_page_is_made_for_the_well(algorithm, tmp_path):
    page = tmp_path / "page.html"
    results = run(algorithm, **well(), ITERATIONS=2000, OUTPUT=MEMORY, OUTPUT_HTML=str(page))
    assert results["OUTPUT"].featureCount() > 20
    assert "1,142 fractures" in page.read_text(encoding="utf-8")


def test_holes_are_never_paired_and_text_numbers_in_any_order_work():
    rng = np.random.default_rng(0)
    x = np.r_[rng.uniform(-20, 20, 78).round(1), 3.0, 3.0]
    holes = rng.choice(["A", "B"], 80)
    log = table(hole=holes.tolist(), depth=[str(value).replace(".", ",") for value in x])
    gaps = table(**{"hole": ["B"], "from": [5.05], "to": [8.05]})
    options = {"START": -20, "END": 20, "DISTANCES": "1; 2,5", "SIMULATIONS": 0, "GAP_TABLE": gaps}
    output = run(
        "scanlinek", INPUT=log, POSITION_FIELD="depth", GROUP_FIELD="hole", OUTPUT=MEMORY, **options
    )["OUTPUT"]
    for name, gap in (("A", ()), ("B", [(5.05, 8.05)])):
        line = core.Scanline.from_positions(x[holes == name], -20, 20, gaps=gap)
        expected = core.scanline_k([line], distances=[1, 2.5], simulations=0)[0].k.value
        assert [row["value"] for row in rows(output) if row["group"] == name] == pytest.approx(
            expected
        )


def test_spacings_can_stand_for_positions():
    log = table(gap=[1.0, 2.0, 0.5, 1.5])
    options = {"POSITION_FIELD": "gap", "ARE_SPACINGS": True, "START": 10, "END": 20}
    results = run("scanlinespacing", INPUT=log, **options)
    assert (results["P10"], results["MEAN_SPACING"]) == pytest.approx((0.4, 4 / 3))


def test_a_position_outside_the_line_names_its_row():
    with pytest.raises(QgsProcessingException, match="Row 2 has the position -1"):
        run("scanlinek", INPUT=table(position=[1.0, -1.0, 2.0]), START=0, END=5)


def test_gaps_are_filled_by_default():
    x = np.random.default_rng(0).uniform(0, 10, 40)
    options = {"START": 0, "END": 15, "GAPS": "10 to 15", "ITERATIONS": 100, "OUTPUT": MEMORY}
    made = rows(run("scanlinereconstruct", INPUT=table(position=x), **options)["OUTPUT"])
    assert [row["position"] for row in made if row["observed"]] == sorted(x)
    assert len(made) == 60


def test_the_kai_tak_log_runs_as_it_is():
    log = Log()
    results = run(
        "corespacing",
        log,
        INPUT=field_data.shared("data/kaitak/fracture_index.csv"),
        HOLE_FIELD="hole_id",
        FROM_FIELD="from_m",
        TO_FIELD="to_m",
        COUNT_FIELD="fracture_index_per_m",
        OUTPUT=MEMORY,
        OUTPUT_HTML=MEMORY,
    )
    said = " ".join(log.warnings)
    assert "N.I. (130), N.R. (60) and N.A. (2)" in said
    assert "Row 959 (50.89 to 51.43) overlaps row 958" in said
    cdf = [row["cdf"] for row in rows(results["OUTPUT"]) if row["model"] == results["BEST_MODEL"]]
    assert cdf == sorted(cdf) and cdf[0] < 0.01 and cdf[-1] > 0.99


def test_each_set_gets_its_true_spacing():
    rng, top = np.random.default_rng(0), np.tile(np.arange(300.0), 2)
    counts = np.r_[rng.poisson(2, 300), rng.poisson(5, 300)].tolist()
    log = table(
        top=top,
        base=top + 1,
        n=counts,
        set=["a"] * 300 + ["b"] * 300,
        dip=[0.0] * 300 + [60.0] * 300,
    )
    fields = {"FROM_FIELD": "top", "TO_FIELD": "base", "COUNT_FIELD": "n", "SET_FIELD": "set"}
    models = rows(run("corespacing", INPUT=log, DIP_FIELD="dip", MODELS=MEMORY, **fields)["MODELS"])
    medians = [row["true_med"] for row in models if row["best"]]
    assert medians == pytest.approx([np.log(2) / 2, np.log(2) / 10], rel=0.1)


@pytest.mark.parametrize("algorithm", ["scanlinespacing", "scanlinek", "scanlineclusters"])
def test_each_algorithm_gives_the_verdict_to_models(algorithm):
    x = np.sqrt(np.random.default_rng(0).uniform(1, 25, 6000))
    results = run(algorithm, INPUT=table(position=x), SIMULATIONS=39)
    assert (results["ARRANGEMENT"], results["PERIOD"]) == ("trend", None)
    assert results["TREND"] == pytest.approx(4.9 / 1.1, rel=0.15)


def test_a_crushed_zone_is_found_and_listed():
    fields = {"FROM_FIELD": "from", "TO_FIELD": "to", "COUNT_FIELD": "count", "ZONES": MEMORY}
    results = run("corespacing", INPUT=field_data.shared("cases/core_crush_zone.csv"), **fields)
    found = [(row["start"], row["end"], row["kind"]) for row in rows(results["ZONES"])]
    assert found == [(0, 4, "intact"), (4, 5, "crushed"), (5, 20, "intact")]
    results = run("corespacing", INPUT=field_data.shared("cases/count_range.csv"), **fields)
    assert results["BEST_MODEL"] == "Poisson" and rows(results["ZONES"]) == []

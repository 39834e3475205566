"""True spacing by set, in a hole that turns from the vertical to 70° along a circle."""

import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, rows, run, table

RADIUS, TURN = 300, np.radians(70)


def survey():
    return table(depth=[0.0, float(RADIUS * TURN)], azimuth=[90, 90], inclination=[0, 70])


def beds(levels):
    """Return the depths at which the hole meets level planes."""
    return RADIUS * np.arcsin(levels / RADIUS)


@pytest.fixture
def two_sets():
    """Level beds 0.5 apart, and upright joints 2 apart."""
    level, upright = (
        beds(np.arange(1, 280, 0.5)),
        RADIUS * np.arccos(1 - np.arange(20, 190, 2) / RADIUS),
    )
    counts = [len(level), len(upright)]
    return table(
        depth=np.r_[level, upright],
        dip=np.repeat([0.0, 90.0], counts),
        dip_dir=np.repeat([0.0, 90.0], counts),
        kind=np.repeat(["beds", "joints"], counts),
    )


def spacing(**given):
    log = Log()
    results = run("scanlinespacing", log, SIMULATIONS=0, OUTPUT=MEMORY, SETS=MEMORY, **given)
    return results, " ".join(log.warnings)


def test_each_set_has_its_own_spacing_whatever_the_angle(two_sets):
    placed = run("placefractures", INPUT=two_sets, SURVEY=survey(), OUTPUT=MEMORY)["OUTPUT"]
    raw = {
        "INPUT": two_sets,
        "SURVEY": survey(),
        "DIP_FIELD": "dip",
        "DIP_DIRECTION_FIELD": "dip_dir",
    }
    for given in ({"INPUT": placed}, raw):
        results, warnings = spacing(**given, SET_FIELD="kind")
        for output in ("OUTPUT", "SETS"):
            for field in ("true_mean", "true_med"):
                assert column(results[output], field) == pytest.approx([0.5, 2], rel=1e-3)
        assert "not one set" not in warnings and "Measure across the set" in warnings
    results, warnings = spacing(INPUT=placed)
    assert "not one set: they form 2 sets" in warnings
    assert sorted(column(results["SETS"], "true_mean")) == pytest.approx([0.5, 2], rel=1e-3)
    (pooled,) = rows(results["OUTPUT"])
    assert pooled["true_mean"] is pooled["true_med"] is results["TRUE_SPACING"] is None
    assert pooled["p10_true"] > pooled["p10"] and "(true:" not in results["FINDINGS"]
    with pytest.raises(QgsProcessingException, match="a set field if there are several"):
        spacing(INPUT=placed, ACROSS=True)


def test_lines_that_are_sets_keep_their_true_spacing(two_sets):
    given = {"DIP_FIELD": "dip", "DIP_DIRECTION_FIELD": "dip_dir", "PLUNGE": 30, "HOLE_AZIMUTH": 90}
    found = rows(spacing(INPUT=two_sets, GROUP_FIELD="kind", **given)[0]["OUTPUT"])
    assert [one["true_mean"] / one["mean"] for one in found] == pytest.approx([0.5, 0.75**0.5])


def test_a_hole_that_turns_makes_no_trend_across_the_set():
    depth = beds(np.random.default_rng(0).uniform(0, 280, 1500))
    given = {"INPUT": table(depth=depth), "DISTANCES": "1, 5", "OUTPUT": MEMORY}
    across = {"ACROSS": True, "SURVEY": survey(), "DIP": 0, "DIP_DIRECTION": 0}
    assert run("scanlinek", SIMULATIONS=0, **given)["ARRANGEMENT"] == "trend"
    assert run("scanlinek", SIMULATIONS=0, **given, **across)["ARRANGEMENT"] == "random"
    runs = rows(run("scanlineclusters", **given, **across)["OUTPUT"])
    level = [RADIUS * np.sin(one["depth_from"] / RADIUS) - one["start"] for one in runs]
    assert runs and np.ptp(level) < 0.01


def test_counts_along_a_surveyed_core_give_true_spacings(tmp_path):
    top = np.arange(360.0)
    counts = np.random.default_rng(0).poisson(2, 360)
    given = {"INPUT": table(top=top, base=top + 1, count=counts), "SURVEY": survey()}
    outputs = {"MODELS": MEMORY, "OUTPUT_HTML": str(tmp_path / "page.html")}
    best = rows(
        run("corespacing", **given, DIP=0, DIP_DIRECTION=0, SIMULATIONS=19, **outputs)["MODELS"]
    )[0]
    assert best["true_med"] / best["median"] == pytest.approx(np.sin(1.2) / 1.2, rel=1e-4)
    assert "True spacing of each set" in (tmp_path / "page.html").read_text("utf-8")


def test_the_crossings_of_a_map_are_kept_apart_by_their_sets():
    lines = [[(x, 0), (x + lean, 9)] for x in range(10, 40, 2) for lean in (-3, 3.5)]
    given = {"INPUT": layer("LineString", lines), "SETS": "0-90, 90-180", "AZIMUTH": 90}
    crossings = run("scanlinesample", **given, COUNT=1, OUTPUT=MEMORY)["OUTPUT"]
    results, warnings = spacing(INPUT=crossings)
    assert "not one set" in warnings and len(rows(results["SETS"])) == 2
    assert results["TRUE_SPACING"] is None

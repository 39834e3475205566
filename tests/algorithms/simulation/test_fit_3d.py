import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, rows, run, table

PLANES = {"0/80": (80, 90), "110/70": (70, 200), "230/30": (30, 320)}
HOLES = ({}, {"X": 27, "PLUNGE": 50, "HOLE_AZIMUTH": 270}, {"Y": 3, "PLUNGE": 50})


def fit(log=None, **given):
    return run("fit3d", log, SIMULATIONS=0, OUTPUT=MEMORY, **given)


@pytest.fixture(scope="module")
def rock(provider):
    made = run(
        "simulate3d",
        EXTENT="0,30,0,30 [EPSG:3067]",
        COUNT=3000,
        STRIKES="0, 110, 230",
        DIPS="80, 70, 30",
        KAPPAS="60",
        LENGTH_LAW=2,
        LENGTHS="4",
        LENGTH_CV="0.3",
        SEQUENCES=1,
        MARGIN=True,
        OUTPUT=MEMORY,
    )
    holes = [
        run("borehole3d", INPUT=made["OUTPUT"], **one, OUTPUT=MEMORY)["OUTPUT"] for one in HOLES
    ]

    def cut(**plane):
        found = run("section3d", INPUT=made["OUTPUT"], **plane, OUTPUT=MEMORY, OUTPUT_WINDOW=MEMORY)
        return {"INPUT": found["OUTPUT"], "WINDOW": found["OUTPUT_WINDOW"]}

    return {
        "p32": made["P32"],
        "holes": holes,
        "map": cut(),
        "cliff": cut(DIP=90, DIP_DIRECTION=55),
        "along strike": cut(DIP=90, DIP_DIRECTION=140),
    }


def assert_is_the_rock(made, rock):
    """With some 40 picks to a set, the limits are looser than on the library's larger sample."""
    assert made["P32"] == pytest.approx(rock["p32"], rel=0.1)
    assert column(made["OUTPUT"], "set") == list(PLANES)
    for row in rows(made["OUTPUT"]):
        assert (row["dip"], row["dip_dir"]) == pytest.approx(PLANES[row["set"]], abs=6)
        assert row["size"] == pytest.approx(4, rel=0.2)


def test_simulated_holes_and_a_section_give_a_model_that_every_simulation_takes(rock, tmp_path):
    model = str(tmp_path / "model.json")
    made = fit(FURTHER_FRACTURES=rock["holes"], **rock["map"], MODEL=model)
    assert_is_the_rock(made, rock)
    box = {"MODEL": model, "EXTENT": "0,25,0,25 [EPSG:3067]"}
    again = run("simulate3d", **box, CENTRES=MEMORY)
    assert again["P32"] == pytest.approx(made["P32"], rel=0.1)
    assert set(column(again["CENTRES"], "sequence")) == {1}
    many = run("ensemble3d", **box, REALISATIONS=2, OUTPUT=MEMORY)
    assert column(many["OUTPUT"], "p32") == pytest.approx([made["P32"]] * 2, rel=0.1)
    levels = run("percolation3d", **box, LEVELS="0.3, 8", REALISATIONS=1, OUTPUT=MEMORY)
    assert column(levels["OUTPUT"], "share") == [0, 1]


def test_two_maps_give_dips_without_a_hole(rock):
    second = {f"SECOND_{name}": layer for name, layer in rock["cliff"].items()}
    assert_is_the_rock(fit(**rock["map"], **second), rock)


def test_a_set_along_the_line_where_two_maps_meet_gets_no_dip(rock):
    second = {f"SECOND_{name}": layer for name, layer in rock["along strike"].items()}
    made = fit(**rock["map"], **second)
    assert column(made["OUTPUT"], "assumed") == [None, None, "dip"]
    assert column(made["OUTPUT"], "dip")[2] is None
    assert "may dip the other way" in made["FINDINGS"]


def test_holes_of_one_name_stay_apart_however_they_come(rock, tmp_path):
    def merged(layers, output=MEMORY):
        return run("native:mergevectorlayers", LAYERS=layers, OUTPUT=output)["OUTPUT"]

    placed = [
        run("placefractures", INPUT=hole, OUTPUT=MEMORY, **{k: one[k] for k in one if len(k) > 1})[
            "OUTPUT"
        ]
        for hole, one in zip(rock["holes"], HOLES)
    ]
    expected = column(fit(FURTHER_FRACTURES=rock["holes"])["OUTPUT"], "p32")
    as_text = merged(rock["holes"], str(tmp_path / "holes.csv"))
    for fractures in (merged(rock["holes"]), merged(placed), as_text):
        assert column(fit(FRACTURES=fractures)["OUTPUT"], "p32") == pytest.approx(
            expected, rel=0.01
        )


@pytest.fixture(scope="module")
def placed(provider):
    """Level joints every 2 ft of height in a hole that bends, and a hole that met nothing."""
    survey = table(
        hole=["a", "a", "b"], depth=[0.0, 100, 0], azimuth=[0.0] * 3, inclination=[0.0, 60, 0]
    )
    radius = 100 / np.radians(60)
    depth = radius * np.arcsin(np.arange(1, 83, 2) / radius)
    picks = table(hole=["a"] * 41, depth=depth, dip=[0.0] * 41, dip_dir=[0.0] * 41)
    collars = table(
        hole=["a", "b"], x=[0.0, 9], y=[0.0, 0], z=[0.0, 0], log_from=[0.0, 0], log_to=[100, 82.7]
    )
    return run(
        "placefractures", INPUT=picks, SURVEY=survey, COLLARS=collars, OUTPUT=MEMORY, PATHS=MEMORY
    )


def test_a_bent_hole_counts_by_its_direction_and_a_barren_one_counts_too(placed):
    assert fit(FRACTURES=placed["OUTPUT"])["P32"] == pytest.approx(0.5, rel=0.02)
    both = fit(FRACTURES=placed["OUTPUT"], PATHS=placed["PATHS"])
    assert both["P32"] == pytest.approx(0.25, rel=0.02)


def test_a_model_without_sizes_simulates_only_with_typed_ones(placed, tmp_path):
    model, log = str(tmp_path / "model.json"), Log()
    made = fit(FRACTURES=placed["OUTPUT"], MODEL=model)
    assert "A hole gives no sizes" in made["FINDINGS"]
    assert column(made["OUTPUT"], "size") == [None]
    for name in ("simulate3d", "ensemble3d", "percolation3d"):
        with pytest.raises(QgsProcessingException, match="no sizes for 'J1'"):
            run(name, MODEL=model)
    again = run("simulate3d", log, MODEL=model, LENGTHS="3")
    assert again["P32"] == pytest.approx(0.5, rel=0.06)
    assert again["RESULT_P30"] == pytest.approx(0.5 / (np.pi / 4 * 9 * 1.25), rel=0.06)
    assert any("are yours (lognormal)" in one for one in log.warnings)


def test_missing_data_are_named(rock):
    with pytest.raises(QgsProcessingException, match="or both"):
        fit()
    with pytest.raises(QgsProcessingException, match="run that on it first"):
        fit(FRACTURES=table(depth=[1.0, 2.0], dip=[3.0, 4.0], dip_dir=[5.0, 6.0]))
    with pytest.raises(QgsProcessingException, match="dip direction of the map"):
        fit(**rock["map"], SECTION_DIP=40)

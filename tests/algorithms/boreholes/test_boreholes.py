import field_data
import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, rows, run, table

PICKS = {"hole": ["A", "A", "B"], "depth": [10.0, 100.0, 40.0], "dip": [0.0, 60.0, 30.0]}
SURVEY = {"hole": ["A", "A", "B", "B"], "depth": [0.0, 100.0, 0.0, 50.0], "azimuth": [90.0] * 4}
CORE = {"INPUT": "data/oriented-core/measurement*.csv", "SURVEY": "data/oriented-core/depth*.csv"}


def place(picks=(), survey=(), **given):
    """Hole A leans 30° to the east, and B is vertical."""
    angles = {} if "dip" in survey else {"inclination": [30.0, 30.0, 0.0, 0.0]}
    given.setdefault("INPUT", table(**{**PICKS, "dip_dir": [0.0, 270.0, 0.0], **dict(picks)}))
    given.setdefault("SURVEY", table(**{**SURVEY, **angles, **dict(survey)}))
    log = Log()
    return run("placefractures", log, OUTPUT=MEMORY, PATHS=MEMORY, **given), " ".join(log.warnings)


def places(results):
    return np.array([(row["x"], row["y"], row["z"]) for row in rows(results["OUTPUT"])])


def shared(files):
    return {key: field_data.shared(name) for key, name in files.items()}


def test_holes_start_at_their_collars():
    collars = layer("PointZ", [(5e5, 7e6, 100), (5e5, 7e6 + 50, 120)], name=["A", "b"])
    results, warnings = place(COLLARS=collars)
    down = np.sqrt(0.75)
    expected = [(5, 0, 100 - 10 * down), (50, 0, 100 - 100 * down), (0, 50, 80)]
    assert places(results) - (5e5, 7e6, 0) == pytest.approx(np.array(expected))
    heights = [one.geometry().vertexAt(0).z() for one in results["OUTPUT"].getFeatures()]
    assert heights == column(results["OUTPUT"], "z")
    assert column(results["OUTPUT"], "weight") == pytest.approx([1 / down] * 3)
    assert [(one["hole"], one["length"]) for one in rows(results["PATHS"])] == [
        ("A", 100),
        ("B", 50),
    ]
    assert results["OUTPUT"].crs().authid() == "EPSG:3067"
    assert warnings == "Hole 'B' is taken to be 'b' of the collars."


def test_a_hole_with_one_pick_does_not_stop_the_spacing_of_the_others():
    results = run("scanlinespacing", INPUT=place()[0]["OUTPUT"], SIMULATIONS=0, OUTPUT=MEMORY)
    assert [(row["group"], row["mean"]) for row in rows(results["OUTPUT"])] == [("A", 90)]


def test_feet_and_degrees_are_converted(tmp_path):
    (tmp_path / "picks.csv").write_text("BHID;Depth (ft);Orientation\nA;100;270/60\nB;-999.25;\n")
    (tmp_path / "survey.csv").write_text("BHID,AT (m),BRG,DIP\nA,5,N90E,-60\nA,50,450°,-60\n")
    (tmp_path / "collars.csv").write_text("BHID,lon,lat,RL (ft)\nA,10,0,100\n")
    files = {key: str(tmp_path / f"{key.lower()}.csv") for key in ("SURVEY", "COLLARS")}
    results, warnings = place(INPUT=str(tmp_path / "picks.csv"), CRS="EPSG:4326", **files)
    (row,) = rows(results["OUTPUT"])
    assert ((row["x"] - 10) * 111319.49, row["y"]) == pytest.approx((15.24, 0), abs=1e-4)
    assert (row["depth"], row["z"], row["dip"]) == pytest.approx((30.48, 30.48 * 0.1339746, 60))
    assert "converted to m" in warnings and "want of a depth: row 3" in warnings


def test_a_logged_hole_without_fractures_has_a_path():
    collars = table(hole=["A", "B"], x=[0, 9], y=[0, 0], z=[0, 0], log_from=[0, 5], log_to=[99, 45])
    picks = table(hole=["A"], depth=[10.0], dip=[5.0], dip_dir=[0.0])
    paths = rows(place(INPUT=picks, COLLARS=collars)[0]["PATHS"])
    assert [(one["log_to"], one["p10"]) for one in paths] == [(99, 1 / 99), (45, 0)]


@pytest.mark.parametrize(
    ("picks", "survey", "words"),
    [
        ({}, {"depth": [0.0, 100.0, 50.0, 0.0]}, "hole 'B' is out of order in row 4"),
        (
            {"depth": [1.0, 2.0, 70.0]},
            {},
            "hole 'B', the log goes beyond the end of the survey (50) in row 3",
        ),
        ({"hole": ["A", "C", "B"]}, {}, "no survey for hole 'C' (row 2)"),
        ({}, {"inclination": [60.0, 60.0, 90.0, 90.0]}, "60° from the vertical in hole 'A', row 1"),
        ({}, {"dip": [30.0, 30.0, 0.0, 0.0]}, "looks like an inclination"),
        ({}, {"dip": [-60.0, -60.0, -90.0, 5.0]}, "rises in hole 'B', row 4"),
        ({}, {"inclination": [-60.0, -60.0, -90.0, -90.0]}, "is read as the dip"),
        (
            {"alpha": [40.0] * 3, "beta": [9.0] * 3},
            {},
            "In row 3, hole 'B' is within 3° of the vertical",
        ),
    ],
)
def test_a_doubt_names_the_hole_and_the_row(picks, survey, words):
    assert words in place(picks, survey)[1]


@pytest.mark.parametrize(
    ("picks", "survey", "words"),
    [
        ({"hole": ["C"] * 3}, {}, r"no survey for hole 'C' \(rows 1, 2 and 3\)"),
        ({"depth": [1.0, -2.0, 3.0]}, {}, "hole 'A', row 2, the depth is negative"),
        ({"alpha": [1.0, 2.0, 120.0]}, {}, "hole 'B', row 3, alpha is not"),
        ({}, {"dip": [60.0, 60.0, 90.0, 110.0]}, "110 in hole 'B', row 4, which is no dip"),
    ],
)
def test_a_refusal_names_the_hole_and_the_row(picks, survey, words):
    with pytest.raises(QgsProcessingException, match=words):
        place(picks, survey)


def test_a_survey_that_starts_far_down_is_noticed():
    picks = table(depth=[810.0], dip=[30], dip_dir=[0])
    for first, words in ((800, "starts only at 800 (row 1)"), (10, "")):
        survey = table(depth=[first, 810, 820, 830], azimuth=[90] * 4, inclination=[30] * 4)
        warnings = place(INPUT=picks, SURVEY=survey)[1]
        assert words in warnings and ("400 to the side" in warnings) == bool(words)


def test_the_oriented_core_gives_its_logged_planes():
    results, warnings = place(**shared(CORE))
    both = [
        one for one in rows(results["OUTPUT"]) if one["BETA_CORE"] is not None and one["DIP_CORE"]
    ]
    assert len(both) >= 87 and np.median([abs(one["dip"] - one["DIP_CORE"]) for one in both]) < 1
    assert results["MISFIT"] < 1 and "convention" not in warnings
    results, warnings = place(**shared(CORE), BETA_REFERENCE=1)
    assert results["MISFIT"] > 40 and "0.6° if beta is measured from the bottom line" in warnings


def test_the_well_goes_from_picks_to_the_spacing_of_its_sets(tmp_path):
    files = shared({"INPUT": "data/well/picks.csv", "SURVEY": "data/well/survey.csv"})
    placed, warnings = place(**files)
    assert "every azimuth is 80.0° lower" in warnings and "add -80.0 to" in warnings
    assert place(**files, AZIMUTH_CORRECTION=-80)[1] == ""
    outputs = {"OUTPUT": MEMORY, "FRACTURES": MEMORY, "OUTPUT_HTML": str(tmp_path / "net.html")}
    net = run("stereonet", INPUT=placed["OUTPUT"], GREAT_CIRCLES=2, **outputs)
    assert net["SET_COUNT"] == 2 and "blind zone" in (tmp_path / "net.html").read_text("utf-8")
    assert column(net["FRACTURES"], "z") == column(placed["OUTPUT"], "z")
    assert net["FRACTURES"].wkbType() == placed["OUTPUT"].wkbType()
    again = run("stereonet", INPUT=net["FRACTURES"], SET_FIELD="set", OUTPUT=MEMORY)
    assert column(again["OUTPUT"], "kappa") == pytest.approx(column(net["OUTPUT"], "kappa"))
    given = {"INPUT": net["FRACTURES"], "SET_FIELD": "set", "SIMULATIONS": 0, "OUTPUT": MEMORY}
    *sets, rest = rows(run("scanlinespacing", **given)["OUTPUT"])
    for one in sets:
        weights = [row["weight"] for row in rows(net["FRACTURES"]) if row["set"] == one["group"]]
        assert one["p10_true"] == pytest.approx(sum(weights) / np.ptp(field_data.well_depths()))
    assert rest["true_mean"] is None


def test_typed_sets_take_the_nearest_planes():
    planes = table(dip=[35, 39, 88, 88, 5, None], dip_dir=[58, 58, 160, 340, 0, 0])
    outputs = {"OUTPUT": MEMORY, "FRACTURES": MEMORY}
    results = run("stereonet", INPUT=planes, SETS="grain: 058/37; 159/80", **outputs)
    assert column(results["FRACTURES"], "set") == ["grain"] * 2 + ["J2"] * 2 + ["unassigned"] * 2
    found = {row["set"]: row["dip"] for row in rows(results["OUTPUT"])}
    assert found == pytest.approx({"grain": 37, "J2": 90})


@pytest.mark.parametrize(
    ("picks", "survey", "looks_so"),
    [
        ({}, {"azimuth": [1.571] * 4, "inclination": [0.524, 0.524, 0.0, 0.0]}, True),
        ({}, {"azimuth": [-2.1] * 4, "dip": [-1.047, -1.047, -1.571, -1.571]}, True),
        ({"dip": [0.0, 1.047, 0.524], "dip_dir": [0.0, 4.712, 0.0]}, {}, True),
        ({"alpha": [1.2, 0.7, 0.4], "beta": [0.3, 5.9, 3.1]}, {}, True),
        ({}, {"azimuth": [3.0, 80.0, 5.0, 5.0], "inclination": [0.5, 1.2, 0.3, 0.4]}, False),
        ({}, {"azimuth": [1.5] * 4}, False),
        ({}, {"azimuth": [0.0] * 4, "inclination": [0.0] * 4}, False),
    ],
)
def test_angles_that_look_like_radians_are_told(picks, survey, looks_so):
    assert ("look like radians" in place(picks, survey)[1]) == looks_so


def test_radians_that_are_named_so_are_converted():
    angles = {"azimuth (rad)": [np.pi / 2] * 4, "inc (rad)": np.radians([30, 30, 0, 0]).tolist()}
    results, warnings = place(SURVEY=table(hole=SURVEY["hole"], depth=SURVEY["depth"], **angles))
    assert places(results) == pytest.approx(places(place()[0]))
    assert "radians" not in warnings

import field_data
import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsWkbTypes
from qgis_tools import MEMORY, Log, column, layer, rows, run

from fracpattern.algorithms.gis.writing.raster_files import write_raster
from fracpattern.algorithms.simulation.goodness_of_fit import FITTED
from fracpattern.core.simulation.map_measures import KINDS

BOX = {"EXTENT": "0,30,0,30 [EPSG:3067]", "COUNT": 600, "MAX_LENGTH": 10, "SEQUENCES": 10}


@pytest.fixture
def density(tmp_path):
    """Fractures in the north-east alone and, in 3D, only in the lower half."""
    lower, path = np.array([[0, 0], [np.nan, 1.0]]), str(tmp_path / "density.tif")
    write_raster(
        path,
        {"a": lower, "b": 0 * lower},
        (0, 0),
        (15, 15),
        QgsCoordinateReferenceSystem("EPSG:3067"),
    )
    return path


def test_a_density_raster_in_the_plane_and_in_space(density):
    traces = run(
        "simulatetraces", EXTENT=BOX["EXTENT"], LENGTH=0.1, DENSITY=density, OUTPUT=MEMORY
    )["OUTPUT"]
    assert traces.featureCount() == pytest.approx(2000, rel=0.1)
    assert min(min(f.geometry().centroid().asPoint()) for f in traces.getFeatures()) > 14.9
    centres = run("simulate3d", **BOX, DENSITY=density, CENTRES=MEMORY)["CENTRES"]
    xyz = np.array(
        [(v.x(), v.y(), v.z()) for f in centres.getFeatures() for v in f.geometry().vertices()]
    )
    assert xyz[:, :2].min() >= 15 and xyz[:, 2].max() <= 15


def test_sets_take_their_own_values():
    options = {
        "AZIMUTHS": "10, 100",
        "LENGTHS": "6, 2",
        "SHARES": "1, 3",
        "AZIMUTH_LAW": 1,
        "AZIMUTH_SPREAD": "0, 20",
    }
    table = [
        row
        for row in rows(run("simulatetraces", P20=0.2, OUTPUT=MEMORY, **options)["OUTPUT"])
        if not row["censored"]
    ]
    first, second = ([row for row in table if row["set"] == name] for name in ("N10", "N100"))
    assert {(round(row["length"], 6), row["azimuth"]) for row in first} == {(6, 10)}
    assert np.ptp([row["azimuth"] for row in second]) == pytest.approx(40, abs=1)
    assert len(second) / len(first) == pytest.approx(3, rel=0.2)


def test_a_mapped_network_can_be_imitated():
    template, window = field_data.map_files("kb11").values()
    results = run(
        "simulatetraces",
        TEMPLATE=template,
        TEMPLATE_WINDOW=window,
        PLACEMENT=2,
        ABUTMENT=0.5,
        OUTPUT=MEMORY,
    )
    assert set(column(results["OUTPUT"], "set")) == {"N71", "N155", "unassigned"}
    assert results["VISIBLE_P21"] == pytest.approx(1.26, rel=0.25)
    assert results["OUTPUT"].crs().authid() == "EPSG:3067"


def test_a_3d_network_feeds_sections_boreholes_and_connectivity(tmp_path):
    made = run(
        "simulate3d",
        **BOX,
        STRIKES="0, 90",
        DIPS="90, 30",
        OUTPUT=str(tmp_path / "discs.gpkg"),
        CENTRES=MEMORY,
    )
    fractures, sizes = made["OUTPUT"], np.array(column(made["CENTRES"], "size"))
    assert made["P32"] == pytest.approx(np.pi / 4 * (sizes**2).sum() / 30**3)
    assert made["CENTRES"].wkbType() == QgsWkbTypes.Type.PointZ

    cut = run("section3d", INPUT=fractures, OUTPUT=MEMORY, OUTPUT_WINDOW=MEMORY)
    assert {(row["set"], row["azimuth"]) for row in rows(cut["OUTPUT"])} == {
        ("0/90", 0),
        ("90/30", 90),
    }
    assert run("topology", INPUT=cut["OUTPUT"], WINDOW=cut["OUTPUT_WINDOW"])[
        "P21"
    ] == pytest.approx(cut["P21"], rel=1e-3)

    hole = run("borehole3d", INPUT=fractures, OUTPUT=MEMORY)
    assert column(hole["OUTPUT"], "angle") == pytest.approx([60] * hole["POINT_COUNT"])
    assert run("scanlinespacing", INPUT=hole["OUTPUT"])["P10"] == pytest.approx(hole["P10"])

    joined = run("connectivity3d", INPUT=fractures, OUTPUT=MEMORY, INTERSECTIONS=MEMORY)
    assert sum(column(joined["OUTPUT"], "meets")) == 2 * joined["INTERSECTIONS"].featureCount() > 0
    assert joined["P32"] == pytest.approx(made["P32"])


def test_an_ensemble_follows_its_prior(density):
    results = run("ensemble3d", **BOX, DENSITY=density, REALISATIONS=3, CELLS=8, RASTER=MEMORY)
    assert results["CORRELATION"] == pytest.approx(1)


def test_a_map_is_compared_with_a_given_model_with_realisations_and_with_a_map(small_map):
    given = {"MODEL_SETS": 1, "LENGTH": 5, "SIMULATIONS": 39}
    assert "P21 is" in run("goodnessoffit", **small_map, P20=0.4, **given)["FINDINGS"]
    shapes, runs = [], []
    for seed in range(2, 21):
        made = run(
            "simulatetraces",
            WINDOW=small_map["WINDOW"],
            P20=0.1,
            LENGTH=5,
            SEED=seed,
            OUTPUT=MEMORY,
        )["OUTPUT"]
        shapes += [feature.geometry().asWkt() for feature in made.getFeatures()]
        runs += [seed] * made.featureCount()
    results = run(
        "goodnessoffit",
        **small_map,
        OTHER=layer("LineString", shapes, run=runs),
        RUN_FIELD="run",
        OUTPUT=MEMORY,
    )
    assert rows(results["OUTPUT"])[0]["expected"] == pytest.approx(0.5, rel=0.06)
    itself = run(
        "goodnessoffit", **small_map, OTHER=small_map["INPUT"], OTHER_WINDOW=small_map["WINDOW"]
    )
    assert itself["P_VALUE"] > 0.9


def test_a_setting_without_effect_is_named():
    log = Log()
    run("simulatetraces", log, P20=0.01, AZIMUTH_SPREAD="20", SEQUENCES=100, G=10.0)
    assert log.warnings == [
        "With these settings and data, 'Spread of the azimuths (°)' had no effect."
    ]


def test_realisations_are_sorted_by_their_set_field_and_marked_as_fitted(small_map):
    shapes = [feature.geometry().asWkt() for feature in small_map["INPUT"].getFeatures()]
    names = ["a"] * 50 + ["b"] * (len(shapes) - 50)
    options = {**small_map, "INPUT": layer("LineString", shapes, kind=names), "SET_FIELD": "kind"}
    twice = layer("LineString", shapes * 2, kind=names * 2, run=sorted([1, 2] * len(shapes)))
    results = run(
        "goodnessoffit", **options, OTHER=twice, RUN_FIELD="run", FITTED=[0, 3], OUTPUT=MEMORY
    )
    found = {row["statistic"]: row for row in rows(results["OUTPUT"])}
    assert (found["P21 of a"]["size"], found["P21 of a"]["size_unit"]) == (0, "%")
    marks = [found[name]["fitted"] for name in ("P21", "share of X nodes", "backbone")]
    assert marks == ["yes", "yes", "no"] and results["LARGE_COUNT"] == 0
    assert set(FITTED) <= set(KINDS)


def test_a_reconstruction_says_what_it_loses(small_map):
    results = run("reconstructtraces", **small_map, ITERATIONS=20, COMPARISON=MEMORY)
    backbone = next(row for row in rows(results["COMPARISON"]) if row["statistic"] == "backbone")
    assert results["BACKBONE_DIFFERENCE"] == pytest.approx(
        100 * (backbone["expected"] - backbone["value"])
    )
    assert results["FINDINGS"].startswith("The reconstruction ")


@pytest.mark.parametrize(("step", "cause"), [(1, "been moved"), (2, "they differ")])
def test_a_box_that_is_not_that_of_the_fractures_is_not_used(step, cause):
    """Move all the fractures and not their box, or half of them with it."""
    given = {"EXTENT": "0,20,0,20", "COUNT": 200, "LENGTH_LAW": 0, "LENGTHS": "2", "SEQUENCES": 1}
    made, log = run("simulate3d", **given, OUTPUT=MEMORY), Log()
    discs, fields = made["OUTPUT"].dataProvider(), made["OUTPUT"].fields()
    for feature in list(discs.getFeatures())[::step]:
        shape = feature.geometry()
        shape.translate(100 if step == 1 else 20, 0)
        discs.changeGeometryValues({feature.id(): shape})
        if step == 2:
            box = {fields.indexOf("box_x0"): 20.0, fields.indexOf("box_x1"): 40.0}
            discs.changeAttributeValues({feature.id(): box})
    found = run("connectivity3d", log, INPUT=made["OUTPUT"])
    assert found["P32"] == pytest.approx(made["P32"] / step, rel=0.1)
    assert any(cause in one for one in log.warnings)

"""Lengths and azimuths on the ground, whatever the CRS, against geodesics on the ellipsoid."""

import re

import numpy as np
import pytest
from field_data import case
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsCoordinateTransform,
    QgsDistanceArea,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
)
from qgis_tools import MEMORY, Log, column, layer, run, square

AZIMUTHS = [20, 65, 110, 155]
CROSS = np.array([[(2, 5), (8, 5)], [(5, 2), (5, 8)]])


def star(crs, longitude, latitude):
    """Return a layer of geodesics, 100 m long, that leave one place along `AZIMUTHS`."""
    ground, start = QgsDistanceArea(), QgsPointXY(longitude, latitude)
    ground.setEllipsoid("EPSG:7030")
    convert = QgsCoordinateTransform(Crs("EPSG:4326"), Crs(crs), QgsProject.instance()).transform
    ends = [ground.computeSpheroidProject(start, 100, np.radians(one)) for one in AZIMUTHS]
    return layer("LineString", [[tuple(convert(start)), tuple(convert(end))] for end in ends], crs)


def measured(traces, **options):
    log = Log()
    made = run("topology", log, INPUT=traces, TRACES=MEMORY, **options)["TRACES"]
    log.warnings = [text for text in log.warnings if not text.startswith("No window")]
    return np.array(column(made, "length")), np.array(column(made, "azimuth")), log, made


def vertices(source):
    return np.array([(p.x(), p.y()) for f in source.getFeatures() for p in f.geometry().vertices()])


@pytest.mark.parametrize(
    ("crs", "longitude", "latitude", "metres_per_unit"),
    [
        ("EPSG:4087", 15, 54, 1),
        ("EPSG:6933", 15, 54, 1),
        ("EPSG:3035", -21, 64, 1),
        ("EPSG:3413", 15, 54, 1),
        ("EPSG:3031", 40, -89.5, 1),
        ("EPSG:3857", 15, 54, 1),
        ("EPSG:8857", 120, -30, 1),
        ("ESRI:54008", 100, 50, 1),
        ("EPSG:4087", 179.9999, 54, 1),
        ("EPSG:32633", 30, 40, 1),
        ("EPSG:2065", 15, 50, 1),
        ("EPSG:2263", -74, 52, 1200 / 3937),
        ("EPSG:4807", 2, 47, 1),
    ],
)
def test_a_distorting_crs_gives_the_ground_and_gets_its_own_coordinates_back(
    crs, longitude, latitude, metres_per_unit
):
    traces = star(crs, longitude, latitude)
    length, azimuth, log, made = measured(traces)
    assert length * metres_per_unit == pytest.approx(100, rel=1e-4)
    assert azimuth == pytest.approx(AZIMUTHS, abs=0.05)
    assert "azimuths from true north" in log.infos[0]
    assert vertices(made) == pytest.approx(vertices(traces), abs=1e-5, rel=0)


def test_a_map_at_the_moons_pole_is_placed():
    traces = layer("LineString", CROSS + np.array([2e4, 0]), "IAU_2015:30135")
    assert measured(traces)[2].warnings[0].startswith("Grid north is 90°")


@pytest.mark.parametrize(
    ("crs", "unit"),
    [("ESRI:103885", 1), ("IAU_2015:49910", 1), ("ESRI:104971", 3396190 * np.pi / 180)],
)
def test_a_map_of_mars_is_measured_on_mars(crs, unit):
    """Both plot longitude against latitude, on a sphere. At 60° that doubles eastward lengths."""
    xy = (CROSS * (2, 1) + np.radians([137, -60]) * 3396190) / unit
    assert measured(layer("LineString", xy, crs))[0] == pytest.approx(6, rel=1e-4)


@pytest.mark.parametrize(
    ("crs", "longitude", "latitude", "is_far"),
    [
        ("EPSG:32633", 17.9, 60, False),
        ("EPSG:3067", 20, 60, False),
        ("EPSG:25833", 5.3, 60.4, False),
        ("EPSG:27700", -5, 57, False),
        ("EPSG:3035", 15, 54, False),
        ("EPSG:3035", 25, 57, True),
        ("EPSG:3413", 15, 70, True),
        ("EPSG:2053", 29.5, -26, True),
    ],
)
def test_a_true_grid_is_kept_and_the_log_gives_its_north(crs, longitude, latitude, is_far):
    traces = star(crs, longitude, latitude)
    length, azimuth, log, _ = measured(traces)
    assert length == pytest.approx([f.geometry().length() for f in traces.getFeatures()], rel=1e-12)
    assert len(log.warnings) == is_far
    told = " ".join(log.warnings + log.infos)
    verb, size = re.search(r"from grid north: for true ones, (\w+) ([\d.]+)°", told).groups()
    true = (azimuth + float(size) * {"add": 1, "subtract": -1}[verb]) % 180
    assert true == pytest.approx(AZIMUTHS, abs=0.7 if is_far else 0.15)


def test_the_cases_in_world_and_polar_grids():
    window, log = case("window.geojson"), Log()
    for name in ("north_lines.geojson", "north_lines_4087.geojson", "north_lines_3413.geojson"):
        length, azimuth, log, _ = measured(case(name), WINDOW=window)
        assert length == pytest.approx(8, rel=1e-3)
        assert np.sin(np.radians(azimuth)) == pytest.approx(0, abs=1e-3)
        p21 = run("summary", INPUT=case(name), WINDOW=window)["P21"]
        assert p21 == pytest.approx(0.32, rel=1e-3)
    assert log.warnings[0].startswith("Grid north is 60° east of true north")


def test_a_map_about_the_pole_says_that_north_turns():
    length, _, log, _ = measured(layer("LineString", (CROSS - 5) * 100, "EPSG:3031"))
    assert length == pytest.approx(600 / 0.97277, rel=1e-4)  # the scale at the pole
    assert any("So near the pole" in text for text in log.warnings)


@pytest.mark.parametrize(
    ("crs", "warnings"),
    [
        *((f"EPSG:{code}", 0) for code in (3067, 32633, 32733, 2154, 2263, 3035, 27700, 2065)),
        ('WKT:LOCAL_CS["mine",UNIT["metre",1]]', 0),
        ("EPSG:6933", 1),
        ("EPSG:3413", 1),
    ],
)
def test_local_coordinates_under_any_label_stay_as_they_are(crs, warnings):
    length, azimuth, log, _ = measured(layer("LineString", CROSS, crs), WINDOW=square(crs=crs))
    assert (length.tolist(), azimuth.tolist(), len(log.warnings)) == ([6, 6], [90, 0], warnings)


def test_a_continent_keeps_a_grid_that_is_better_than_any_local_one():
    length, _, log, _ = measured(layer("LineString", (CROSS - (5, 2)) * (7e5, 4e5), "EPSG:5070"))
    assert length.tolist() == [42e5, 24e5]
    assert "too wide for any plane" in log.warnings[0]


def test_degrees_without_a_crs_are_suspected():
    assert "look like degrees" in measured(case("degrees_no_crs.csv"))[2].warnings[0]


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (0.001, 0), (1, 50), (0.2, 5), (0.1, 1000)])
def test_small_local_coordinates_are_not_suspected(scale, shift):
    assert measured(layer("LineString", CROSS * scale + shift, ""))[2].warnings == []


def test_metres_labelled_as_degrees_get_one_warning():
    traces = layer("LineString", CROSS + np.array([5e5, 6e6]), "EPSG:4326")
    length, _, log, _ = measured(traces, TOLERANCE=0.01, WINDOW=case("window.geojson"))
    assert length.tolist() == [6, 6]
    assert len(log.warnings) == 1 and "cannot be degrees" in log.warnings[0]


def test_3d_networks_and_rasters_run_in_a_distorting_grid(tmp_path):
    log, extent = Log(), "1669790,1669830,6027740,6027780 [EPSG:4087]"
    discs = run("simulate3d", log, EXTENT=extent, COUNT=300, LENGTHS=8, OUTPUT=MEMORY)["OUTPUT"]
    assert "distorts distances here by up to 70" in log.warnings[0]
    traces = run("section3d", INPUT=discs, OUTPUT=MEMORY)["OUTPUT"]
    raster = QgsRasterLayer(
        run("intensitymap", INPUT=traces, RASTER=str(tmp_path / "a.tif"))["RASTER"]
    )
    back = QgsCoordinateTransform(raster.crs(), traces.crs(), QgsProject.instance())
    assert back.transformBoundingBox(raster.extent()).contains(traces.extent().center())
    run("simulate3d", EXTENT=extent, COUNT=50, DENSITY=raster)

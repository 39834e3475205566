"""Permeability and slip tendency through Processing."""

import field_data
import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsExpression, QgsExpressionContext, QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, opened, reprojected, rows, run, square

from fracpattern.algorithms.gis import look
from fracpattern.plugin.styles import apply_look

T = 1e-4**3 / 12
TENSOR = ("KXX", "KXY", "KYY")
CROSS = [[(0, 4), (10, 4)], [(0, 7), (10, 7)], [(4, 0), (4, 10)]]


def cross(log=None, apertures=(1e-4, 1e-4, 1e-4), crs="EPSG:3067", **options):
    traces = layer("LineString", CROSS, crs, width=apertures, kind=["a", "a", "b"])
    return run("permeability", log, INPUT=traces, WINDOW=square(10, crs), **options)


def tensor(results):
    return np.array([results[name] for name in TENSOR]) / T


def test_every_output_of_a_simple_map(tmp_path):
    files = {"CELLS": "c.shp", "BRANCHES": "b.gpkg", "PRESSURE": "p.tif", "OUTPUT_HTML": "r.html"}
    files = {name: str(tmp_path / file) for name, file in files.items()}
    found = cross(CELL_SIZE=5, SIMULATIONS=2, **files)
    assert tensor(found) == pytest.approx([0.2, 0, 0.1]) and found["K1_AZIMUTH"] == 90
    assert found["CONDUCTIVITY"] / T == pytest.approx(0.15 * 9.77e6, rel=1e-3)
    assert sorted(column(found["BRANCHES"], "flow_rel")) == pytest.approx([0] * 3 + [1] * 4)
    cells = {(one["row"], one["col"]): one for one in rows(found["CELLS"])}
    assert [cells[1, 1]["kyy"] / T, cells[1, 2]["kyy"] / T] == pytest.approx([0.2, 0])
    assert cells[1, 2]["hkxx"] / T == pytest.approx(0.2 * 9.77e6, rel=1e-3)
    assert (cells[1, 1]["k1_azimuth"], cells[1, 2]["k1_azimuth"]) == (None, 90)
    raster = gdal.Open(found["PRESSURE"])
    head = np.frombuffer(raster.ReadRaster(), "f4").reshape(raster.RasterYSize, -1)
    assert head[0, [0, -1]] == pytest.approx([10, 0], abs=0.05)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("FracPaQ", "NetworkGT", "cube", "only a section"))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"APERTURE": 2e-4}, [1.6, 0, 0.8]),
        (
            {"APERTURE_FIELD": "width", "apertures": (0.1, 0.2, 0.1), "APERTURE_UNIT": 1},
            [0.9, 0, 0.1],
        ),
        ({"SET_FIELD": "kind", "SET_APERTURES": "b: 0,0002, a = 1e-4"}, [0.2, 0, 0.8]),
        ({"SET_FIELD": "kind", "SET_APERTURES": "b:2e-4"}, [0.2, 0, 0.8]),
        ({"APERTURE_EXPONENT": 1, "APERTURE": 1e-5}, [0.2, 0, 0.1]),
        ({"FRACTURE_K": T / 1e-4, "BOUNDARY": 1}, [0.2, 0, 0.1]),
        ({"MATRIX_K": T, "RESOLUTION": 10}, [1.2, 0, 1.1]),
        ({"crs": "EPSG:2263"}, np.array([0.2, 0, 0.1]) / 0.3048),
        ({"crs": "", "UNIT_LENGTH": 0.01}, [20, 0, 10]),
    ],
)
def test_apertures_and_units(options, expected):
    assert tensor(cross(**options)) == pytest.approx(expected, rel=1e-5, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"APERTURE_FIELD": "width", "apertures": (1e-4, None, 1e-4)}, "feature 2 .* is missing"),
        ({"APERTURE_FIELD": "width", "apertures": (1e-4, 1e-4, -1.0)}, "feature 3 .* is -1 m"),
        ({"APERTURE_FIELD": "kind"}, "row 1"),
        ({"SET_APERTURES": "1e-4, 2e-4"}, "cannot read"),
        ({"CELL_SIZE": 1e-3, "CELLS": MEMORY}, "limit"),
    ],
)
def test_bad_input_is_named(options, words):
    with pytest.raises(QgsProcessingException, match=words):
        cross(**options)


def test_millimetres_and_a_network_that_does_not_span_are_told():
    cross(log := Log(), (1e-4, 0.5, 1e-4), APERTURE_FIELD="width")
    assert any("feature 2" in one and "millimetres" in one for one in log.warnings)
    traces = layer("LineString", [[(0, 5), (6, 5)]])
    outputs = dict.fromkeys(("BRANCHES", "CELLS", "PRESSURE", "OUTPUT_HTML"), MEMORY)
    found = run("permeability", log := Log(), INPUT=traces, WINDOW=square(), BOUNDARY=1, **outputs)
    assert (found["K1"], found["K1_AZIMUTH"], found["SPANS"]) == (0, None, 0)
    assert "along 90° (at most 60 % of the way)" in " ".join(log.warnings[0].split())


def test_a_way_round_a_corner_gives_zero_and_the_log_says_that_first():
    traces = layer("LineString", [[(0, 2), (2, 0)], [(4, 4), (6, 7)]])
    found = run("permeability", log := Log(), INPUT=traces, WINDOW=square(), CELLS=MEMORY)
    assert (found["K1"], found["SPANS"]) == (0, 0)
    zero, cells = log.warnings
    assert zero.startswith("The permeability is zero") and "too much" in cells


@pytest.mark.parametrize(("stresses", "words"), [((-20, -50), "tension"), ((5e7, 2e7), "unit")])
def test_stresses_of_another_sign_or_unit_are_told(stresses, words):
    given = dict(zip(("SH_MAX", "SH_MIN"), stresses))
    run("sliptendency", log := Log(), INPUT=layer("LineString", CROSS), **given)
    assert words in log.warnings[0]


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_the_tensor_is_that_on_the_ground(crs):
    # On the central meridian, where the grid's north is true.
    corner = np.array([500000, 7e6])
    files = {
        "INPUT": layer("LineString", [corner + np.array(line) for line in CROSS]),
        "WINDOW": run(
            "native:extenttolayer", INPUT="500000,500010,7000000,7000010 [EPSG:3067]", OUTPUT=MEMORY
        )["OUTPUT"],
    }
    moved = {name: reprojected(path, crs) for name, path in files.items()}
    found = run("permeability", log := Log(), **moved, BOUNDARY=1)
    assert tensor(found) == pytest.approx([0.2, 0, 0.1], rel=2e-3, abs=1e-5) and not log.warnings


def test_pieces_under_stress_give_the_network_of_the_whole_traces(tmp_path):
    files, stress = field_data.map_files("kb11"), {"SH_AZIMUTH": 130, "PORE_PRESSURE": 8}
    alike = {"APERTURE_CLOSED": 1e-4, "APERTURE_OPEN": 1e-4, "OUTPUT": str(tmp_path / "cut.shp")}
    pieces = run("sliptendency", INPUT=files["INPUT"], **stress, **alike)["OUTPUT"]
    whole = run("permeability", before := Log(), **files)
    cut = run(
        "permeability", after := Log(), **{**files, "INPUT": pieces}, APERTURE_FIELD="aperture"
    )
    assert tensor(cut) == pytest.approx(tensor(whole), rel=1e-12)
    assert after.infos[1:] == before.infos and after.warnings == before.warnings


def test_a_bent_trace_under_stress_feeds_the_permeability():
    traces = layer("LineString", [[(0, 2), (4, 2), (4, 7), (10, 7)]], name_=["bent"])
    found = run("sliptendency", INPUT=traces, SH_AZIMUTH=90, OUTPUT=MEMORY)
    cut = rows(found["OUTPUT"])
    assert [(one["piece"], one["dilation"], one["name_"]) for one in cut] == [
        (1, 1, "bent"),
        (2, 0, "bent"),
        (3, 1, "bent"),
    ]
    assert (found["CRITICAL_SHARE"], found["PRESSURE_TO_SLIP"]) == (0, 20)
    flow = run("permeability", INPUT=found["OUTPUT"], WINDOW=square(), APERTURE_FIELD="aperture")
    assert flow["KXX"] * 12 * (10 / 2e-4**3 + 5 / 5e-5**3) == pytest.approx(1)


def test_the_styles_draw_every_feature_and_the_ellipses_point_along_k1():
    traces = layer("LineString", [[(0, 0), (10, 10)], [(0, 3), (7, 10)], [(0, 9), (9, 0)]])
    found = run(
        "permeability", INPUT=traces, WINDOW=square(), CELL_SIZE=10, CELLS=MEMORY, BRANCHES=MEMORY
    )
    stressed = run("sliptendency", INPUT=traces, SH_AZIMUTH=20, PORE_PRESSURE=30, OUTPUT=MEMORY)
    cells = look.tensor_cells(np.array(column(found["CELLS"], "k_mean")), 10 * np.eye(2))
    styled = {cells.field: (found["CELLS"], cells), "flow": (found["BRANCHES"], look.FLOW)}
    for output, one in [*styled.values(), (stressed["OUTPUT"], look.slip(0.6, 0.0))]:
        apply_look(output, one)
        assert None not in [
            output.renderer().symbolForValue(value(one.field, f)) for f in output.getFeatures()
        ]
    cell = next(opened(found["CELLS"]).getFeatures())
    outline = (
        np.array([(one.x(), one.y()) for one in value(cells.overlay, cell).asPolygon()[0]]) - 5
    )
    radius = np.hypot(*outline.T)
    assert np.abs(outline[radius.argmax()]) == pytest.approx([4.5 / np.sqrt(2)] * 2)
    assert outline[radius.argmax()].prod() > 0
    assert (radius.max() / radius.min()) ** 2 == pytest.approx(17 / 9)


def value(expression, feature):
    context = QgsExpressionContext()
    context.setFeature(feature)
    return QgsExpression(expression).evaluate(context)


def test_analyse_gives_the_direction_of_easiest_flow():
    ladder = [[(x, 0), (x, 10)] for x in np.arange(0.1, 10, 0.2)]
    ladder += [[(0, y), (10, y)] for y in np.arange(0.4, 10, 1.0)]
    found = run("analyse", INPUT=layer("LineString", ladder), WINDOW=square(), SIMULATIONS=0)
    assert "Flow is easiest along 0°, with an anisotropy of 5.0" in found["FINDINGS"]


def test_further_layers_are_put_under_stress_too():
    north = layer("LineString", [[(0, 0), (0, 5)]], "EPSG:3067", "north")
    oblique = layer("LineString", [[(2, 0), (5, 4)]], "EPSG:3067", "oblique")
    made = run("sliptendency", INPUT=north, LAYERS=[oblique], OUTPUT=MEMORY)["OUTPUT"]
    assert column(made, "layer") == ["north", "oblique"]

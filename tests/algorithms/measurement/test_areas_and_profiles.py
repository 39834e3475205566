import re

import numpy as np
import pytest
from qgis_tools import MEMORY, Log, column, layer, opened, reprojected, rows, run
from shapely.geometry import box

from benchmarks.calibration import known_zones as known

ORIGIN = np.array([400_000.0, 6_700_000.0])


def polygons(*bounds, **columns):
    return layer(
        "Polygon", [box(*(np.array(one) + np.tile(ORIGIN, 2))).wkt for one in bounds], **columns
    )


@pytest.fixture(scope="module")
def faulted(provider):
    lines = known.zoned(known.SHAPES["step"], 700, np.random.default_rng(1)).to_arrays()
    traces = layer("LineString", [xy + ORIGIN for xy in (*lines, np.array(known.FAULT[0]))])
    return {"INPUT": traces, "WINDOW": polygons((-30, -30, 30, 30))}


@pytest.mark.parametrize("geographic", ["FROM", "INPUT"])
def test_a_fault_in_another_crs(faulted, geographic, tmp_path):
    given = {**faulted, "FROM": layer("LineString", [known.FAULT[0] + ORIGIN])}
    given[geographic], log = reprojected(given[geographic], "EPSG:4326"), Log()
    page = {"OUTPUT_HTML": str(tmp_path / "a.html")} if geographic == "FROM" else {}
    found = run(
        "distanceprofile", log, **given, **page, STEP=2, OUTPUT=MEMORY, BANDS=MEMORY, FITS=MEMORY
    )
    assert found["ZONE_LOWER"] < found["ZONE_WIDTH"] < found["ZONE_UPPER"]
    assert found["ZONE_WIDTH"] == pytest.approx(5.5, rel=0.25)
    assert any("features themselves" in one for one in log.warnings)
    first = rows(found["OUTPUT"])[0]
    assert (first["set"], first["side"], first["distance"]) == ("all", "both", 1)
    assert first["area"] == pytest.approx(240, rel=0.01)
    assert first["lower"] < first["p21"] < first["upper"]
    assert sum(column(found["BANDS"], "area")) == pytest.approx(3600, rel=0.01)
    assert column(found["FITS"], "law")[:2] == ["exponential", "power law"]


def test_no_zone_round_a_point_is_null(faulted):
    point = layer("Point", [ORIGIN + np.array([20, 0])])
    found = run(
        "distanceprofile", **faulted, FROM=point, MAX_DISTANCE=9, OUTPUT=MEMORY, FITS=MEMORY
    )
    assert (found["VERDICT"], found["ZONE_WIDTH"], rows(found["FITS"])) == ("none", None, [])
    assert max(column(found["OUTPUT"], "far")) == 9


def test_thirteen_areas_with_long_names(faulted, tmp_path):
    names = [f"The quarry by the old <road> to the lake, $bench$ {k}" for k in range(13)]
    bounds = [(-5, -30, 5, 30)]
    bounds += [(x, y, x + 20, y + 10) for x in (-30, 10) for y in range(-30, 30, 10)]
    outputs = dict.fromkeys(["OUTPUT", "ROSES", "PORTRAIT", "DIFFERENCES"], MEMORY)
    areas, page = polygons(*bounds, name=names), tmp_path / "a.html"
    found = run(
        "sampleareas",
        **faulted,
        **outputs,
        AREAS=areas,
        NAME_FIELD="name",
        SIMULATIONS=0,
        OUTPUT_HTML=str(page),
    )
    assert column(found["OUTPUT"], "name") == names
    groups = column(found["OUTPUT"], "area_group")
    assert (groups.count(1), groups[0], found["GROUP_COUNT"]) == (1, 1, 2)
    for output in ("ROSES", "PORTRAIT"):
        assert set(column(found[output], "area_name")) == set(names)
    assert column(found["DIFFERENCES"], "measure").count("P21") == 13 * 12 / 2
    html = page.read_text("utf-8")
    assert "<road>" not in html
    assert max(head.count("</th>") for head in re.findall("<thead>.*?</thead>", html)) <= 10


def test_roses_of_cells_in_degrees(faulted):
    given = {**faulted, "INPUT": reprojected(faulted["INPUT"], "EPSG:4326")}
    found = run("intensitymap", **given, CELL_SIZE=21, OUTPUT=MEMORY, ROSES=MEMORY)
    cells = [one.geometry() for one in opened(found["OUTPUT"]).getFeatures()]
    petals = list(opened(found["ROSES"]).getFeatures())
    assert {one["cell"] for one in petals} == set(range(1, len(cells) + 1))
    assert all(cells[one["cell"] - 1].contains(one.geometry()) for one in petals)

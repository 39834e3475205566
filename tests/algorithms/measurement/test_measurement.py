import re

import field_data
import numpy as np
import pytest
from osgeo import gdal
from qgis_tools import MEMORY, column, layer, rows, run

HALVES = ["Polygon((0 0,20 0,20 40,0 40,0 0))", "Polygon((20 0,40 0,40 40,20 40,20 0))"]


def band(path, number=1):
    source = gdal.Open(path)
    data = source.GetRasterBand(number).ReadRaster(buf_type=gdal.GDT_Float64)
    return np.frombuffer(data).reshape(source.RasterYSize, -1), source.GetGeoTransform()


def test_lengths_of_kb11_per_objects_and_set():
    outputs = dict.fromkeys(["OUTPUT", "HISTOGRAM", "SURVIVAL"], MEMORY)
    results = run("lengths", **field_data.map_files("kb11"), **outputs)
    assert results["BEST_LAW"] == "lognormal"
    assert results["MEAN_LENGTH"] == pytest.approx(2.4, rel=0.1)
    for name in outputs:
        assert {(row["objects"], row["set"]) for row in rows(results[name])} >= {
            ("traces", "N71"),
            ("branches", "all"),
        }


def test_the_sets_found_can_drive_another_algorithm(small_map):
    found = run("sets", **small_map, OUTPUT=MEMORY, TRACES=MEMORY)
    again = run("topology", **small_map, SETS=found["RANGES"], TRACES=MEMORY)
    assert column(again["TRACES"], "set") == column(found["TRACES"], "set")
    assert column(found["OUTPUT"], "azimuth")[1:] == pytest.approx([0, 90, 130])


@pytest.mark.parametrize("shape", [0, 1, 2])
def test_a_maps_raster_shows_its_cells(small_map, shape, tmp_path):
    results = run(
        "intensitymap",
        **small_map,
        SHAPE=shape,
        CELL_SIZE=8,
        OUTPUT=MEMORY,
        RASTER=str(tmp_path / "map.tif"),
    )
    values, (left, size, _, top, _, _) = band(results["RASTER"])
    cells = [feature for feature in results["OUTPUT"].getFeatures() if feature["coverage"] > 0.99]
    assert len(cells) >= 9
    for feature in cells:
        x, y = feature.geometry().centroid().asPoint()
        assert values[int((top - y) / size), int((x - left) / size)] == pytest.approx(
            feature["p21"], rel=1e-6
        )


@pytest.mark.parametrize(
    ("algorithm", "parameter"), [("intensitymap", "CELLS"), ("sampleareas", "AREAS")]
)
def test_own_polygons_keep_their_fields_and_add_up(small_map, algorithm, parameter):
    areas = layer("Polygon", HALVES, name=["west", "east"])
    table = rows(
        run(algorithm, **small_map, NAME_FIELD="name", OUTPUT=MEMORY, **{parameter: areas})[
            "OUTPUT"
        ]
    )
    whole = run("topology", **small_map)
    assert [row["name"] for row in table] == ["west", "east"]
    assert np.mean([row["p21"] for row in table]) == pytest.approx(whole["P21"])
    assert sum(row["n_x"] for row in table) == whole["N_X"]


def test_hornelen_has_trends_blocks_and_an_order():
    files = field_data.map_files("hornelen")
    evenness = run("stationarity", **files, OUTPUT=MEMORY, BLOCKS=MEMORY)
    assert "trend" in column(evenness["OUTPUT"], "verdict")
    assert evenness["BLOCKS"].featureCount() == 36 * evenness["OUTPUT"].featureCount()
    results = run("connectivity", **files, OUTPUT=MEMORY, BLOCKS=MEMORY, RELATIONS=MEMORY)
    assert "N175 is younger than N61" in results["FINDINGS"]
    assert [f.geometry().area() for f in results["BLOCKS"].getFeatures()] == pytest.approx(
        column(results["BLOCKS"], "area")
    )


@pytest.mark.parametrize(
    ("name", "label"),
    [("sets", "Sets"), ("intensitymap", "Cell size"), ("checktraces", "Search distance")],
)
def test_a_report_lists_the_values_that_were_left_to_us(name, label, tmp_path):
    run(name, **field_data.map_files("kb11"), OUTPUT_HTML=str(tmp_path / "report.html"))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    listed = dict(re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", page))
    assert listed["Snapping tolerance"] == "0.00121 m"
    assert re.search(r"\d", listed[label])

import shutil

import numpy as np
import pytest
from field_data import shared
from osgeo import gdal, osr
from pictures import mask_of, photograph, score
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, node_counts, opened, run

from fracpattern import core

#: In pixels: two traces that cross, and one that abuts.
DRAWN = core.Lines.from_arrays(
    [[(20, 60), (220, 100)], [(80, 15), (110, 185)], [(170, 90), (160, 180)]]
)
SHAPE, CORNER = (200, 240), np.array([500000.0, 7000000.0])
NORTH_UP = (CORNER[0], 0.01, 0, CORNER[1], 0, -0.01)


@pytest.fixture(scope="module")
def grey():
    return photograph(DRAWN, SHAPE, 1, widths=(2, 3), blotches=False)


def saved(path, bands, transform=NORTH_UP, epsg=3067, no_data=None, options=()):
    bands = np.array(bands, ndmin=3)
    kind = {"uint8": gdal.GDT_Byte, "uint16": gdal.GDT_UInt16, "float32": gdal.GDT_Float32}
    size = (*bands.shape[::-1], kind[bands.dtype.name], list(options))
    made = gdal.GetDriverByName("GTiff").Create(str(path), *size)
    if transform:
        made.SetGeoTransform(transform)
        reference = osr.SpatialReference()
        reference.ImportFromEPSG(epsg)
        made.SetProjection(reference.ExportToWkt())
    for number, values in enumerate(bands, start=1):
        made.GetRasterBand(number).WriteRaster(0, 0, *values.shape[::-1], values.tobytes())
        if no_data is not None:
            made.GetRasterBand(number).SetNoDataValue(no_data)
    return str(path)


def traced(path, log=None, **values):
    return run("traceimage", log, INPUT=path, OUTPUT=MEMORY, OUTPUT_WINDOW=MEMORY, **values)


def lines_of(output, transform=NORTH_UP):
    """Return a layer's lines in pixels."""
    inverse = gdal.InvGeoTransform(transform)
    return core.Lines.from_arrays(
        [gdal.ApplyGeoTransform(inverse, one.x(), one.y()) for one in feature.geometry().vertices()]
        for feature in opened(output).getFeatures()
    )


def assert_is_the_drawing(made, transform=NORTH_UP):
    assert score(lines_of(made["OUTPUT"], transform), DRAWN, 2) > 0.96
    mapped = {"INPUT": made["OUTPUT"], "WINDOW": made["OUTPUT_WINDOW"]}
    assert node_counts(run("topology", **mapped)) == [5, 1, 1, 0]
    assert run("checktraces", **mapped)["FAULT_COUNT"] == 0


@pytest.mark.parametrize("form", ["grey", "colour", "16 bits", "12 bits of 16", "float", "palette"])
def test_every_form_of_pixel_gives_the_drawing(form, grey, tmp_path):
    bands = {
        "colour": [grey, grey // 2, grey // 3],
        "16 bits": grey.astype(np.uint16) * 257,
        "12 bits of 16": [grey.astype(np.uint16) * 16] * 3,
        "float": (grey / 255).astype(np.float32),
        "palette": (grey.astype(int) * 77 % 256).astype(np.uint8),
    }.get(form, grey)
    path = saved(tmp_path / "a.tif", bands)
    if form == "palette":
        table, file = gdal.ColorTable(), gdal.Open(path, gdal.GA_Update)
        for shade in range(256):
            table.SetColorEntry(shade * 77 % 256, (shade, shade, shade, 255))
        file.GetRasterBand(1).SetColorTable(table)
        del file
    assert_is_the_drawing(traced(path))


@pytest.mark.parametrize(
    ("transform", "epsg", "sides"),
    [
        ((5e5, 0.008, 0.006, 7e6, 0.006, -0.008), 3067, (0.01, 0.01)),
        ((5e5, 0.01, 0, 7e6, 0, 0.01), 3067, (0.01, 0.01)),
        ((5e5, 0.01, 0, 7e6, 0, -0.02), 3067, (0.01, 0.02)),
        # At 60° north, a degree of longitude is 55,800 m and one of latitude 111,412 m.
        ((25, 1e-7, 0, 60, 0, -1e-7), 4326, (0.00558, 0.0111412)),
        (None, None, (1, 1)),
    ],
    ids=["rotated", "south up", "oblong", "degrees", "nowhere"],
)
def test_lengths_and_widths_are_right_on_the_ground(transform, epsg, sides, tmp_path):
    path = saved(tmp_path / "a.tif", mask_of(DRAWN, SHAPE, 4), transform, epsg)
    made = traced(path, log := Log(), KIND=1)
    assert_is_the_drawing(made, transform or (0, 1, 0, 0, 0, -1))
    length = core.Lines(DRAWN.xy * sides, DRAWN.offsets).length
    order = np.argsort(column(made["OUTPUT"], "length"))
    found = {name: np.take(column(made["OUTPUT"], name), order) for name in ("length", "width")}
    assert found["length"] == pytest.approx(np.sort(length), rel=0.03)
    width = 4 * DRAWN.length * np.prod(sides) / length
    assert found["width"] == pytest.approx(width[np.argsort(length)], rel=0.1)
    assert made["P21"] == pytest.approx(length.sum() / np.prod([*SHAPE, *sides]), rel=0.02)
    assert any("no georeferencing" in one for one in log.warnings) == (transform is None)


@pytest.mark.parametrize("way", ["alpha", "no data", "NaN"])
def test_ground_with_no_data_is_outside_the_window(way, grey, tmp_path):
    known = np.ones(SHAPE, np.uint8)
    known[:, 200:] = known[130:150, 85:125] = 0
    bands, settings = {
        "alpha": ([grey * known] * 3 + [255 * known], {"options": ["ALPHA=YES"]}),
        "no data": ([grey * known, grey * known, 0 * grey], {"no_data": 0}),
        "NaN": (np.where(known, grey, np.nan).astype(np.float32), {}),
    }[way]
    made = traced(saved(tmp_path / "a.tif", bands, **settings))
    assert column(made["OUTPUT_WINDOW"], "area") == pytest.approx([known.sum() * 1e-4])
    nodes = run("topology", INPUT=made["OUTPUT"], WINDOW=made["OUTPUT_WINDOW"])
    assert node_counts(nodes) == [4, 1, 1, 3]


def test_a_mask_whose_rock_was_saved_as_no_data(tmp_path):
    path = saved(tmp_path / "a.tif", mask_of(DRAWN, SHAPE), no_data=0)
    assert_is_the_drawing(traced(path, log := Log(), KIND=1))
    assert "no data as the rock" in log.warnings[0]


def test_guides_keep_their_fields_and_a_window_cuts_them(grey, tmp_path):
    rough = [[(22, 66), (218, 94)], [(175, 96), (155, 178)]]
    guides = layer("LineString", CORNER + np.multiply(rough, (0.01, -0.01)), name=["long", "short"])
    ring = ",".join(f"{x} {y}" for x, y in CORNER + np.array([(1, 0), (3, 0), (3, -2), (1, -2)]))
    window = layer("Polygon", [f"Polygon(({ring},{ring.split(',')[0]}))"])
    made = traced(saved(tmp_path / "a.tif", grey), GUIDES=guides, WINDOW=window)
    assert column(made["OUTPUT"], "name") == ["long", "short"]
    true = core.Lines.from_arrays([[(100, 76), (220, 100)], [(170, 90), (160, 180)]])
    assert score(lines_of(made["OUTPUT"]), true, 2) > 0.97
    nodes = run("topology", INPUT=made["OUTPUT"], WINDOW=made["OUTPUT_WINDOW"])
    assert node_counts(nodes) == [2, 1, 0, 1]


def test_a_blank_picture_gives_an_empty_layer_and_a_page(tmp_path):
    path, page = saved(tmp_path / "a.tif", np.full(SHAPE, 9, np.uint8)), tmp_path / "a.html"
    made = traced(path, log := Log(), OUTPUT_HTML=str(page))
    assert "No fracture was found" in log.warnings[0]
    assert (made["TRACE_COUNT"], made["OUTPUT"].featureCount(), made["P21"]) == (0, 0, 0)
    assert "No dark fracture was found" in page.read_text("utf-8")


def test_bad_input_is_refused_in_a_sentence(grey, tmp_path):
    path, far = saved(tmp_path / "a.tif", grey), "(0 0,9 0,9 9,0 0)"
    cut = tmp_path / "cut.tif"
    cut.write_bytes((tmp_path / "a.tif").read_bytes()[:20000])
    for message, picture, values in (
        ("wholly outside the picture", path, {"WINDOW": layer("Polygon", [f"Polygon({far})"])}),
        ("No guide lies on", path, {"GUIDES": layer("LineString", [f"LineString{far}"])}),
        ("no band 2", path, {"BAND": 2}),
        ("cannot be read", str(cut), {}),
        ("with data", saved(tmp_path / "b.tif", 0 * grey, no_data=0), {}),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            traced(picture, **values)


def test_the_real_photograph(tmp_path):
    # A copy, since QGIS leaves its statistics beside a raster.
    path = shutil.copy(shared("data/kl5-photograph/photo.tif"), tmp_path)
    page = tmp_path / "a.html"
    made, transform = traced(path, OUTPUT_HTML=str(page)), gdal.Open(path).GetGeoTransform()
    found = lines_of(made["OUTPUT"], transform)
    true = lines_of(shared("data/kl5-photograph/traces.geojson"), transform)
    assert score(found, true, 3) >= 0.80
    assert score(found, true, 5) >= 0.88
    checked = run("checktraces", INPUT=made["OUTPUT"], WINDOW=made["OUTPUT_WINDOW"])
    assert checked["FAULT_COUNT"] == 0
    text = page.read_text("utf-8")
    assert all(one in text for one in ("geologist", "smallest resolved spacing", "<image"))

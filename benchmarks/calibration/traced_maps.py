"""How well our maps come back from masks and from rendered photographs."""

from __future__ import annotations

from typing import Any

import numpy as np
from osgeo import gdal, ogr
from shapely.geometry import LineString

from fracpattern import core
from fracpattern.core.geometry.clip import clip

from ..markdown import print_head, print_row
from ..parts import chosen
from ..sources import from_tests, real_map

_SIDE = 700
#: A map, the side of a pixel in metres, and how it is drawn.
_SCENES: tuple[tuple[str, float, dict[str, Any]], ...] = (
    ("kb11", 0.005, {"widths": (1.5, 14), "blur": 1.5}),
    ("kb11", 0.01, {}),
    ("kb11", 0.02, {"widths": (0.6, 2), "blur": 0.5, "grain": 0.12}),
    ("kb11", 0.01, {"widths": (1, 6), "blur": 0.6, "grain": 0.15, "ragged": True}),
    ("kl2", 0.01, {"light": True}),
    ("kl2", 0.01, {"widths": (0.4, 1.2), "blur": 0.6, "grain": 0.15}),
    ("hornelen", 0.005, {"grain": 0.12}),
    ("hornelen", 0.01, {"grain": 0.12}),
)
_ROCKS: tuple[dict[str, Any], ...] = ({}, {"grain": 0.15}, {"grain": 0.03, "blur": 1.8})


def _burnt(lines: core.Lines, shape: tuple[int, int]) -> np.ndarray:
    """Let GDAL draw the lines, one pixel wide."""
    raster = gdal.GetDriverByName("MEM").Create("", *shape[::-1])
    raster.SetGeoTransform((0, 1, 0, 0, 0, 1))
    source = ogr.GetDriverByName("Memory").CreateDataSource("")
    layer = source.CreateLayer("traces")
    for xy in lines.to_arrays():
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb(LineString(xy).wkb))
        layer.CreateFeature(feature)
    gdal.RasterizeLayer(raster, [1], layer, burn_values=[1])
    return np.frombuffer(raster.ReadRaster(), np.uint8).reshape(shape)


def _words(network: core.Network) -> str:
    found = core.portrait(network)
    sets = (
        f"{one.set} {one.across}, {one.along}, age {one.age_rank}" for one in found if one.across
    )
    zones = sorted({(zone.kind, zone.set) for zone in found.zones})
    return f"{'; '.join(sets)}; fabric {found.fabric.kind}; zones {zones}"


def masks() -> None:
    pictures = from_tests("pictures")
    print_head("Map", "Width", *"IYX", "P21", "Doubts", "Portrait")
    for name in ("kb11", "kl2"):
        true = real_map(name)
        print_row(name, "as mapped", *[""] * 5, _words(true))
        box = true.window.low - 0.1, true.window.high + 0.1
        drawn, shape, transform = pictures.in_pixels(true.traces.lines, *box, 0.01)
        for width in (1, 3):
            mask = _burnt(drawn, shape) if width == 1 else pictures.mask_of(drawn, shape, width)
            tracing = core.trace_image(core.ArrayPicture(mask, transform), true.window, kind="mask")
            found = core.Network.from_lines(tracing.lines, true.window)
            ratios = [found.nodes.count(kind) / true.nodes.count(kind) for kind in "IYX"]
            ratios.append(found.traces.length.sum() / true.traces.length.sum())
            cells = (f"{100 * (ratio - 1):+.1f} %" for ratio in ratios)
            print_row(name, width, *cells, tracing.doubts.counts(), _words(found))


def photographs() -> None:
    pictures, rng = from_tests("pictures"), np.random.default_rng(1)
    print_head("Map", "Pixel", "Drawn", "Right", "Found", "Score", "Doubts")
    for name, pixel, style in _SCENES:
        true = real_map(name).traces.lines
        centre = true.xy[rng.integers(len(true.xy))]
        box = centre - _SIDE * pixel / 2, centre + _SIDE * pixel / 2
        true = clip(true, core.Window.rectangle(*box[0], *box[1]))[0]
        drawn, shape, transform = pictures.in_pixels(true, *box, pixel)
        picture = pictures.photograph(drawn, shape, rng, **style)
        tracing = core.trace_image(core.ArrayPicture(picture, transform))
        given = tracing.lines, true, 3 * pixel
        cells = (f"{x:.2f}" for x in (*pictures.shares_near(*given), pictures.score(*given)))
        print_row(name, f"{pixel} m", style, *cells, len(tracing.doubts))
    print_head("Unfractured rock", "Pixels of trace in a megapixel")
    for style in _ROCKS:
        rock = pictures.photograph(core.Lines.from_arrays([]), (1000, 1000), rng, **style)
        length = core.trace_image(core.ArrayPicture(rock)).lines.length.sum()
        print_row(style, f"{length:.0f}")


def main(*only: str) -> None:
    tables = {"photographs": photographs, "masks": masks}
    for name in chosen(tables, only):
        tables[name]()

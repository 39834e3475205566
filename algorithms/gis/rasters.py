"""Read a raster layer as a density."""

from __future__ import annotations

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterLayer

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from .frame import Frame

_MOST_VALUES = 2_000_000


def sample_raster(layer: QgsRasterLayer, frame: Frame, low: Floats, high: Floats) -> Floats:
    """Return the bands on a grid over a box of the plane, as (x, y, band); NaN for no data.

    The grid is about as fine as the raster, and beyond the raster there is no data.
    """
    source = gdal.Open(layer.source()) if layer.providerType() == "gdal" else None
    if source is None:
        raise FracPatternError(f"The raster '{layer.name()}' must be a file, such as a GeoTIFF.")
    inverse = np.reshape(gdal.InvGeoTransform(source.GetGeoTransform()), (2, 3))
    size, bands = np.array([source.RasterXSize, source.RasterYSize]), source.RasterCount

    def pixels(xy: Floats) -> Floats:
        return inverse[:, 0] + frame.to_crs(xy, layer.crs()) @ inverse[:, 1:].T

    corners = pixels(np.array([low, (high[0], low[1]), (low[0], high[1])]))
    shape = np.maximum(np.linalg.norm(corners[1:] - corners[0], axis=1), 1)
    shape = (
        np.maximum(shape * min(np.sqrt(_MOST_VALUES / bands / shape.prod()), 1), 1)
        .round()
        .astype(int)
    )
    where = np.floor(
        pixels(low + (np.argwhere(np.ones(shape)) + 0.5) * (high - low) / shape)
    ).astype(int)
    inside = ((where >= 0) & (where < size)).all(axis=1)
    if not inside.any():
        raise FracPatternError(f"The raster '{layer.name()}' does not cover the area.")
    first, span = where[inside].min(axis=0), np.ptp(where[inside], axis=0) + 1
    read = np.minimum(span, 2 * shape.max())
    column, row = ((where[inside] - first) * read // span).T
    values = np.full((len(where), bands), np.nan)
    for number in range(bands):
        band = source.GetRasterBand(number + 1)
        data = band.ReadRaster(*first.tolist(), *span.tolist(), *read.tolist(), gdal.GDT_Float64)
        found = np.frombuffer(data, float).reshape(read[::-1])[row, column]
        missing = np.nan if band.GetNoDataValue() is None else band.GetNoDataValue()
        values[inside, number] = np.where(np.isclose(found, missing, atol=0), np.nan, found)
    return values.reshape(*shape, bands)

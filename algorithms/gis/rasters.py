"""Read a raster as a density, and write arrays as rasters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterFileWriter, QgsRasterLayer

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from .frame import Crs, Frame
from .gdal_calls import opened, raising, require

_NO_DATA = -9999.0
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


def write_raster(
    file: Path | str,
    bands: Mapping[str, Floats],
    corner: Floats,
    step: Sequence[float] | Floats,
    crs: Crs,
) -> None:
    """Raise a RuntimeError unless the file reads back with the same values in the same place."""
    rows, columns = next(iter(bands.values())).shape
    made = gdal.GetDriverByName("MEM").Create("", columns, rows, len(bands), gdal.GDT_Float32)
    made.SetGeoTransform([corner[0], step[0], 0, corner[1] + rows * step[1], 0, -step[1]])
    if crs.isValid():
        made.SetProjection(crs.toWkt())
    for number, (name, values) in enumerate(bands.items(), start=1):
        band = made.GetRasterBand(number)
        band.SetNoDataValue(_NO_DATA)
        band.SetDescription(name)
        band.WriteRaster(
            0, 0, columns, rows, np.nan_to_num(values[::-1], nan=_NO_DATA).astype("f4").tobytes()
        )
    path = Path(file)
    driver = QgsRasterFileWriter.driverForExtension(path.suffix) or "GTiff"
    try:
        if driver == "VRT":  # it only points at values, so they go into a GeoTIFF beside it
            _copy(made, "GTiff", values_file := path.with_name(f"{path.name}.tif"))
            with opened(values_file, gdal.OF_RASTER) as stored:
                _copy(stored, driver, path)
        else:
            _copy(made, driver, path)
        with opened(path, gdal.OF_RASTER) as written:
            require(_is_faithful(written, made))
    except RuntimeError:
        raise RuntimeError(
            f"{path.name} did not keep the raster's values and position; a GeoTIFF (.tif) is safest"
        ) from None


def _copy(source: Any, driver: str, path: Path) -> None:
    with raising():
        require(gdal.GetDriverByName(driver).CreateCopy(str(path), source) is not None)


def _is_faithful(written: Any, made: Any) -> bool:
    place = np.array(made.GetGeoTransform())
    return (
        written.RasterCount == made.RasterCount
        and np.allclose(written.GetGeoTransform(), place, rtol=0, atol=place[1] / 100)
        and written.ReadRaster(buf_type=gdal.GDT_Float32) == made.ReadRaster()
    )

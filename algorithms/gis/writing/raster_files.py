"""Write arrays as a raster file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterFileWriter

from ....core.base.arrays import Floats
from ..frame import Crs
from ..gdal_calls import opened, raising, require

_NO_DATA = -9999.0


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

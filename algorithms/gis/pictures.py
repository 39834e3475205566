"""Read a raster layer as a grey picture, a part at a time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Callable

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterLayer

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.tracing.picture import LUMA, UNPLACED, PixelGrid, Pixels
from .frame import Crs, Frame
from .gdal_calls import raising, reason, require

_COLOURS = (gdal.GCI_RedBand, gdal.GCI_GreenBand, gdal.GCI_BlueBand)


@contextmanager
def opened_picture(
    layer: QgsRasterLayer, band: int, frame_for: Callable[[Crs, Floats], Frame]
) -> Iterator[RasterPicture]:
    """Open the layer's file anew, since the layer itself belongs to another thread."""
    dataset = None
    if layer.providerType() == "gdal":
        with suppress(RuntimeError), raising():
            dataset = gdal.Open(layer.source())
    if dataset is None or not dataset.RasterCount:
        raise FracPatternError(f"The raster '{layer.name()}' must be a file, such as a GeoTIFF.")
    picture = RasterPicture(dataset, layer, band, frame_for)
    del dataset
    try:
        yield picture
    finally:
        picture.close()


class RasterPicture:
    """A `Picture`. `band` counts from 1; with 0, the colours are mixed into grey."""

    def __init__(
        self,
        dataset: Any,
        layer: QgsRasterLayer,
        band: int,
        frame_for: Callable[[Crs, Floats], Frame],
    ) -> None:
        self._name, self._file = layer.name(), dataset
        if band > dataset.RasterCount:
            raise FracPatternError(f"The raster '{self._name}' has no band {band}.")
        self._weights = {band: 1.0} if band else _grey_weights(dataset)
        self._shades = _shades(dataset.GetRasterBand(next(iter(self._weights))))
        if _transform(dataset) is None and (dataset.GetGCPCount() or dataset.GetMetadata("RPC")):
            # QGIS shows such a raster warped, too.
            dataset = self._warped(dataset)
        self._dataset, transform = dataset, _transform(dataset)
        self.is_placed = transform is not None
        self.shape = (int(dataset.RasterYSize), int(dataset.RasterXSize))
        self._grid = PixelGrid(transform or UNPLACED)
        self._no_data = {
            number: [
                (one.min(), one.max()) for one in layer.dataProvider().userNoDataValues(number)
            ]
            for number in self._weights
        }
        corners = np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * self.shape[::-1]
        self.frame = frame_for(layer.crs() if self.is_placed else Crs(), self._grid.to_map(corners))

    def _warped(self, dataset: Any) -> Any:
        try:
            with raising():
                warped = gdal.Warp("", dataset, format="VRT", dstAlpha=True, resampleAlg="bilinear")
                require(warped is not None)
        except RuntimeError as error:
            raise FracPatternError(
                f"The control points of '{self._name}' do not place it: {reason(error)}."
            ) from None
        return warped

    def close(self) -> None:
        self._dataset = None
        self._file = None

    def to_plane(self, pixels: Floats) -> Floats:
        return self.frame.to_plane(self._grid.to_map(pixels))

    def to_pixels(self, xy: Floats) -> Floats:
        return self._grid.to_pixels(self.frame.from_plane(xy))

    def read(self, rows: slice, columns: slice) -> Pixels:
        try:
            with raising():
                return self._grey(rows, columns)
        except RuntimeError as error:
            raise FracPatternError(
                f"The raster '{self._name}' cannot be read: {reason(error)}."
            ) from None

    def _grey(self, rows: slice, columns: slice) -> Pixels:
        shape = (rows.stop - rows.start, columns.stop - columns.start)

        def values_of(band: Any, kind: int, dtype: type) -> np.ndarray:
            data = band.ReadRaster(columns.start, rows.start, *shape[::-1], buf_type=kind)
            require(data is not None)
            return np.frombuffer(data, dtype).reshape(shape)

        # A pixel has no data only if no colour has any: a deep shadow may have no blue.
        grey, known = np.zeros(shape, np.float32), np.zeros(shape, dtype=bool)
        for number, weight in self._weights.items():
            band = self._dataset.GetRasterBand(number)
            values, valid = (
                values_of(band, gdal.GDT_Float32, np.float32),
                np.ones(shape, dtype=bool),
            )
            if band.GetMaskFlags() not in (
                gdal.GMF_ALL_VALID,
                gdal.GMF_ALPHA | gdal.GMF_PER_DATASET,
            ):
                valid = values_of(band.GetMaskBand(), gdal.GDT_Byte, np.uint8) > 0
            for low, high in self._no_data[number]:
                valid &= (values < low) | (values > high)
            if self._shades is not None:
                values = self._shades.take(np.nan_to_num(values).astype(np.intp), mode="clip")
            with np.errstate(invalid="ignore", over="ignore"):
                grey += np.float32(weight) * values
            known |= valid
        for number, meaning in _meanings(self._dataset).items():
            if meaning == gdal.GCI_AlphaBand and number not in self._weights:
                known &= (
                    values_of(self._dataset.GetRasterBand(number), gdal.GDT_Float32, np.float32) > 0
                )
        grey[~known] = np.nan
        self._dataset.FlushCache()  # or GDAL would keep a twentieth of the computer's memory
        return grey


def _transform(dataset: Any) -> tuple[float, ...] | None:
    found = tuple(dataset.GetGeoTransform())
    return None if found == (0, 1, 0, 0, 0, 1) else found


def _meanings(dataset: Any) -> dict[int, int]:
    numbers = range(1, dataset.RasterCount + 1)
    return {number: dataset.GetRasterBand(number).GetColorInterpretation() for number in numbers}


def _grey_weights(dataset: Any) -> dict[int, float]:
    """Take the bands that are named as colours, or else the first three, or the first."""
    meanings = _meanings(dataset)
    named = {meaning: number for number, meaning in meanings.items()}
    if all(colour in named for colour in _COLOURS):
        return {named[colour]: weight for colour, weight in zip(_COLOURS, LUMA)}
    plain = [number for number, meaning in meanings.items() if meaning != gdal.GCI_AlphaBand]
    return dict(zip(plain, LUMA)) if len(plain) > 2 else {(plain or [1])[0]: 1.0}


def _shades(band: Any) -> Pixels | None:
    """Return the grey of each entry of a palette."""
    table = band.GetColorTable()
    if table is None or not table.GetCount():
        return None
    entries = np.array([table.GetColorEntry(k) for k in range(table.GetCount())])
    return np.where(entries[:, 3] > 0, entries[:, :3] @ LUMA, np.nan).astype(np.float32)

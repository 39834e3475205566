"""What the tracer needs of a picture, and a picture that is held in memory."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.errors import FracPatternError

Pixels = NDArray[np.float32]
#: The weights of red, green and blue in grey.
LUMA = (0.299, 0.587, 0.114)
#: Where QGIS shows a picture that has no georeferencing.
UNPLACED = (0, 1, 0, 0, 0, -1)


class Picture(Protocol):
    """A raster that is read a part at a time, and only by the caller's thread.

    A position in pixels is (column, row), with (0, 0) at the outer corner of the first pixel.
    """

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""

    def read(self, rows: slice, columns: slice) -> Pixels:
        """Return grey values, with NaN where there are no data."""

    def to_plane(self, pixels: Floats) -> Floats:
        """Return where positions lie in the plane in which the ground is measured."""

    def to_pixels(self, xy: Floats) -> Floats:
        """Undo `to_plane`."""


class ArrayPicture:
    """A picture in memory.

    Parameters
    ----------
    values
        (rows, columns) of grey, or with a last axis of grey and alpha, RGB or RGBA. NaN, masked
        and transparent pixels are outside the window.
    transform
        Six numbers in GDAL's order. By default a pixel is one unit, and y falls from zero.
    """

    def __init__(self, values: Any, transform: Any = UNPLACED) -> None:
        values = np.asanyarray(values)
        self._values = values[..., None] if values.ndim == 2 else values
        if self._values.ndim != 3 or not values.size or self._values.shape[2] > 4:
            raise FracPatternError("A picture has rows, columns and at most four bands.")
        self.shape = (values.shape[0], values.shape[1])
        self._grid = PixelGrid(transform)
        self.to_plane, self.to_pixels = self._grid.to_map, self._grid.to_pixels

    def read(self, rows: slice, columns: slice) -> Pixels:
        part = np.ma.filled(self._values[rows, columns].astype(np.float32), np.nan)
        bands = part.shape[2]
        grey = part[..., 0] if bands < 3 else sum(LUMA[k] * part[..., k] for k in range(3))
        return np.where(part[..., -1] > 0, grey, np.nan) if bands in (2, 4) else np.asarray(grey)


class PixelGrid:
    """The affine map from pixels to coordinates, given as six numbers in GDAL's order."""

    def __init__(self, transform: Any) -> None:
        numbers = np.array(transform, dtype=float).reshape(2, 3)
        self._corner, self._steps = numbers[:, 0], numbers[:, 1:].T
        if not (np.isfinite(numbers).all() and np.linalg.det(self._steps) != 0):
            raise FracPatternError("The picture's georeferencing gives its pixels no area.")

    def to_map(self, pixels: Floats) -> Floats:
        # Not a matrix product, whose rounding could differ between two copies of one vertex.
        return self._corner + (pixels[:, :1] * self._steps[0] + pixels[:, 1:] * self._steps[1])

    def to_pixels(self, xy: Floats) -> Floats:
        return (xy - self._corner) @ np.linalg.inv(self._steps)


def pixel_sides(picture: Picture) -> Floats:
    """Return the lengths on the ground of a step along a row and down a column, at the centre."""
    centre, steps = np.array(picture.shape[::-1]) / 2, 50 * np.eye(2)
    sides = (picture.to_plane(centre + steps) - picture.to_plane(centre - steps)) / 100
    return np.hypot(*sides.T)

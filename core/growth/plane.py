"""Points as complex numbers, x + iy, which numpy moves and turns faster than rows of two."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats

Points = NDArray[np.complex128]


def as_points(xy: Floats) -> Points:
    return np.ascontiguousarray(xy, float).view(complex)[..., 0]


def as_rows(points: Points) -> Floats:
    return np.ascontiguousarray(points).reshape(-1, 1).view(float)


def heading(azimuth: Floats | float) -> Points:
    """Return the unit vectors along azimuths in degrees."""
    return 1j * np.exp(-1j * np.radians(azimuth))


def unit(vectors: Points) -> Points:
    return vectors / np.maximum(np.abs(vectors), 1e-300)

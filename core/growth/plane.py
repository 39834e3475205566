"""Points as complex numbers, x + iy, which numpy moves and turns faster than rows of two."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..geometry.lines import Lines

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


def inwards_from_ends(lines: Lines) -> Points:
    """Return the direction of each line's chord from its first end, and then from its last."""
    chord = as_points(lines.last - lines.first)
    return unit(np.column_stack([chord, -chord]).ravel())

"""The poles of planes, and their angle to a hole, which turns apparent into true spacing."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats
from ..base.errors import FracPatternError

#: For Terzaghi's weight, a lower angle counts as this, so that one grazing fracture cannot rule.
LEAST_ANGLE = 15.0


def terzaghi_weight(sine: Floats, least_angle: float = LEAST_ANGLE) -> Floats:
    if not 0 < least_angle <= 90:
        raise FracPatternError("The least angle for a weight must be above 0°, and at most 90°.")
    return 1 / np.maximum(sine, np.sin(np.radians(least_angle)))


def poles(dip: ArrayLike, dip_direction: ArrayLike) -> Floats:
    """Return the upward unit normals of planes, as (east, north, up)."""
    a, b = np.radians(np.atleast_1d(dip)), np.radians(np.atleast_1d(dip_direction))
    return np.column_stack(
        np.broadcast_arrays(np.sin(a) * np.sin(b), np.sin(a) * np.cos(b), np.cos(a))
    )


def normals_of(dip: Floats, dip_direction: Floats) -> Floats:
    """Return the poles of logged planes: NaN if an angle is missing, unless the plane is flat."""
    normals = poles(dip, np.where(dip == 0, np.nan_to_num(dip_direction), dip_direction))
    return np.where(np.isnan(normals).any(axis=1, keepdims=True), np.nan, normals)


def factor_of(normals: Floats, directions: Floats) -> float:
    """Return true over apparent spacing, from each plane and the hole's direction there."""
    cosines = np.abs((normals * directions).sum(axis=1))
    cosines = cosines[np.isfinite(cosines)]
    if not len(cosines):
        return float("nan")
    if np.ptp(cosines) < 1e-9:
        return float(cosines[0].round(12))
    return float(1 / np.mean(terzaghi_weight(cosines)))


def spacing_factor(
    dip: ArrayLike, dip_direction: ArrayLike, plunge: float = 90.0, azimuth: float = 0.0
) -> float:
    """Return true over apparent spacing: |cos| of the angle between the hole and the set's pole.

    Planes that differ are combined by their Terzaghi weights. The plunge is positive downwards.
    """
    if np.nanmax(np.abs(np.append(dip, 45) - 45)) > 45:
        raise FracPatternError("A dip must lie between 0 and 90 degrees.")
    return factor_of(poles(dip, dip_direction), poles(90 + plunge, azimuth))

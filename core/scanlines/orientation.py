"""The angle between a hole and a set, which turns apparent spacing into true spacing."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import FracPatternError


def poles(dip: ArrayLike, dip_direction: ArrayLike) -> Floats:
    """Return the upward unit normals of planes, as (east, north, up)."""
    a, b = np.radians(np.atleast_1d(dip)), np.radians(np.atleast_1d(dip_direction))
    return np.column_stack(
        np.broadcast_arrays(np.sin(a) * np.sin(b), np.sin(a) * np.cos(b), np.cos(a))
    )


def spacing_factor(
    dip: ArrayLike, dip_direction: ArrayLike, plunge: float = 90.0, azimuth: float = 0.0
) -> float:
    """Return true over apparent spacing: |cos| of the angle between the hole and the set's pole.

    Given many planes, their mean pole is used. The plunge is positive downwards.
    """
    if np.nanmax(np.abs(np.append(dip, 45) - 45)) > 45:
        raise FracPatternError("A dip must lie between 0 and 90 degrees.")
    normals = poles(dip, dip_direction)
    normals = normals[np.isfinite(normals).all(axis=1)]
    if not len(normals):
        return float("nan")
    pole = np.linalg.eigh(normals.T @ normals)[1][:, -1]
    return abs(float(pole @ poles(90 + plunge, azimuth)[0]))

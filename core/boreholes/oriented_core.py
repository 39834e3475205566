"""Planes from the angles alpha and beta of oriented core."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats
from .paths import hole_directions


def core_normals(
    alpha: ArrayLike,
    beta: ArrayLike,
    azimuth: ArrayLike,
    inclination: ArrayLike,
    *,
    from_top: bool = False,
) -> Floats:
    """Return the unit normals of planes, as (east, north, up), pointing down the hole.

    Alpha lies between the plane and the core's axis. Beta runs clockwise, looking down the hole,
    from the bottom line (or the top line) to the downhole end of the plane's ellipse. A plane
    square to the core needs no beta.
    """
    steep = np.atleast_1d(np.asarray(alpha, dtype=float))
    turn = np.where((steep == 90) & np.isnan(np.asarray(beta, dtype=float)), 0, beta)
    a, b = np.radians(steep)[:, None], np.radians(turn + 180 * from_top)[:, None]
    down = hole_directions(azimuth, inclination)
    bottom = hole_directions(azimuth, np.asarray(inclination, dtype=float) - 90)
    apex = np.cos(b) * bottom + np.sin(b) * np.cross(down, bottom)
    return np.sin(a) * down - np.cos(a) * apex

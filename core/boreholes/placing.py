"""The place, the plane and the weight of each fracture in a surveyed hole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError
from ..formats.table_cells import rows_named
from ..poles.axes import angles_between, cosines, inclination_of
from ..scanlines.orientation import LEAST_ANGLE, normals_of, terzaghi_weight
from .oriented_core import CoreAngles
from .paths import HolePath, hole_title


@dataclass(frozen=True, eq=False)
class PlacedHole:
    path: HolePath
    #: For each fracture, in the order given: its depth, its place, and the hole's direction there.
    depth: Floats
    xyz: Floats
    directions: Floats
    #: Its unit normal, the angle between it and the hole, and Terzaghi's weight; NaN if unknown.
    normals: Floats
    angle: Floats
    weights: Floats
    #: The angle between the plane from alpha and beta and the logged one, if both are given.
    misfit: Floats
    #: The depths between which fractures were logged; NaN if nothing says.
    logged: tuple[float, float]
    warnings: tuple[str, ...]

    @property
    def end(self) -> float:
        """The greatest depth that the survey or the log reaches."""
        return float(np.fmax(self.path.depth[-1], self.logged[1]))

    @property
    def logged_length(self) -> float:
        return self.logged[1] - self.logged[0]

    @property
    def vertices(self) -> Floats:
        return self.path.vertices(0, self.end)


def place_fractures(
    path: HolePath,
    depth: ArrayLike,
    *,
    dip: ArrayLike = np.nan,
    dip_direction: ArrayLike = np.nan,
    alpha: ArrayLike = np.nan,
    beta: ArrayLike = np.nan,
    from_top: bool = False,
    anticlockwise: bool = False,
    least_angle: float = LEAST_ANGLE,
    start: float = np.nan,
    end: float = np.nan,
    rows: Sequence[int] | Ints | None = None,
) -> PlacedHole:
    """Planes come from alpha and beta where both are given, and else from dip and dip direction.

    Where a fracture has all four, they are checked against each other. Alpha alone gives a weight.
    The log runs from `start` to `end`, by default from the first fracture to the last. `rows` are
    the numbers by which messages name the fractures.
    """
    along = np.atleast_1d(np.asarray(depth, dtype=float))
    dips, towards, alphas, betas = (
        np.broadcast_to(np.asarray(one, dtype=float), along.shape)
        for one in (dip, dip_direction, alpha, beta)
    )
    numbers = np.arange(1, len(along) + 1) if rows is None else np.asarray(rows)
    hole = hole_title(path.name)
    if start < 0 or end <= np.fmax(start, 0):
        raise FracPatternError(f"The log of {hole} must start at 0 or deeper, and end below that.")
    for reason, bad in (
        ("the depth is missing", ~np.isfinite(along)),
        ("the depth is negative, but it must be measured from the collar", along < 0),
        (f"the depth is above the start of the log ({start:.10g})", along < start * (1 - 1e-12)),
        (f"the depth is below the end of the log ({end:.10g})", along > end * (1 + 1e-12)),
        ("the dip is not between 0 and 90 degrees", np.abs(dips - 45) > 45),
        ("alpha is not between 0 and 90 degrees", np.abs(alphas - 45) > 45),
    ):
        if bad.any():
            raise FracPatternError(f"In {hole}, {rows_named(numbers[bad])}, {reason}.")
    xyz, directions = path.at(along)
    angles = CoreAngles(
        alphas, betas, path.azimuth_at(along), inclination_of(directions), from_top, anticlockwise
    )
    computed, logged = angles.normals(), normals_of(dips, towards)
    normals = np.where(np.isnan(computed).any(axis=1, keepdims=True), logged, computed)
    sine = cosines(normals, directions)
    sine = np.where(np.isnan(sine), np.sin(np.radians(alphas)), sine)
    # In a vertical hole, the dip alone gives the angle.
    sine = np.where(np.isnan(sine) & (angles.inclination == 0), np.cos(np.radians(dips)), sine)
    warnings = [
        *path.beyond_its_end(along, numbers),
        *_without_plane(hole, np.isnan(normals[:, 0]), numbers),
        *angles.doubts(logged, hole, numbers),
    ]
    first, last = (along.min(), along.max()) if len(along) else (np.nan, np.nan)
    return PlacedHole(
        path,
        along,
        xyz,
        directions,
        normals,
        np.degrees(np.arcsin(sine)),
        terzaghi_weight(sine, least_angle),
        angles_between(computed, logged),
        (float(np.fmin(start, first)), float(np.fmax(end, last))),
        tuple(warnings),
    )


def _without_plane(hole: str, lacking: Bools, rows: Ints) -> list[str]:
    if not lacking.any() or lacking.all():
        return []
    return [f"In {hole}, an angle is missing in {rows_named(rows[lacking])}: placed with no plane."]

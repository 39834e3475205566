"""Poles are axes: a vector and its opposite are the same plane. Vectors are (east, north, up)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats
from ..scanlines.orientation import LEAST_ANGLE, terzaghi_weight

_MOST_DIRECTIONS = 24


def unit_vectors(vectors: ArrayLike) -> Floats:
    """Return an (n, 3) array. A vector of no length becomes NaN."""
    given = np.asarray(vectors, dtype=float).reshape(-1, 3)
    length = np.linalg.norm(given, axis=1, keepdims=True)
    return given / np.where(length > 0, length, np.nan)


def dips_of(normals: ArrayLike) -> tuple[Floats, Floats]:
    """Return the dips and dip directions of planes, from normals that point either way."""
    normal = unit_vectors(normals)
    upward = normal * np.where(normal[:, 2:] < -1e-12, -1, 1)
    east, north, up = upward.T
    return np.degrees(np.arctan2(np.hypot(east, north), np.abs(up))), bearing_of(upward)


def bearing_of(directions: Floats) -> Floats:
    """Return degrees clockwise from north, in [0, 360)."""
    return np.degrees(np.arctan2(directions[:, 0], directions[:, 1])).round(10) % 360


def inclination_of(directions: Floats) -> Floats:
    """Return the angle of each direction from the downward vertical, in degrees."""
    return np.degrees(np.arctan2(np.hypot(directions[:, 0], directions[:, 1]), -directions[:, 2]))


def cosines(a: Floats, b: Floats) -> Floats:
    """Return the cosine of the acute angle between unit axes, row by row."""
    return np.minimum(np.abs((a * b).sum(axis=-1)), 1)


def angles_between(a: Floats, b: Floats) -> Floats:
    """Return the acute angle between unit axes, row by row, in degrees."""
    return np.degrees(np.arccos(cosines(a, b)))


def terzaghi_weights(
    normals: ArrayLike, directions: ArrayLike, least_angle: float = LEAST_ANGLE
) -> Floats:
    """Return 1 / sine of the angle at which a hole meets each plane, capped at `least_angle`."""
    return terzaghi_weight(cosines(unit_vectors(normals), unit_vectors(directions)), least_angle)


def axes_about(axis: Floats) -> tuple[Floats, Floats]:
    """Return two unit vectors at right angles to a unit axis and to each other."""
    first = unit_vectors(np.cross(axis, np.eye(3)[np.abs(axis).argmin()]))[0]
    return first, np.cross(axis, first)


def spread_axes(count: int) -> Floats:
    """Return axes that cover the upper hemisphere evenly, along a golden spiral."""
    up, turn = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - np.sqrt(5))
    return np.column_stack(
        [np.sqrt(1 - up**2) * np.sin(turn), np.sqrt(1 - up**2) * np.cos(turn), up]
    )


def main_directions(directions: Floats) -> tuple[Floats, Floats]:
    """Stand for many directions of holes by a few, and return the share of each."""
    nearest, closeness = np.zeros(len(directions), np.intp), cosines(directions, directions[0])
    centres = [directions[0]]
    while len(centres) < _MOST_DIRECTIONS and closeness.min() < np.cos(np.radians(2)):
        centres.append(directions[closeness.argmin()])
        to_new = cosines(directions, centres[-1])
        nearest[to_new > closeness], closeness = len(centres) - 1, np.maximum(closeness, to_new)
    side = np.where((directions * np.array(centres)[nearest]).sum(axis=1) < 0, -1, 1)
    totals = [np.bincount(nearest, side * part) for part in directions.T]
    return unit_vectors(np.column_stack(totals)), np.bincount(nearest) / len(nearest)

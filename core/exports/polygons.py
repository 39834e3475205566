"""Turn polygons in space into pieces, and into the shapes that a format can take."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry import Polygon

from ..base.arrays import Floats, offsets_of, owners, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress
from ..base.text import counted
from ..discs.network import plane_axes
from ..flow.apertures import USUAL_APERTURE
from ..geometry.vectors import require_finite
from ..geometry.window import polygons_in
from ..network.sets import Sets
from ..simulation.density import Density
from .pieces import Pieces, apertures_of, check_size

#: A polygon that is further from its plane, as a share of its size, is worth a warning.
_WARPED = 0.01


def polygon_pieces(
    outlines: Sequence[ArrayLike] | Floats,
    box: Density | None = None,
    sets: Sequence[Any] | np.ndarray | None = None,
    aperture: ArrayLike = USUAL_APERTURE,
) -> Pieces:
    """Take (x, y, z) rings, closed or not. The box defaults to one that holds them all."""
    rings = [np.asarray(ring, dtype=float) for ring in outlines]
    if not rings or any(ring.ndim != 2 or ring.shape[1] != 3 for ring in rings):
        raise FracPatternError("Give at least one fracture, each as a ring of (x, y, z) vertices.")
    if sets is not None and len(sets) != len(rings):
        raise FracPatternError("Sets given as labels need one label for each fracture.")
    xyz, source = np.vstack(rings), np.arange(len(rings))
    require_finite(xyz, "A fracture has no heights, or")
    low, high = xyz.min(axis=0), xyz.max(axis=0)
    margin = 0.05 * (high - low).max()
    pieces = Pieces(
        xyz,
        offsets_of(np.array([len(ring) for ring in rings])),
        source,
        Sets.from_labels([None] * len(rings) if sets is None else sets),
        apertures_of(aperture, source, len(rings)),
        low - margin if box is None else box.low,
        high + margin if box is None else box.high,
    )
    is_new = (xyz != xyz[pieces.following]).any(axis=1)
    counts = np.bincount(owners(pieces.offsets)[is_new], minlength=len(rings))
    has_area = counts > 2
    if has_area.all():
        pieces = replace(pieces, xyz=xyz[is_new], offsets=offsets_of(counts))
        has_area = pieces.area_vectors.any(axis=1)
    if not has_area.all():
        raise FracPatternError(f"Fracture {np.argmin(has_area) + 1} has no area.")
    return pieces


def flattened(pieces: Pieces) -> Pieces:
    """Put every vertex in its polygon's plane, as meshers demand."""
    piece = owners(pieces.offsets)
    normal = pieces.normals[piece]
    off = np.einsum("nd,nd->n", pieces.xyz - pieces.centres[piece], normal)
    size = np.sqrt(np.linalg.norm(pieces.area_vectors, axis=1))
    if warped := len(np.unique(piece[np.abs(off) > _WARPED * size[piece]])):
        pieces = pieces.noting(f"Not flat, and so flattened: {counted(warped, 'polygon')}.")
    return replace(pieces, xyz=pieces.xyz - off[:, None] * normal)


def regular(pieces: Pieces, corners: int) -> Pieces:
    """Replace each polygon by the regular one of the same centre, plane and area."""
    if corners < 3:
        raise FracPatternError("A polygon needs at least 3 corners.")
    check_size(corners * len(pieces))
    turn = 2 * np.pi / corners
    angle = turn * (np.arange(corners)[:, None] + 0.5)
    strike, up_dip = plane_axes(pieces.normals)
    radius = np.sqrt(2 * np.linalg.norm(pieces.area_vectors, axis=1) / corners / np.sin(turn))
    spoke = np.cos(angle) * strike[:, None] + np.sin(angle) * up_dip[:, None]
    xyz = pieces.centres[:, None] + radius[:, None, None] * spoke
    return replace(pieces, xyz=xyz.reshape(-1, 3), offsets=corners * np.arange(len(pieces) + 1))


def convex(pieces: Pieces) -> Pieces:
    """Replace the polygons that are not convex by their hulls."""
    piece, following = owners(pieces.offsets), pieces.following
    edge = pieces.xyz[following] - pieces.xyz
    edge /= np.linalg.norm(edge, axis=1)[:, None]
    turn = np.einsum("nd,nd->n", np.cross(edge, edge[following]), pieces.normals[piece])
    dented = np.unique(piece[turn < -1e-6])
    if not len(dented):
        return pieces
    outlines, planes = pieces.outlines(), _Planes(pieces)
    for k in dented:
        outlines[k] = planes.in_space(k, planes.polygon(k, outlines[k]).convex_hull)
    return pieces.with_outlines(outlines, np.arange(len(pieces))).noting(
        "This format takes only convex fractures, so the convex hull, which is larger, stands "
        f"for {counted(len(dented), 'polygon')}."
    )


def without_triangles(pieces: Pieces) -> Pieces:
    """Give each triangle a fourth vertex, in the middle of its last side."""
    if (np.diff(pieces.offsets) > 3).all():
        return pieces
    outlines = [
        np.vstack([one, (one[0] + one[2]) / 2]) if len(one) == 3 else one
        for one in pieces.outlines()
    ]
    return pieces.with_outlines(outlines, np.arange(len(pieces)))


def clipped(pieces: Pieces, progress: Progress) -> Pieces:
    """Keep what lies in the box."""
    low, high, slack = pieces.low, pieces.high, 1e-9 * pieces.span
    is_out = ((pieces.xyz < low - slack) | (pieces.xyz > high + slack)).any(axis=1)
    sticks_out = sums(owners(pieces.offsets), is_out, len(pieces)) > 0
    outlines, kept, planes = [], [], _Planes(pieces)
    for k, outline in enumerate(pieces.outlines()):
        progress(k / len(pieces))
        parts = [outline]
        if sticks_out[k]:
            shape = planes.polygon(k, outline).buffer(0)
            inside = shape.intersection(planes.box_section(k, low, high))
            parts = [
                planes.in_space(k, p) for p in polygons_in(inside) if p.area > 1e-8 * shape.area
            ]
        outlines += [
            np.where(part < low + slack, low, np.where(part > high - slack, high, part))
            for part in parts
        ]
        kept += [k] * len(parts)
    if not kept:
        raise FracPatternError("No fracture lies inside the box.")
    if lost := len(pieces) - len(set(kept)):
        pieces = pieces.noting(f"Left out: {counted(lost, 'fracture')} wholly outside the box.")
    return pieces.with_outlines(outlines, kept)


class _Planes:
    """Coordinates in each polygon's own plane."""

    def __init__(self, pieces: Pieces) -> None:
        self._centre, self._axes = pieces.centres, np.stack(plane_axes(pieces.normals), axis=1)

    def polygon(self, k: int, xyz: Floats) -> Polygon:
        return Polygon((xyz - self._centre[k]) @ self._axes[k].T if len(xyz) > 2 else None)

    def in_space(self, k: int, polygon: Polygon) -> Floats:
        ring = np.array(polygon.exterior.coords)[:-1]
        return self._centre[k] + (ring if polygon.exterior.is_ccw else ring[::-1]) @ self._axes[k]

    def box_section(self, k: int, low: Floats, high: Floats) -> Polygon:
        """Cut a square that is larger than the box down by each of its faces."""
        reach = 2 * np.linalg.norm(np.abs(self._centre[k] - low) + high - low)
        square = reach * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        ring = self._centre[k] + square @ self._axes[k]
        for axis in range(3):
            for limit, side in ((low[axis], 1), (high[axis], -1)):
                depth = side * (ring[:, axis] - limit)
                depth[np.abs(depth) < 1e-12 * reach] = 0
                found = []
                for a, b, p, q in zip(depth, np.roll(depth, -1), ring, np.roll(ring, -1, axis=0)):
                    found += [p] * bool(a >= 0) + ([p + a / (a - b) * (q - p)] if a * b < 0 else [])
                ring = np.reshape(found, (-1, 3))
        return self.polygon(k, ring)

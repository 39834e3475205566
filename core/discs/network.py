"""A network of disc-shaped fractures in a box."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..geometry.vectors import require_finite
from ..network.sets import label_text
from ..simulation.density import Density

_CORNERS = 32


@dataclass(frozen=True, eq=False)
class Discs:
    centre: Floats
    #: Unit vectors that point up.
    normal: Floats
    #: The diameter.
    size: Floats
    box: Density
    set: np.ndarray
    #: Counted from 1; 0 for a disc that was added outside the box.
    sequence: Ints

    @classmethod
    def from_outlines(
        cls,
        outlines: Sequence[Floats],
        box: Density | None = None,
        sets: Sequence[object] | np.ndarray | None = None,
    ) -> tuple[Discs, int]:
        """Replace closed (x, y, z) rings by discs of equal area; also count those far from round.

        The box defaults to that of the centres.
        """
        centre, area, radii = np.empty((len(outlines), 3)), np.empty((len(outlines), 3)), []
        for number, ring in enumerate(outlines):
            centre[number] = ring[:-1].mean(axis=0)
            x, y, z = (spoke := ring - centre[number]).T
            area[number] = [a[:-1] @ b[1:] - a[1:] @ b[:-1] for a, b in ((y, z), (z, x), (x, y))]
            radii.append((spoke**2).sum(axis=1).max())
        require_finite(centre, "A fracture has no heights, or")
        twice = np.linalg.norm(area, axis=1)
        if not twice.all():
            raise FracPatternError(f"Fracture {np.argmin(twice) + 1} has no area.")
        size = np.sqrt(2 * twice / np.pi)
        normal = area / (twice * np.where(area[:, 2] < 0, -1, 1))[:, None]
        box = box or Density.over(centre.min(axis=0), centre.max(axis=0))
        given = [None] * len(size) if sets is None else sets
        labels = np.array([label_text(name) or None for name in given], dtype=object)
        discs = cls(centre, normal, size, box, labels, np.ones(len(size), dtype=np.intp))
        return discs, int(np.count_nonzero(np.sqrt(radii) > 0.55 * size))

    def __len__(self) -> int:
        return len(self.size)

    @property
    def dip(self) -> Floats:
        return np.degrees(np.arccos(np.clip(self.normal[:, 2], -1, 1)))

    @property
    def dip_direction(self) -> Floats:
        return np.degrees(np.arctan2(self.normal[:, 0], self.normal[:, 1])).round(9) % 360

    @property
    def is_in_box(self) -> np.ndarray:
        return ((self.centre >= self.box.low) & (self.centre <= self.box.high)).all(axis=1)

    @property
    def p30(self) -> float:
        return float(self.is_in_box.sum() / self.box.volume)

    @property
    def p32(self) -> float:
        """The whole area of the fractures centred in the box, over its volume."""
        return float(np.pi / 4 * (self.size[self.is_in_box] ** 2).sum() / self.box.volume)

    @property
    def percolation_parameter(self) -> float:
        return float((self.size[self.is_in_box] ** 3).sum() / self.box.volume)

    def outlines(self, some: slice | Ints = slice(None)) -> Floats:
        """Return closed regular polygons with the discs' areas, as (disc, corner, axis)."""
        turn = 2 * np.pi / _CORNERS
        angle = turn * (np.arange(_CORNERS + 1) % _CORNERS)[:, None]
        strike, up_dip = plane_axes(self.normal[some])
        radius = self.size[some, None, None] / 2 * np.sqrt(turn / np.sin(turn))
        return self.centre[some, None] + radius * (
            np.cos(angle) * strike[:, None] + np.sin(angle) * up_dip[:, None]
        )


def plane_axes(normal: Floats) -> tuple[Floats, Floats]:
    """Return unit vectors along the strike and up the dip; east and north for a level plane."""
    strike = np.cross([0.0, 0.0, 1.0], normal)
    strike[np.linalg.norm(strike, axis=1) < 1e-12] = (1, 0, 0)
    strike /= np.linalg.norm(strike, axis=1)[:, None]
    return strike, np.cross(normal, strike)

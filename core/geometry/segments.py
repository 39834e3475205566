"""Straight segments as flat arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, rows
from .vectors import cross, dot, norm


@dataclass(frozen=True, eq=False)
class Segments:
    """Segments of non-zero length. Operations pair row k of `self` with row k of the argument."""

    start: Floats
    end: Floats

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, index: NDArray) -> Segments:
        return Segments(rows(self.start, index), rows(self.end, index))

    @property
    def vector(self) -> Floats:
        return self.end - self.start

    @property
    def length(self) -> Floats:
        return norm(self.vector)

    def followed_by(self, other: Segments) -> Segments:
        return Segments(np.vstack([self.start, other.start]), np.vstack([self.end, other.end]))

    def at(self, fraction: Floats) -> Floats:
        """Return the points at a share of each segment; exactly its ends at 0 and 1."""
        points = self.start + fraction[:, None] * self.vector
        return np.where((fraction == 1)[:, None], self.end, points)

    def project(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the share along the segment of the place nearest each point, and the distance."""
        vector, offset = self.vector, points - self.start
        fraction = np.clip(dot(offset, vector) / dot(vector, vector), 0.0, 1.0)
        return fraction, norm(offset - fraction[:, None] * vector)

    def offsets(self, other: Segments) -> tuple[Floats, Floats]:
        """Return the signed distances of the other's start and end from this segment's line."""
        unit = self.vector / self.length[:, None]
        return cross(unit, other.start - self.start), cross(unit, other.end - self.start)

    def crossings(self, other: Segments, noise: float) -> tuple[Ints, Floats, Floats]:
        """Return the rows that cross, with the share along each of the two segments.

        An end within `noise` of the other line is a touch, not a crossing.
        """
        return crossings_of((*other.offsets(self), *self.offsets(other)), noise)


def crossings_of(offsets: Sequence[Floats], noise: float) -> tuple[Ints, Floats, Floats]:
    """Like `Segments.crossings`, given the offsets of the first's ends, then of the second's."""
    a, b, c, d = offsets
    hit = np.flatnonzero(
        (np.minimum(a, b) < -noise)
        & (np.maximum(a, b) > noise)
        & (np.minimum(c, d) < -noise)
        & (np.maximum(c, d) > noise)
    )
    return hit, a[hit] / (a[hit] - b[hit]), c[hit] / (c[hit] - d[hit])

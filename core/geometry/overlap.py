"""The area that a window shares with a shifted copy of itself, as a share of its own area."""

from __future__ import annotations

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, batches, expand, sums
from ..base.progress import Progress
from .lines import Lines
from .transects import transect_crossings
from .vectors import azimuth_of, norm

_RADII = 1024
_TURNS = 2048
_FIRST_DIRECTIONS = 32
_REFINEMENTS = 7
_ANGULAR_ERROR = 1e-3


class Overlap(Protocol):
    def __call__(self, dx: Floats, dy: Floats) -> Floats:
        """Return the shared part of the area, 0 to 1, for each shift."""

    def reciprocal(self, dx: Floats, dy: Floats) -> Floats:
        """Return one over the shared part, and use up the arrays given, as room to work in.

        Where nothing is shared, the result means nothing.
        """

    def covers(self, reach: float, least: float) -> bool:
        """Say whether every shift up to `reach` surely leaves more than `least` shared."""


def turn_of(dx: Floats, dy: Floats) -> Floats:
    """Return a cheap stand-in for the azimuth: it rises from 0 to 2 as that goes from -90 to 90."""
    size = np.abs(dx)
    size += np.abs(dy)
    size += 1e-37  # so that a shift of nothing divides cleanly, also in single precision
    turn = dx / np.copysign(size, dy, out=size)
    turn += 1
    return turn


class RectangleOverlap:
    """The exact overlap for a rectangle in any orientation, given two adjacent sides."""

    def __init__(self, sides: Floats) -> None:
        self._sides = norm(sides)
        self._axes = sides / self._sides[:, None]

    def _remainders(self, dx: Floats, dy: Floats) -> list[Floats]:
        """Return how much of each side is shared. It may be written over the arrays given."""
        if np.count_nonzero(self._axes) == 2:
            shifts = [dx if x else dy for x, _ in self._axes]
        else:
            shifts = [dx * x + dy * y for x, y in self._axes]
        return [
            np.subtract(side, np.abs(shift, out=shift), out=shift)
            for side, shift in zip(self._sides, shifts)
        ]

    def __call__(self, dx: Floats, dy: Floats) -> Floats:
        first, second = self._remainders(np.array(dx, dtype=float), np.array(dy, dtype=float))
        return np.maximum(first, 0) * np.maximum(second, 0) / self._sides.prod()

    def reciprocal(self, dx: Floats, dy: Floats) -> Floats:
        first, second = self._remainders(dx, dy)
        first *= second
        return np.divide(self._sides.prod(), first, out=first)

    def covers(self, reach: float, least: float) -> bool:
        return bool(np.prod(np.maximum(1 - reach / self._sides, 0)) > least)


class PolygonOverlap:
    """The overlap for any polygon, tabulated by distance and direction out to `reach`.

    Along one direction it is the sum of one-dimensional overlaps on parallel transects, which are
    exact. Unlike a raster, this holds for narrow windows and for small parts far apart.
    """

    def __init__(self, rings: Lines, reach: float, progress: Progress) -> None:
        self._rings = rings.shifted(-rings.xy.mean(axis=0))
        self._reach, self._scale = reach, _RADII**2 / reach
        # Radii grow as squares, which resolves shifts that are tiny beside the reach.
        self._radii = reach * ((np.arange(_RADII + 1) + 0.5) / _RADII) ** 2
        azimuths, profiles = self._refined_profiles(progress)
        across = (np.arange(_TURNS + 1) + 0.5) * 2 / _TURNS - 1
        wanted = np.degrees(np.arctan2(across, 1 - np.abs(across)))
        wanted = azimuths[0] + (wanted - azimuths[0]) % 180
        below, share = np.divmod(np.interp(wanted, azimuths, np.arange(len(azimuths))), 1)
        index = below.astype(np.intp)
        self._least_shared = profiles.min(axis=0)
        by_radius = profiles.T.astype(np.float32, order="C")
        table = np.diff(by_radius, append=by_radius[:, -1:]).take(index, axis=1)
        table *= share.astype(np.float32)
        table += by_radius.take(index, axis=1)
        self._table = table.ravel()

    def _look_up(self, dx: Floats, dy: Floats) -> NDArray[np.float32]:
        x, y = (dx * self._scale).astype(np.float32), (dy * self._scale).astype(np.float32)
        radius = x * x
        radius += y * y
        cell = np.sqrt(np.sqrt(radius, out=radius), out=radius).astype(np.intp)
        cell *= _TURNS + 1
        cell += (turn_of(x, y) * (_TURNS // 2)).astype(np.intp)  # type: ignore[arg-type]
        return self._table.take(cell, mode="clip")

    def __call__(self, dx: Floats, dy: Floats) -> Floats:
        return self._look_up(dx, dy).astype(float)

    def reciprocal(self, dx: Floats, dy: Floats) -> Floats:
        return (1 / self._look_up(dx, dy)).astype(float)

    def covers(self, reach: float, least: float) -> bool:
        return bool(self._least_shared[: np.searchsorted(self._radii, reach) + 2].min() > least)

    def _refined_profiles(self, progress: Progress) -> tuple[Floats, Floats]:
        """Halve the steps between directions wherever interpolating across them would err."""
        segments = self._rings.segments
        # The overlap has a crease along each long edge, so start from the longest.
        first = float(azimuth_of(segments.vector)[np.argmax(segments.length)])
        steps = np.linspace(first, first + 180, _FIRST_DIRECTIONS + 1)
        profiles = {azimuth: self._profile(azimuth) for azimuth in steps}
        gaps = list(zip(steps[:-1], steps[1:]))
        for level in range(_REFINEMENTS):
            coarse, gaps = gaps, []
            for low, high in coarse:
                progress(level / _REFINEMENTS)
                middle = (low + high) / 2
                profiles[middle] = self._profile(middle)
                error = np.abs(profiles[middle] - (profiles[low] + profiles[high]) / 2).max()
                if error > _ANGULAR_ERROR:
                    gaps += [(low, middle), (middle, high)]
        azimuths = sorted(profiles)
        return np.array(azimuths), np.array([profiles[azimuth] for azimuth in azimuths])

    def _profile(self, azimuth: float) -> Floats:
        transect, position = transect_crossings(self._rings, azimuth)
        sign = np.tile([1.0, -1.0], len(position) // 2)  # entering, leaving
        inside = -float(sign @ position)
        # On a transect the overlap is linear in the shift, with a bend at each distance between
        # two crossings.
        slopes, intercepts = np.zeros(_RADII + 2), np.zeros(_RADII + 2)
        slopes[0], intercepts[0] = -len(position) / 2, inside
        key = position + transect * (np.ptp(position) + 2 * self._radii[-1])
        later = np.arange(1, len(key) + 1)
        counts = key.searchsorted(key + self._radii[-1], "right") - later
        for some in batches(counts, 2**17):
            first, second = expand(later[some], counts[some])
            gap = position.take(second) - position[some].take(first)
            cell = np.ceil(np.sqrt(gap / self._reach) * _RADII - 0.5).astype(np.intp)
            bend = -sign.take(second) * sign[some].take(first)
            slopes += sums(cell, bend, _RADII + 2)
            intercepts -= sums(cell, bend * gap, _RADII + 2)
        shared = np.cumsum(intercepts)[:-1] + np.cumsum(slopes)[:-1] * self._radii
        return np.maximum(shared / inside, 0.0)

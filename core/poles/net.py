"""The lower-hemisphere equal-area net, of radius 1, and the density of poles on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, equal_parts
from ..base.progress import Progress, silent
from .axes import axes_about, main_directions, unit_vectors
from .mixture import fisher_density
from .sets import PoleSets

_RINGS, _SPOKES = 41, 145
#: Kamb's rule would narrow the kernel without end, though readings are good to a few degrees only.
_GREATEST_KAPPA = 150.0


def on_net(axes: Floats) -> Floats:
    """Return (east, north) of each unit axis."""
    return np.where(axes[:, 2:] > 1e-12, -1, 1) * axes[:, :2] / np.sqrt(1 + np.abs(axes[:, 2:]))


def circle_on_net(axis: Floats, angle: float, points: int = 361) -> Floats:
    """Return the circle at an angle from an axis, broken by NaN where it crosses the edge.

    At 90°, it is the great circle of the plane with that pole.
    """
    if angle == 90 and abs(axis[2]) < 1 - 1e-12:
        strike = np.array([axis[1], -axis[0], 0]) / np.hypot(*axis[:2])
        down, turn = np.cross(strike, axis), np.linspace(0, np.pi, points)[:, None]
        return on_net(np.cos(turn) * strike + np.sin(turn) * down * (-1 if down[2] > 0 else 1))
    (first, second), turn = axes_about(axis), np.linspace(0, 2 * np.pi, points)[:, None]
    aside = np.cos(turn) * first + np.sin(turn) * second
    ring = np.cos(np.radians(angle)) * axis + np.sin(np.radians(angle)) * aside
    return np.insert(on_net(ring), np.flatnonzero(np.diff(ring[:, 2] > 1e-12)) + 1, np.nan, axis=0)


@dataclass(frozen=True, eq=False)
class Stereonet:
    sets: PoleSets
    #: A polar grid over the net.
    east: Floats
    north: Floats
    #: Of the poles as they were counted, and as weighted: in multiples of the uniform density.
    counted: Floats
    weighted: Floats
    #: The kappa of the kernel that smooths them.
    smoothing: float
    #: The mean sine of the angle at which the holes meet planes with each pole, if they are known.
    sine: Floats | None

    @property
    def is_weighted(self) -> bool:
        return not np.allclose(self.counted, self.weighted)


def stereonet(sets: PoleSets, *, progress: Progress = silent) -> Stereonet:
    """Smooth the poles with a Fisher kernel as wide as Kamb's rule for three standard errors."""
    radius, turn = np.meshgrid(np.linspace(0, 1, _RINGS), np.linspace(0, 2 * np.pi, _SPOKES))
    east, north, out = radius * np.sin(turn), radius * np.cos(turn), np.sqrt(2 - radius**2)
    grid = np.column_stack([(east * out).ravel(), (north * out).ravel(), radius.ravel() ** 2 - 1])
    used = sets.is_used
    axes, share = sets.normals[used], sets.weights[used] / sets.weights[used].sum()
    smoothing = min(2 * (1 + 1 / float(share @ share) / 9), _GREATEST_KAPPA)
    # Poles within a degree or so are merged, which bounds the work.
    axes = np.where(axes[:, 2:] > 0, -axes, axes)
    cell = np.unique(np.round(on_net(axes) * 60) @ (1, 256), return_inverse=True)[1].ravel()
    merged = unit_vectors(np.column_stack([np.bincount(cell, part) for part in axes.T]))
    masses = np.column_stack([np.bincount(cell) / len(cell), np.bincount(cell, share)])
    density = np.zeros((len(grid), 2))
    for some in equal_parts(len(merged), len(merged) // 200 + 1):
        progress(some.start / len(merged))
        kappa = np.full(len(merged[some]), smoothing)
        density += fisher_density(grid, merged[some], kappa) @ masses[some]
    sine = None
    if sets.directions is not None:
        lines, by_line = main_directions(sets.directions[used])
        sine = (np.abs(grid @ lines.T) @ by_line).reshape(east.shape)
    counted, weighted = density.T.reshape(2, *east.shape)
    return Stereonet(sets, east, north, counted, weighted, smoothing, sine)

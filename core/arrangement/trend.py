"""A steady rise of intensity across the map."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy.special import fdtrc, stdtrit

from ..base.arrays import Floats
from .evidence import Evidence
from .spacing import Estimate
from .spread import Spread

_LEAST_RATIO = 1.5
#: The root of the intensity is held above this share of its mean.
_FLOOR = 0.15


@dataclass(frozen=True, eq=False)
class Trend:
    evidence: Evidence = field(default_factory=Evidence)
    #: The intensity at the high side of the map over that at the low side.
    ratio: Estimate = field(default_factory=Estimate)
    #: The way in which it rises, 0 to 360.
    azimuth: float = np.nan
    #: Between those two sides.
    distance: float = np.nan

    def __bool__(self) -> bool:
        return bool(self.evidence)


def fit_trend(spread: Spread) -> tuple[Trend, Floats]:
    """Fit a plane to the root of the intensity, and also return the intensity that this gives.

    That lies between a linear and an exponential rise, and gives the size of either to a tenth.
    """
    design = np.column_stack([np.ones(len(spread.xy)), spread.xy])
    inverse = np.linalg.pinv(design.T * spread.area @ design)
    mean = np.sqrt(spread.length.sum() / spread.area.sum())
    root = np.full(len(design), mean)
    for _ in range(12):
        working = root + (spread.length / spread.area - root**2) / (2 * root)
        plane = inverse @ (design.T @ (spread.area * working))
        root = (root + np.maximum(design @ plane, _FLOOR * mean)) / 2
    noise, slope = spread.noise(root**2), float(np.hypot(*plane[1:]))
    if not slope > 0:
        return Trend(Evidence(1.0)), root**2
    towards = plane[1:] / slope
    # The sides are those of a rectangle with the window's spread, since its corners say little.
    half = np.sqrt(3 * np.average((spread.xy @ towards) ** 2, weights=spread.area))
    error = np.sqrt(noise.scale / 4 * (towards @ inverse[1:, 1:] @ towards))
    rises = half * (slope + error * stdtrit(noise.degrees_of_freedom, [0.5, 0.025, 0.975]))
    high, low = (np.maximum(plane[0] + side * rises, _FLOOR * mean) for side in (1, -1))
    ratio = Estimate(*((high / low) ** 2).tolist())
    gain = max(spread.log_likelihood(root**2), 0) / noise.scale
    p_value = fdtrc(2, noise.degrees_of_freedom, gain)
    evidence = Evidence.of(p_value, np.log(ratio.value), np.log(_LEAST_RATIO))
    azimuth = float(np.degrees(np.arctan2(*towards)) % 360)
    return Trend(evidence, ratio, azimuth, float(2 * half * np.sqrt(spread.area.sum()))), root**2

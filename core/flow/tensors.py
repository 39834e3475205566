"""Symmetric tensors in the plane: one of shape (2, 2), or many of shape (n, 2, 2)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats

#: Below this ratio of the principal values, a tensor is a circle for any purpose, and has no axis.
LEAST_ANISOTROPY = 1.02
#: Beside the larger principal value, a smaller one than this is rounding.
_ROUNDING = 1e-11


def deviator(tensor: Floats) -> np.ndarray:
    """Return half the difference of the principal values, at twice the azimuth, as complex."""
    return (tensor[..., 1, 1] - tensor[..., 0, 0]) / 2 + 1j * tensor[..., 0, 1]


def mean_value(tensor: Floats) -> Floats:
    """Return the mean over all directions."""
    return (tensor[..., 0, 0] + tensor[..., 1, 1]) / 2


def principal(tensor: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the larger and the smaller value, and the azimuth of the larger; NaN for a circle."""
    mean, apart = mean_value(tensor), deviator(tensor)
    high, low = mean + np.abs(apart), mean - np.abs(apart)
    low = np.where(low <= _ROUNDING * high, 0.0, low)
    azimuth = np.round(np.degrees(np.angle(apart)) / 2, 6) % 180
    return high, low, np.where(high > LEAST_ANISOTROPY * low, azimuth, np.nan)


@dataclass(frozen=True, eq=False)
class Tensor:
    """A permeability in m², with x to the east and y to the north."""

    values: Floats

    @property
    def kxx(self) -> float:
        return float(self.values[0, 0])

    @property
    def kxy(self) -> float:
        return float(self.values[0, 1])

    @property
    def kyy(self) -> float:
        return float(self.values[1, 1])

    @property
    def k1(self) -> float:
        return float(principal(self.values)[0])

    @property
    def k2(self) -> float:
        return float(principal(self.values)[1])

    @property
    def k1_azimuth(self) -> float:
        """The direction of easiest flow; NaN if k1 is within 2 % of k2."""
        return float(principal(self.values)[2])

    @property
    def mean(self) -> float:
        return float(mean_value(self.values))

    @property
    def anisotropy(self) -> float:
        """k1 over k2; infinite if flow has one direction only, and NaN if there is none."""
        return self.k1 / self.k2 if self.k2 else float("inf" if self.k1 else "nan")

    def along(self, azimuth: Floats) -> Floats:
        """Return the flux along each azimuth, under a unit gradient along it."""
        return self.mean + (deviator(self.values) * np.exp(-2j * np.radians(azimuth))).real

"""Independent lognormal spacings, whose counts have no formula."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..inference.laws import Lognormal
from ..inference.tails import log_of
from .count_models import StationaryModel

_LATTICE, _DAMPING = 2048, 12
#: Smaller chances drown in the transform's rounding.
_RESOLUTION = 1e-9


@dataclass(frozen=True)
class LognormalRenewal(StationaryModel):
    """Unlike clustered gamma spacings, these are seldom tiny."""

    rate: float
    sigma: float
    name = "lognormal renewal"

    @property
    def _law(self) -> Lognormal:
        return Lognormal(float(np.exp(-(self.sigma**2) / 2)) / self.rate, self.sigma)

    def cdf(self, spacing: Floats) -> Floats:
        return 1 - self._law.survival(spacing)

    def quantile(self, share: Floats) -> Floats:
        return self._law.quantile(share)

    def log_chance(self, least: Floats, most: Floats, length: Floats) -> Floats:
        """A count too unlikely to compute is taken as impossible, so that no fit can ignore it."""
        logs = super().log_chance(least, most, length)
        return np.where(logs > np.log(_RESOLUTION), logs, -np.inf)

    def log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        rest = self.at_least(count, length)
        return log_of(1 - rest), log_of(rest)

    def at_least(self, count: Floats, length: Floats) -> Floats:
        """Convolve the wait for the first fracture with count - 1 spacings, on a lattice.

        Each spacing is shared between its two lattice points so as to keep its mean. Damping keeps
        the transform from wrapping round.
        """
        step = length.max() / (_LATTICE - 1)
        excess = self._law.excess(step * np.arange(_LATTICE + 1))
        mass = np.diff(np.append(-1.0, np.diff(excess) / step))
        damping = np.exp(-_DAMPING * np.arange(_LATTICE) / _LATTICE)
        spacing = np.fft.rfft(mass * damping, 2 * _LATTICE)
        first = np.fft.rfft((1 - self.rate * excess[:-1]) * damping, 2 * _LATTICE)
        counts, row = np.unique(count, return_inverse=True)
        table = np.fft.irfft(first * spacing ** (counts[:, None] - 1))[:, :_LATTICE] / damping
        cell = np.minimum(length / step, _LATTICE - 1.000001)
        below = cell.astype(np.intp)
        return table[row, below] + (cell - below) * (table[row, below + 1] - table[row, below])

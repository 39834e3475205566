"""Stationary models of spacing, and the counts that they give."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import betainc, betaincinv, gammainc, ndtr

from ..base.arrays import Floats
from ..inference.laws import Gamma, Lognormal
from .count_log import CountLog

_LATTICE = 2048
_RATE_SCORES = np.linspace(-3.5, 4.5, 24)
_RATE_SHARES = ndtr(_RATE_SCORES)
RATE_WEIGHTS = np.exp(-(_RATE_SCORES**2) / 2) / np.exp(-(_RATE_SCORES**2) / 2).sum()


class SpacingModel(ABC):
    name: ClassVar[str]

    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]: ...

    @abstractmethod
    def cdf(self, spacing: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, share: Floats) -> Floats: ...

    def simulate(self, log: CountLog, rng: np.random.Generator) -> Floats:
        """Draw spacings one after the other, and count the fractures in the log's intervals."""
        return self._count(log.length, float(log.least.sum()), rng)

    def _count(self, length: Floats, expected: float, rng: np.random.Generator) -> Floats:
        edges = np.append(0, np.cumsum(length))
        before, size = np.zeros(len(edges)), int(1.2 * expected) + 100
        reached = (
            -rng.uniform(0.1, 0.2) * edges[-1]
        )  # a run-in, so that the start is nothing special
        for _ in range(50):
            positions = reached + np.cumsum(self.quantile(rng.random(size)))
            before += positions.searchsorted(edges)
            reached = positions[-1]
            if reached > edges[-1]:
                break
        return np.diff(before)


class StationaryModel(SpacingModel):
    @abstractmethod
    def at_least(self, count: Floats, length: Floats) -> Floats:
        """Return the probability of at least `count` fractures, one or more, in an interval."""


@dataclass(frozen=True)
class Poisson(StationaryModel):
    rate: float
    name = "Poisson"

    @property
    def parameters(self) -> dict[str, float]:
        return {"rate": self.rate}

    def cdf(self, spacing: Floats) -> Floats:
        return -np.expm1(-self.rate * spacing)

    def quantile(self, share: Floats) -> Floats:
        return -np.log1p(-share) / self.rate

    def at_least(self, count: Floats, length: Floats) -> Floats:
        return gammainc(count, self.rate * length)


@dataclass(frozen=True)
class MixedPoisson(StationaryModel):
    """Random positions at a gamma-distributed rate. Dense zones give most of the spacings."""

    rate: float
    shape: float
    name = "gamma-mixed Poisson"

    @property
    def parameters(self) -> dict[str, float]:
        return {"rate": self.rate, "shape": self.shape}

    def cdf(self, spacing: Floats) -> Floats:
        return -np.expm1(-(self.shape + 1) * np.log1p(spacing * self.rate / self.shape))

    def quantile(self, share: Floats) -> Floats:
        return np.expm1(-np.log1p(-share) / (self.shape + 1)) * self.shape / self.rate

    def at_least(self, count: Floats, length: Floats) -> Floats:
        return betainc(count, self.shape, 1 / (1 + self.shape / (self.rate * length)))

    def simulate(self, log: CountLog, rng: np.random.Generator) -> Floats:
        return MixedRenewal(self.rate, self.shape, 1.0).simulate(log, rng)


@dataclass(frozen=True)
class GammaRenewal(StationaryModel):
    """Independent gamma spacings: regular for a shape above 1, and clustered below."""

    rate: float
    shape: float
    name = "gamma renewal"

    @property
    def parameters(self) -> dict[str, float]:
        return {"rate": self.rate, "shape": self.shape}

    def cdf(self, spacing: Floats) -> Floats:
        return 1 - Gamma(1 / self.rate, self.shape).survival(spacing)

    def quantile(self, share: Floats) -> Floats:
        return np.interp(share, _SHARES, Gamma(1 / self.rate, self.shape).quantile(_SHARES))

    def at_least(self, count: Floats, length: Floats) -> Floats:
        def room(n: Floats) -> Floats:
            """The mean length left in the interval after n spacings."""
            shape, z = np.maximum(n * self.shape, 1e-300), length * self.rate * self.shape
            return length * gammainc(shape, z) - n / self.rate * gammainc(shape + 1, z)

        return self.rate * (room(count - 1) - room(count))


@dataclass(frozen=True)
class MixedRenewal(StationaryModel):
    """Gamma spacings of shape `regularity`, at a rate that itself varies as in `MixedPoisson`."""

    rate: float
    shape: float
    regularity: float
    name = "gamma-mixed renewal"

    @property
    def parameters(self) -> dict[str, float]:
        return {"rate": self.rate, "shape": self.shape, "regularity": self.regularity}

    def cdf(self, spacing: Floats) -> Floats:
        z = spacing * self.regularity * self.rate / self.shape
        return betainc(self.regularity, self.shape + 1, z / (1 + z))

    def quantile(self, share: Floats) -> Floats:
        part = betaincinv(self.regularity, self.shape + 1, share)
        return part / (1 - part) * self.shape / (self.regularity * self.rate)

    def at_least_by_rate(self, count: Floats, length: Floats) -> Floats:
        """Return `at_least` for each of the rates (rows) that stand in for their distribution."""
        rates = Gamma(self.rate, self.shape).quantile(_RATE_SHARES)[:, None]
        return GammaRenewal(1.0, self.regularity).at_least(count, rates * length)

    def at_least(self, count: Floats, length: Floats) -> Floats:
        return RATE_WEIGHTS @ self.at_least_by_rate(count, length)

    def simulate(self, log: CountLog, rng: np.random.Generator) -> Floats:
        stretched = log.length * rng.gamma(self.shape, self.rate / self.shape, len(log))
        return GammaRenewal(1.0, self.regularity)._count(stretched, float(stretched.sum()), rng)


@dataclass(frozen=True)
class LognormalRenewal(StationaryModel):
    """Independent lognormal spacings, which unlike clustered gamma ones are seldom tiny."""

    rate: float
    sigma: float
    name = "lognormal renewal"

    @property
    def parameters(self) -> dict[str, float]:
        return {"rate": self.rate, "sigma": self.sigma}

    @property
    def _law(self) -> Lognormal:
        return Lognormal(float(np.exp(-(self.sigma**2) / 2)) / self.rate, self.sigma)

    def cdf(self, spacing: Floats) -> Floats:
        return 1 - self._law.survival(spacing)

    def quantile(self, share: Floats) -> Floats:
        return self._law.quantile(share)

    def at_least(self, count: Floats, length: Floats) -> Floats:
        """Convolve the wait for the first fracture with count - 1 spacings, on a lattice.

        Each spacing is shared between its two lattice points so as to keep its mean. Damping keeps
        the transform from wrapping round.
        """
        if not len(count):
            return count
        step = length.max() / (_LATTICE - 1)
        grid = step * np.arange(_LATTICE + 1)
        excess = self._law.excess(grid)
        mass = np.diff(np.append(-1.0, np.diff(excess) / step))
        damping = np.exp(-10 * np.arange(_LATTICE) / _LATTICE)
        spacing = np.fft.rfft(mass * damping, 2 * _LATTICE)
        first = np.fft.rfft((1 - self.rate * excess[:-1]) * damping, 2 * _LATTICE)
        counts, row = np.unique(count, return_inverse=True)
        table = np.fft.irfft(first * spacing ** (counts[:, None] - 1))[:, :_LATTICE] / damping
        cell = np.minimum(length / step, _LATTICE - 1.000001)
        below = cell.astype(np.intp)
        return table[row, below] + (cell - below) * (table[row, below + 1] - table[row, below])


#: Where a quantile function that is slow to compute is tabulated; finely in the upper tail.
_SHARES = np.concatenate([np.linspace(0, 0.98, 300), 1 - np.geomspace(0.0195, 1e-9, 150)])

"""Probability laws for lengths and spacings."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import gammaincc, gammaincinv, gammaln, log_ndtr, ndtr, ndtri

from ..base.arrays import Floats
from .tails import log_difference, log_gamma_above, log_gamma_overshoots, log_of


class Law(ABC):
    """A law of positive values."""

    name: ClassVar[str]

    @abstractmethod
    def log_density(self, x: Floats) -> Floats: ...

    @abstractmethod
    def survival(self, x: Floats) -> Floats:
        """Return the share of values above x."""

    @abstractmethod
    def excess(self, x: Floats) -> Floats:
        """Return the mean of max(value - x, 0), which is the integral of the survival from x."""

    def log_survival(self, x: Floats) -> Floats:
        """Return its logarithm, which a law with a thin tail must give without underflow."""
        return log_of(self.survival(x))

    def log_excess(self, x: Floats) -> Floats:
        return log_of(self.excess(x))

    @abstractmethod
    def quantile(self, share: Floats) -> Floats: ...

    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]:
        """The parameters that a fit varies, in the order that `varied` takes their logarithms."""

    def varied(self, logs: Floats) -> Law:
        return type(self)(*np.exp(logs).tolist())

    @property
    def average(self) -> float:
        return float(self.excess(np.zeros(1))[0])


@dataclass(frozen=True)
class Gamma(Law):
    mean: float
    shape: float
    name = "gamma"

    @property
    def parameters(self) -> dict[str, float]:
        return {"mean": self.mean, "shape": self.shape}

    def log_density(self, x: Floats) -> Floats:
        z = x * self.shape / self.mean
        return self.shape * np.log(z) - z - np.log(x) - gammaln(self.shape)

    def survival(self, x: Floats) -> Floats:
        return gammaincc(self.shape, x * self.shape / self.mean)

    def excess(self, x: Floats) -> Floats:
        longer = gammaincc(self.shape + 1, x * self.shape / self.mean)
        return self.mean * longer - x * self.survival(x)

    def log_survival(self, x: Floats) -> Floats:
        return log_gamma_above(self.shape, x * self.shape / self.mean)

    def log_excess(self, x: Floats) -> Floats:
        scale, excess = self.mean / self.shape, self.excess(x)
        # The plain formula is several times quicker, but takes a difference.
        if (excess > 1e-4 * self.mean).all():
            return np.log(excess)
        return np.log(scale) + log_gamma_overshoots(self.shape, x / scale)[1]

    def quantile(self, share: Floats) -> Floats:
        return gammaincinv(self.shape, share) * self.mean / self.shape


@dataclass(frozen=True)
class Exponential(Law):
    mean: float
    name = "exponential"

    @property
    def parameters(self) -> dict[str, float]:
        return {"mean": self.mean}

    def log_density(self, x: Floats) -> Floats:
        return -x / self.mean - np.log(self.mean)

    def survival(self, x: Floats) -> Floats:
        return np.exp(-x / self.mean)

    def excess(self, x: Floats) -> Floats:
        return self.mean * self.survival(x)

    def log_survival(self, x: Floats) -> Floats:
        return -x / self.mean

    def log_excess(self, x: Floats) -> Floats:
        return np.log(self.mean) - x / self.mean

    def quantile(self, share: Floats) -> Floats:
        return -self.mean * np.log1p(-share)


@dataclass(frozen=True)
class Lognormal(Law):
    median: float
    #: The standard deviation of the natural logarithm.
    sigma: float
    name = "lognormal"

    @property
    def parameters(self) -> dict[str, float]:
        return {"median": self.median, "sigma": self.sigma}

    def _score(self, x: Floats) -> Floats:
        return np.log(np.maximum(x / self.median, 1e-300)) / self.sigma

    def log_density(self, x: Floats) -> Floats:
        return -(self._score(x) ** 2) / 2 - np.log(x * self.sigma * np.sqrt(2 * np.pi))

    def survival(self, x: Floats) -> Floats:
        return ndtr(-self._score(x))

    def excess(self, x: Floats) -> Floats:
        mean = self.median * np.exp(self.sigma**2 / 2)
        return mean * ndtr(self.sigma - self._score(x)) - x * self.survival(x)

    def log_survival(self, x: Floats) -> Floats:
        return log_ndtr(-self._score(x))

    def log_excess(self, x: Floats) -> Floats:
        longer = np.log(self.median) + self.sigma**2 / 2 + log_ndtr(self.sigma - self._score(x))
        return log_difference(longer, log_of(x) + self.log_survival(x))

    def quantile(self, share: Floats) -> Floats:
        return self.median * np.exp(self.sigma * ndtri(share))


@dataclass(frozen=True)
class Weibull(Law):
    scale: float
    shape: float
    name = "Weibull"

    @property
    def parameters(self) -> dict[str, float]:
        return {"scale": self.scale, "shape": self.shape}

    def log_density(self, x: Floats) -> Floats:
        power = self.shape * np.log(x / self.scale)
        return np.log(self.shape / x) + power - np.exp(power)

    def survival(self, x: Floats) -> Floats:
        return np.exp(-((x / self.scale) ** self.shape))

    def excess(self, x: Floats) -> Floats:
        mean = self.scale * np.exp(gammaln(1 + 1 / self.shape))
        return mean * gammaincc(1 / self.shape, (x / self.scale) ** self.shape)

    def log_survival(self, x: Floats) -> Floats:
        return -((x / self.scale) ** self.shape)

    def log_excess(self, x: Floats) -> Floats:
        longer = log_gamma_above(1 / self.shape, (x / self.scale) ** self.shape)
        return np.log(self.scale) + gammaln(1 + 1 / self.shape) + longer

    def quantile(self, share: Floats) -> Floats:
        return self.scale * (-np.log1p(-share)) ** (1 / self.shape)


@dataclass(frozen=True)
class PowerLaw(Law):
    """A density proportional to x to the power of minus `exponent`, from `low` to `high`.

    The cumulative exponent, which fractopo reports, is smaller by one.
    """

    exponent: float
    low: float
    high: float
    name = "power law"

    @property
    def parameters(self) -> dict[str, float]:
        return {"density exponent": self.exponent}

    def varied(self, logs: Floats) -> Law:
        return PowerLaw(float(np.exp(logs[0])), self.low, self.high)

    def _integral(self, power: float, x: Floats | float) -> Floats:
        """Integrate t to the (power - exponent) from x up, with t in units of `low`."""
        start = np.minimum(np.maximum(x, self.low), self.high) / self.low
        order = power - self.exponent + 1
        span = np.log(self.high / self.low / start)
        return span if order == 0 else start**order * np.expm1(order * span) / order

    def log_density(self, x: Floats) -> Floats:
        return -self.exponent * np.log(x / self.low) - np.log(self.low * self._integral(0, 0.0))

    def survival(self, x: Floats) -> Floats:
        return self._integral(0, x) / self._integral(0, 0.0)

    def excess(self, x: Floats) -> Floats:
        return self.low * self._integral(1, x) / self._integral(0, 0.0) - x * self.survival(x)

    def quantile(self, share: Floats) -> Floats:
        order, span = 1 - self.exponent, np.log(self.high / self.low)
        logs = share * span if order == 0 else np.log1p(share * np.expm1(order * span)) / order
        return self.low * np.exp(logs)


def first_guesses(values: Floats) -> list[Law]:
    """Return each law but the power law, roughly matched to positive values."""
    logs, mean = np.log(values), float(values.mean())
    sigma, median = max(float(logs.std()), 0.05), float(np.exp(logs.mean()))
    shape = 1 / max(float(values.var()) / mean**2, 0.0025)
    return [
        Exponential(mean),
        Lognormal(median, sigma),
        Gamma(mean, shape),
        Weibull(mean, 1.2 / sigma),
    ]

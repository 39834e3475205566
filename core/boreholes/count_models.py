"""Stationary models of spacing, and the counts that they give."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Callable, ClassVar

import numpy as np
from scipy.special import betainc, betaincinv, gammaln, logsumexp, ndtr

from ..base.arrays import Floats
from ..inference.laws import Gamma
from ..inference.tails import (
    UNDERFLOW,
    log_difference,
    log_gamma_overshoots,
    log_gamma_tails,
    log_of,
)
from .count_log import CountLog

_LARGEST_DRAW = 5e6
_RATE_SCORES = np.linspace(-3.5, 4.5, 24)
_RATE_SHARES = ndtr(_RATE_SCORES)
LOG_RATE_WEIGHTS = -(_RATE_SCORES[:, None] ** 2) / 2 - logsumexp(-(_RATE_SCORES**2) / 2)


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
        # A run-in, so that the start is nothing special.
        reached = -rng.uniform(0.1, 0.2) * edges[-1]
        for _ in range(50):
            positions = reached + np.cumsum(self.quantile(rng.random(size)))
            before += positions.searchsorted(edges)
            reached = positions[-1]
            if reached > edges[-1]:
                break
        return np.diff(before)


class StationaryModel(SpacingModel):
    #: Fractures per length.
    rate: float

    @property
    def parameters(self) -> dict[str, float]:
        return dict(vars(self))

    def simulate(self, log: CountLog, rng: np.random.Generator) -> Floats:
        return self.counts_in(log.length, rng)

    def counts_in(self, length: Floats, rng: np.random.Generator) -> Floats:
        """Draw the counts of intervals that follow each other."""
        return self._count(length, min(self.rate * length.sum(), _LARGEST_DRAW), rng)

    @abstractmethod
    def log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        """Return the log-probabilities of fewer than `count` fractures (1 up), and of the rest."""

    def at_least(self, count: Floats, length: Floats) -> Floats:
        """Return the probability of at least `count` fractures, one or more, in an interval."""
        return np.exp(self.log_tails(count, length)[1])

    def log_chance(self, least: Floats, most: Floats, length: Floats) -> Floats:
        """Return the log-probability of `least` to `most` fractures, however unlikely that is."""
        return log_between(self.log_tails, least, most, length)


def log_between(
    log_tails: Callable[[Floats, Floats], tuple[Floats, Floats]],
    least: Floats,
    most: Floats,
    length: Floats,
) -> Floats:
    """Return the log-probability of a range of counts, from those of the tails at its ends."""
    is_open, size = np.isinf(most), len(least)
    counts = np.append(np.maximum(least, 1), np.where(is_open, 1, most + 1))
    fewer, rest = log_tails(counts, np.tile(length, 2))
    below = np.where(least > 0, fewer[..., :size], -np.inf)
    from_least = np.where(least > 0, rest[..., :size], 0.0)
    up_to_most = np.where(is_open, 0.0, fewer[..., size:])
    above = np.where(is_open, -np.inf, rest[..., size:])
    # Subtracting within the smaller tail keeps the digits.
    return np.where(
        from_least < up_to_most,
        log_difference(from_least, above),
        log_difference(up_to_most, below),
    )


class _RandomPositions(StationaryModel):
    """A model with a quick formula for one exact count."""

    @abstractmethod
    def _log_mass(self, count: Floats, length: Floats) -> Floats: ...

    def log_chance(self, least: Floats, most: Floats, length: Floats) -> Floats:
        logs, bounded = self._log_mass(least, length), most > least
        if bounded.any():
            logs[bounded] = super().log_chance(least[bounded], most[bounded], length[bounded])
        return logs


@dataclass(frozen=True)
class Poisson(_RandomPositions):
    rate: float
    name = "Poisson"

    def cdf(self, spacing: Floats) -> Floats:
        return -np.expm1(-self.rate * spacing)

    def quantile(self, share: Floats) -> Floats:
        return -np.log1p(-share) / self.rate

    def _log_mass(self, count: Floats, length: Floats) -> Floats:
        return count * np.log(self.rate * length) - self.rate * length - gammaln(count + 1)

    def log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        rest, fewer = log_gamma_tails(count, self.rate * length)
        return fewer, rest

    def counts_in(self, length: Floats, rng: np.random.Generator) -> Floats:
        return rng.poisson(self.rate * length).astype(float)


@dataclass(frozen=True)
class MixedPoisson(_RandomPositions):
    """Random positions at a gamma-distributed rate. Dense zones give most of the spacings."""

    rate: float
    shape: float
    name = "gamma-mixed Poisson"

    def cdf(self, spacing: Floats) -> Floats:
        return -np.expm1(-(self.shape + 1) * np.log1p(spacing * self.rate / self.shape))

    def quantile(self, share: Floats) -> Floats:
        return np.expm1(-np.log1p(-share) / (self.shape + 1)) * self.shape / self.rate

    def _log_mass(self, count: Floats, length: Floats) -> Floats:
        ways = gammaln(count + self.shape) - gammaln(self.shape) - gammaln(count + 1)
        odds = self.rate * length / self.shape
        return ways - self.shape * np.log1p(odds) - count * np.log1p(1 / odds)

    def log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        odds = self.rate * length / self.shape

        def tail(chance: Floats, first: Floats, second: Floats) -> Floats:
            """Where it underflows, its terms fall off almost as a geometric series."""
            logs, lost = log_of(chance), chance < UNDERFLOW
            if lost.any():
                a, b = (self._log_mass(n[lost], length[lost]) for n in (first, second))
                logs[lost] = a - log_difference(0.0, b - a)
            return logs

        return (
            tail(betainc(self.shape, count, 1 / (1 + odds)), count - 1, count - 2),
            tail(betainc(count, self.shape, odds / (1 + odds)), count, count + 1),
        )

    def counts_in(self, length: Floats, rng: np.random.Generator) -> Floats:
        rates = rng.gamma(self.shape, self.rate / self.shape, len(length))
        return rng.poisson(rates * length).astype(float)


@dataclass(frozen=True)
class GammaRenewal(StationaryModel):
    """Independent gamma spacings: regular for a shape above 1, and clustered below."""

    rate: float
    shape: float
    name = "gamma renewal"

    def cdf(self, spacing: Floats) -> Floats:
        return 1 - Gamma(1 / self.rate, self.shape).survival(spacing)

    def quantile(self, share: Floats) -> Floats:
        return np.interp(share, _SHARES, Gamma(1 / self.rate, self.shape).quantile(_SHARES))

    def log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        # The mean length that n spacings leave of the interval, and by which they overrun it.
        (left_before, over_before), (left, over) = (
            log_gamma_overshoots(n * self.shape, length * self.rate * self.shape)
            for n in (count - 1, count)
        )
        scale = np.log(self.shape)
        return log_difference(over, over_before) - scale, log_difference(left_before, left) - scale


@dataclass(frozen=True)
class MixedRenewal(StationaryModel):
    """Gamma spacings of shape `regularity`, at a rate that itself varies as in `MixedPoisson`."""

    rate: float
    shape: float
    regularity: float
    name = "gamma-mixed renewal"

    def cdf(self, spacing: Floats) -> Floats:
        z = spacing * self.regularity * self.rate / self.shape
        return betainc(self.regularity, self.shape + 1, z / (1 + z))

    def quantile(self, share: Floats) -> Floats:
        part = betaincinv(self.regularity, self.shape + 1, share)
        return part / (1 - part) * self.shape / (self.regularity * self.rate)

    def _tails_by_rate(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        rates = Gamma(self.rate, self.shape).quantile(_RATE_SHARES)[:, None]
        return GammaRenewal(1.0, self.regularity).log_tails(count, rates * length)

    def log_chance_by_rate(self, least: Floats, most: Floats, length: Floats) -> Floats:
        """Return `log_chance` for each of the rates (rows) that stand in for their distribution."""
        return log_between(self._tails_by_rate, least, most, length)

    def log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        fewer, rest = logsumexp(LOG_RATE_WEIGHTS + self._tails_by_rate(count, length), axis=1)
        return fewer, rest

    def counts_in(self, length: Floats, rng: np.random.Generator) -> Floats:
        stretched = length * rng.gamma(self.shape, self.rate / self.shape, len(length))
        return GammaRenewal(1.0, self.regularity).counts_in(stretched, rng)


#: Where a quantile function that is slow to compute is tabulated; finely in the upper tail.
_SHARES = np.concatenate([np.linspace(0, 0.98, 300), 1 - np.geomspace(0.0195, 1e-9, 150)])

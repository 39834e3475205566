"""The parts of a model of traces: laws of size and angle, sets and clusters."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..inference.laws import Exponential, Gamma, Law, Lognormal, PowerLaw

#: A law, or one length for all.
Size = Union[Law, float]
LENGTH_LAWS = ("constant", "exponential", "lognormal", "gamma", "power law")
ANGLE_LAWS = ("fixed", "uniform", "von Mises")


def size_law(
    name: str,
    mean: float = 1.0,
    cv: float = 0.5,
    exponent: float = 2.5,
    low: float = 0,
    high: float = 0,
) -> Size:
    """Make a law from its mean and coefficient of variation, or a power law from its limits."""
    if name == "power law":
        if not 0 < low < high < np.inf:
            raise FracPatternError(
                "A power law needs a shortest size above zero, and a longer longest."
            )
        return PowerLaw(exponent, low, high)
    if not (0 < mean < np.inf and 0 < cv < 100):
        raise FracPatternError(
            "The mean length and its coefficient of variation must be above zero."
        )
    sigma = float(np.sqrt(np.log1p(cv**2)))
    laws = (mean, Exponential(mean), Lognormal(mean / np.hypot(1, cv), sigma), Gamma(mean, cv**-2))
    return dict(zip(LENGTH_LAWS, laws))[name]  # type: ignore[return-value]


def sizes_at(size: Size, share: Floats) -> Floats:
    return size.quantile(share) if isinstance(size, Law) else np.full(len(share), float(size))


def mean_size(size: Size) -> float:
    return size.average if isinstance(size, Law) else float(size)


@dataclass(frozen=True, eq=False)
class Angles:
    """Degrees about a mean. The spread is half the range if uniform, or the standard deviation."""

    mean: float
    spread: float = 0.0
    law: str = "uniform"
    #: If given, these are drawn from instead, in proportion to the weights.
    observed: tuple[Floats, Floats] | None = None

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        if not (np.isfinite(self.mean) and 0 <= self.spread <= 180 and self.law in ANGLE_LAWS):
            raise FracPatternError(
                "An angle must be a number, and its spread from 0 to 180 degrees."
            )
        if self.observed is not None:
            values, weights = self.observed
            return rng.choice(values, count, p=weights / weights.sum())
        if self.law == "fixed" or not self.spread:
            return np.full(count, float(self.mean))
        if self.law == "uniform":
            return self.mean + rng.uniform(-self.spread, self.spread, count)
        # On the doubled angle, with the concentration that gives this circular deviation.
        r = np.exp(-2 * np.radians(self.spread) ** 2)
        return self.mean + np.degrees(rng.vonmises(0, r * (2 - r**2) / (1 - r**2), count)) / 2


@dataclass(frozen=True)
class TraceSet:
    """Give `p20`, or `p21`, which is then met even where abutment shortens the traces."""

    name: str
    azimuths: Angles
    length: Size
    p20: float | None = None
    p21: float | None = None
    #: Whether `length` is what abutment should leave, as on a map, and not what it starts from.
    is_final_length: bool = False

    @property
    def first_p20(self) -> float:
        p20 = self.p20 if self.p21 is None else self.p21 / mean_size(self.length)
        if p20 is None or not 0 <= p20 < np.inf:
            raise FracPatternError("Each set needs a P20 or a P21 that is not negative.")
        return p20


@dataclass(frozen=True)
class Clustered:
    """A Thomas process: each set's centres scatter normally about random cluster centres."""

    traces_per_cluster: float
    standard_deviation: float

    def __post_init__(self) -> None:
        if not (self.traces_per_cluster > 0 and self.standard_deviation > 0):
            raise FracPatternError("A cluster's size and its number of traces must be above zero.")

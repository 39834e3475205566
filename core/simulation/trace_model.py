"""What a simulated trace map is made from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Union

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..geometry.vectors import norm
from ..inference.laws import Exponential, Gamma, Law, Lognormal, PowerLaw
from ..network.lengths import length_statistics
from ..network.network import Network
from .density import Density
from .sequential import Sequential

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


@dataclass(frozen=True, eq=False)
class TraceModel:
    #: The oldest first.
    sets: Sequence[TraceSet]
    #: None for random positions.
    placement: Clustered | Sequential | None = None
    #: The probability that a growing trace stops at each older trace that it meets.
    abutment: float = 0.0
    #: Relative density. It is scaled so that its mean over the window is 1.
    density: Density | None = None

    @classmethod
    def of_network(cls, network: Network, progress: Progress = silent) -> TraceModel:
        """Take each set's P21, its azimuths, and the law that best fits its true lengths.

        Sets with longer traces come first, as the older.
        """
        sets = []
        for name in network.sets.row_names[1:] or ["all"]:
            traces = network.traces.in_set(name)
            known = np.isfinite(traces.azimuth)
            if not known.any():
                continue
            ranking = length_statistics(traces, with_tail=False, progress=progress).whole_range
            whole = traces.length[~traces.censored]
            best = ranking.best if ranking else None
            length = best.law if best else float((whole if len(whole) else traces.length).mean())
            observed = traces.azimuth[known], norm(traces.chord)[known]
            p21 = float(network.topology.counted_length[traces.trace].sum() / network.window.area)
            sets.append(
                TraceSet(
                    name, Angles(traces.strike or 0, observed=observed), length, None, p21, True
                )
            )
        if not sets:
            raise FracPatternError("No trace of the map has an azimuth to take a model from.")
        return cls(sorted(sets, key=lambda one: -mean_size(one.length)))

    @classmethod
    def simple(
        cls,
        area: float,
        *,
        azimuths: Sequence[float] = (0, 90, 130),
        p20: float | None = None,
        p21: float | None = None,
        lengths: Sequence[Size] = (),
        shares: Sequence[float] = (1,),
        spreads: Sequence[float] = (0,),
        azimuth_law: str = "fixed",
    ) -> TraceModel:
        """Make a set for each azimuth. A list has one value for each set, or one for all.

        The defaults are the benchmark of Bonneau and Stoyan (2022), scaled to the window's area:
        in a square of side 100, P20 is 0.2 and the length is 5.
        """
        if not len(azimuths):
            raise FracPatternError("Give at least one azimuth for the traces.")
        if p20 is not None and p21 is not None:
            raise FracPatternError(
                "Give P20 or P21, not both: with the lengths, each fixes the other."
            )
        total = p21 if p21 is not None else p20 if p20 is not None else 2000 / area
        if not 0 < total < np.inf:
            raise FracPatternError("P20 or P21 must be above zero.")
        sizes = per_set(lengths or [default_length(area, p20, p21)], len(azimuths), "lengths")
        parts = np.array(per_set(shares, len(azimuths), "shares"), dtype=float)
        if not (parts.min() >= 0 and parts.sum() > 0):
            raise FracPatternError("Shares cannot be negative, and one must be above zero.")
        sets = []
        for azimuth, size, spread, part in zip(
            azimuths,
            sizes,
            per_set(spreads, len(azimuths), "spreads"),
            (total * parts / parts.sum()).tolist(),
        ):
            one = TraceSet(f"N{azimuth % 180:g}", Angles(azimuth, spread, azimuth_law), size)
            sets.append(replace(one, p20=part) if p21 is None else replace(one, p21=part))
        return cls(sets)


def default_length(area: float, p20: float | None, p21: float | None) -> float:
    """Return the length at which P21 times length is 5, as in the benchmark."""
    return 5 / p21 if p21 else float(np.sqrt(5 / (p20 or 2000 / area)))


def per_set(values: Sequence, count: int, what: str) -> list:
    if len(values) not in (1, count):
        raise FracPatternError(
            f"There are {count} sets but {len(values)} {what}; give one, or one for each."
        )
    return list(values) * (count // len(values))

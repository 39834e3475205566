"""What every second-order estimator returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..inference.envelopes import Envelope


class NullModel(str, Enum):
    """What "by chance" means.

    By default, points taken from a network are tested against shuffled traces, and other points
    against random points. Marks are tested by random labelling, but those of branches and nodes,
    and lengths that the boundary often cuts, against shuffled traces.
    Two groups of points or trace centres are shifted against each other.
    Inhomogeneous curves are tested against shuffles that keep the trend.
    """

    RANDOM_POINTS = "random points"
    RANDOM_LABELLING = "random labelling"
    SHUFFLED_TRACES = "shuffled traces"
    SHIFTED_GROUPS = "shifted groups"
    KEEP_TREND = "shuffles that keep the trend"
    KEEP_ABUTMENT = "shuffles that keep abutment"


@dataclass(frozen=True)
class Statistic:
    key: str
    name: str
    symbol: str
    #: The verdicts for a value above and below the envelope.
    above: str = "clustered"
    below: str = "anticlustered"


K = Statistic("K", "K-function", "K(r)")
G = Statistic("g", "pair correlation", "g(r)")
CORRELATION = Statistic("correlation", "mark correlation", "kmm(r)", "larger", "smaller")
VARIOGRAM = Statistic("variogram", "mark variogram", "γ(r)", "dissimilar", "similar")
PARALLELISM = Statistic("parallelism", "parallelism", "mean cos 2Δa", "parallel", "oblique")


@dataclass(frozen=True, eq=False)
class Curve:
    """One statistic against distance, in one direction. Undefined values are NaN."""

    statistic: Statistic
    #: None for all directions.
    azimuth: float | None
    r: Floats
    value: Floats
    #: What the null model gives on average.
    expected: Floats
    #: What independent, uniformly placed points with independent marks give.
    random: Floats
    envelope: Envelope | None = None
    #: For K: the pair correlation that its growth implies, from which spacings are read.
    growth: Curve | None = None
    #: For g: the factor by which the pattern's own clusters raise its variance.
    overdispersion: Floats | float = 1.0
    #: Whether each pair is weighted by one over the intensities at its two points.
    is_inhomogeneous: bool = False

    @property
    def normalised(self) -> Floats:
        """The value over that of random points; for K, over the area of the disc or sectors."""
        return self.value / np.where(self.random != 0, self.random, np.nan)

    @property
    def l_function(self) -> Floats:
        """For K: the distance within which random points would have as many neighbours."""
        return self.r * np.sqrt(self.normalised)

    @property
    def p_value(self) -> float:
        return np.nan if self.envelope is None else self.envelope.p_value

    @property
    def verdict(self) -> NDArray[np.object_]:
        """At each distance, by the global envelope: a word, `random`, or None if untested."""
        verdict = np.full(len(self.r), None, dtype=object)
        if self.envelope is not None:
            verdict[np.isfinite(self.value + self.envelope.lower)] = "random"
            verdict[self.value > self.envelope.upper] = self.statistic.above
            verdict[self.value < self.envelope.lower] = self.statistic.below
        return verdict


@dataclass(frozen=True, eq=False)
class Curves:
    """The curves of one pattern: all directions first, then each azimuth."""

    curves: tuple[Curve, ...]
    point_count: int
    #: Whether they are between two patterns.
    is_cross: bool
    azimuth_tolerance: float
    #: The half-width of the ring at each distance; None for K.
    bandwidth: Floats | None
    null_model: NullModel
    simulations: int
    warnings: tuple[str, ...]
    #: The scale at which the trend was estimated, if it was.
    trend_scale: float | None = None
    #: Whether any map with so many abutments differs from the null model, whatever the rock.
    is_foregone: bool = False

    def __iter__(self) -> Iterator[Curve]:
        return iter(self.curves)

    def __len__(self) -> int:
        return len(self.curves)

    def __getitem__(self, index: int) -> Curve:
        return self.curves[index]

    @property
    def isotropic(self) -> Curve:
        return self.curves[0]

    def along(self, azimuth: float) -> Curve:
        for curve in self.curves[1:]:
            if curve.azimuth == round(azimuth % 180, 9) % 180:
                return curve
        raise KeyError(f"No curve was estimated along azimuth {azimuth:g}.")

    @property
    def p_value(self) -> float:
        """The smallest adjusted p-value: whether any curve differs from the null model."""
        tested = [curve.envelope.adjusted_p_value for curve in self if curve.envelope is not None]
        return min(tested, default=np.nan)

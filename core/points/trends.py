"""The intensity of patterns from place to place, estimated or given.

Inhomogeneous K and g weight each point by one over it (Baddeley et al. 2000).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from ..base.arrays import Floats, rows
from ..base.errors import FracPatternError
from ..geometry.points import PointPattern
from ..geometry.surface import Smoother, Surface

#: Each smoother in use, by its window and scale, so that curves share it and their simulations.
_SMOOTHERS: WeakValueDictionary[tuple[int, float | None], Smoother] = WeakValueDictionary()
#: Weights are very uneven if they leave less than this share of the points' worth.
_LEAST_WORTH = 1 / 3
_MOST_TRIES = 2**24


class Trend(ABC):
    """The trends of one pattern, or of the two of a cross statistic."""

    #: What estimates them, unless they were given.
    smoother: Smoother | None = None

    def __init__(self, patterns: Sequence[PointPattern]) -> None:
        self._patterns = patterns

    @abstractmethod
    def weights(self, patterns: Sequence[PointPattern]) -> list[Floats]:
        """Return one over the intensity at each point, of the data or of a simulation."""

    @abstractmethod
    def sample(self, number: int, rng: np.random.Generator) -> Floats:
        """Draw as many independent points as one of the patterns has, by its trend."""

    def warnings(self) -> tuple[str, ...]:
        worth = min(one.mean() ** 2 / (one**2).mean() for one in self.weights(self._patterns))
        return (
            "A few points in nearly empty ground carry most of the weight, which makes the "
            "inhomogeneous curves noisy, so leave that ground out of the window or take a larger "
            "scale for the trend.",
        ) * bool(worth < _LEAST_WORTH)


class EstimatedTrend(Trend):
    smoother: Smoother

    def __init__(self, patterns: Sequence[PointPattern], scale: float | None) -> None:
        super().__init__(patterns)
        key = id(patterns[0].window), scale
        self.smoother = _SMOOTHERS[key] = _SMOOTHERS.get(key) or Smoother(patterns[0].window, scale)

    def weights(self, patterns: Sequence[PointPattern]) -> list[Floats]:
        """Scale them so that a level surface gives the usual K and g."""
        area = patterns[0].window.area
        found = [1 / self.smoother.from_others(points.xy) for points in patterns]
        own = (found[0] ** 2).sum() if len(found) == 1 else 0.0
        return [one * area / np.sqrt(one.sum() ** 2 - own) for one in found]

    @cached_property
    def _surfaces(self) -> list[Surface]:
        return [self.smoother.sharpened(one.xy, np.ones(len(one))) for one in self._patterns]

    def sample(self, number: int, rng: np.random.Generator) -> Floats:
        return self._surfaces[number].sample(len(self._patterns[number]), rng)


class GivenTrend(Trend):
    def __init__(self, patterns: Sequence[PointPattern], intensity: Any) -> None:
        super().__init__(patterns)
        is_pair = isinstance(intensity, (tuple, list)) and len(intensity) == 2
        if len(patterns) == 2 and not is_pair:
            raise FracPatternError("A cross statistic needs two intensities, one for each pattern.")
        self._given = list(intensity) if len(patterns) == 2 else [intensity]

    def _at(self, number: int, xy: Floats) -> Floats:
        given = self._given[number]
        if not callable(given) and xy is not self._patterns[number].xy:
            raise FracPatternError(
                "A test needs the intensity everywhere, so give it as a function of x and y."
            )
        values = given(*xy.T) if callable(given) else given
        try:
            return np.broadcast_to(np.asarray(values, dtype=float), len(xy))
        except (TypeError, ValueError):
            raise FracPatternError(
                f"The intensity needs one number for each of the {len(xy):,} points in the window."
            ) from None

    def weights(self, patterns: Sequence[PointPattern]) -> list[Floats]:
        found = [self._at(number, points.xy) for number, points in enumerate(patterns)]
        if not all(((one > 0) & np.isfinite(one)).all() for one in found):
            raise FracPatternError("The intensity must be a number above zero at every point.")
        return [1 / one for one in found]

    def sample(self, number: int, rng: np.random.Generator) -> Floats:
        points, tries = self._patterns[number], 2048
        while tries < _MOST_TRIES:
            tries = 2 * max(tries, len(points))
            xy = points.window.sample(tries, rng)
            values = np.nan_to_num(self._at(number, xy))
            kept = np.flatnonzero(rng.random(tries) * values.max() < values)
            if len(kept) >= len(points):
                return rows(xy, kept[: len(points)])
        raise FracPatternError("The intensity is too concentrated to draw points from it.")

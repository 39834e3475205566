"""What every null model does: it checks its input, draws patterns, and says what it keeps."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Callable, ClassVar

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress
from .curves import NullModel
from .estimators import Estimator, Patterns
from .mark_means import MarkMean

#: Draws a copy of one network.
Redraw = Callable[[np.random.Generator, Progress], Any]
CLUSTERED_BY_NATURE = (
    "Nodes and branch centres are clustered even in a wholly random network; "
    "only the lines, tested against shuffled traces, show whether the rock adds order."
)


class Null(ABC):
    name: ClassVar[NullModel]
    #: A sentence for the methods of a report.
    keeps: ClassVar[str]
    #: Whether it draws from the estimator's trend.
    needs_trend: ClassVar[bool] = False
    #: How unsure the model's own departure from random points is: a relative standard deviation.
    doubt: ClassVar[float] = 0.0

    def suited_to(self, estimator: Estimator) -> Null:
        """Return the model with this estimator's settings. Equal models share their networks."""
        return self

    @abstractmethod
    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        """Refuse what this model cannot test, and return warnings about the rest."""

    @abstractmethod
    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        """Return patterns like these. `maps` holds this run's copy of each of `networks`."""

    def networks(self, patterns: Patterns) -> list[Any]:
        """Return the networks to draw anew in each run. All the curves of a test share them."""
        return []

    def redrawer(self, network: Any, rng: np.random.Generator | None, progress: Progress) -> Redraw:
        """Return a way to copy one of `networks`. With `rng`, it may draw a stock to save time."""
        return lambda rng, progress: network

    def tally(self, network: Any) -> list[int]:
        """Count, in a network or a copy of it, what the copies should have about as much of."""
        return []

    def mismatch(self, network: Any, mean_tally: Floats) -> tuple[str, ...]:
        """Return a warning if the copies of a network are unlike it."""
        return ()

    def is_foregone(self, patterns: Patterns) -> bool:
        """Say whether abutment alone makes these points differ from this model."""
        return False

    def prepare(self, patterns: Patterns, estimator: Estimator, progress: Progress) -> None:
        """Do once what every run would repeat."""
        return

    def is_theoretical(self, estimator: Estimator) -> bool:
        """Say whether its mean is that of random points and marks, which needs no simulation."""
        return isinstance(estimator, MarkMean)

    def level(self, patterns: Patterns) -> NullModel | None:
        """Return the model that sets the mean, if this one gives only the scatter about it."""
        return None


def is_from_traces(patterns: Patterns) -> bool:
    return all(points.origin is not None for points in patterns)


def is_topological(patterns: Patterns) -> bool:
    return any(points.origin and points.origin.is_topological for points in patterns)

"""What "by chance" can mean. Each null model draws patterns, and says what it keeps."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from ..base.arrays import rows
from ..base.errors import FracPatternError
from ..base.progress import Progress
from .curves import NullModel
from .estimators import Estimator, MarkMean, Patterns

CLUSTERED_BY_NATURE = (
    "Nodes and branch centres are clustered even in a wholly random network; "
    "only the lines, tested against shuffled traces, show whether the rock adds order."
)


class Null(ABC):
    name: ClassVar[NullModel]
    #: A sentence for the methods of a report.
    keeps: ClassVar[str]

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

    def redraw(self, network: Any, rng: np.random.Generator, progress: Progress) -> Any:
        """Return a copy of one of `networks` under this model."""
        return network

    def prepare(self, patterns: Patterns, estimator: Estimator, progress: Progress) -> None:
        """Do once what every run would repeat."""
        return

    def is_theoretical(self, estimator: Estimator) -> bool:
        """Say whether its mean is that of random points and marks, which needs no simulation."""
        return isinstance(estimator, MarkMean)

    def level(self, patterns: Patterns) -> NullModel | None:
        """Return the model that sets the mean, if this one gives only the scatter about it."""
        return None


class RandomPoints(Null):
    name = NullModel.RANDOM_POINTS
    keeps = "Random points are as many points, placed independently in the window."

    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        return (CLUSTERED_BY_NATURE,) * _is_topological(patterns)

    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        return [replace(one, xy=patterns[0].window.sample(len(one), rng)) for one in patterns]

    def is_theoretical(self, estimator: Estimator) -> bool:
        return estimator.correction != "none"


class RandomLabelling(Null):
    name = NullModel.RANDOM_LABELLING
    keeps = "Random labelling keeps the positions and permutes the marks or groups."

    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        pool = patterns[0].pool
        is_group = pool is not None and len(pool) > len(patterns[0])
        if not (isinstance(estimator, MarkMean) or len(patterns) == 2 or is_group):
            raise FracPatternError(
                "Random labelling compares a group with all the points, so it needs two groups "
                "or more."
            )
        return ()

    def prepare(self, patterns: Patterns, estimator: Estimator, progress: Progress) -> None:
        if isinstance(estimator, MarkMean):
            estimator.keep_pairs(patterns[0].xy, progress)

    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        first = patterns[0]
        if isinstance(estimator, MarkMean):
            mark = estimator.mark
            return [replace(first, marks={mark: rng.permutation(first.marks[mark])})]
        pool = np.vstack([points.xy for points in patterns])
        if len(patterns) == 1 and first.pool is not None:
            pool = first.pool
        drawn = np.split(rows(pool, rng.permutation(len(pool))), [len(first)])
        return [replace(points, xy=xy) for points, xy in zip(patterns, drawn)]


class ShuffledTraces(Null):
    name = NullModel.SHUFFLED_TRACES
    keeps = (
        "Shuffled traces keep their shapes and azimuths and get random positions, those cut by "
        "the boundary along it; the topology is then rebuilt."
    )

    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        if not _is_from_traces(patterns):
            raise FracPatternError(
                f"{self.name.value.capitalize()} need the traces, so give a line layer as input."
            )
        return ()

    def networks(self, patterns: Patterns) -> list[Any]:
        return [points.origin.network for points in patterns if points.origin]

    def redraw(self, network: Any, rng: np.random.Generator, progress: Progress) -> Any:
        return network.shuffled(rng, progress)

    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        origins = [points.origin for points in patterns if points.origin]
        return [origin.select(maps[origin.network]) for origin in origins]

    def is_theoretical(self, estimator: Estimator) -> bool:
        return False


class ShiftedGroups(Null):
    name = NullModel.SHIFTED_GROUPS
    keeps = (
        "Shifted groups keep their own arrangements, while the second is moved as a whole and "
        "wrapped round the rectangle that holds the window."
    )

    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        if len(patterns) < 2:
            raise FracPatternError("Shifted groups are for a cross statistic, between two groups.")
        return ()

    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        first, second = patterns
        return [first, replace(second, xy=first.window.shifted_round(second.xy, rng))]

    def level(self, patterns: Patterns) -> NullModel | None:
        # Trace centres share a thin rim at the boundary, which raises cross g. A shift loses it.
        return NullModel.SHUFFLED_TRACES if _is_from_traces(patterns) else None


NULLS = {
    one.name: one for one in (RandomPoints(), RandomLabelling(), ShuffledTraces(), ShiftedGroups())
}


def chosen_null(asked: NullModel | str | None, patterns: Patterns, estimator: Estimator) -> Null:
    """Return the model of this name, or by default the one that asks if the rock adds order."""
    try:
        return NULLS[_default(patterns, estimator) if asked is None else NullModel(asked)]
    except ValueError:
        names = ", ".join(one.value for one in NullModel)
        raise FracPatternError(f"The null model is one of {names}.") from None


def _default(patterns: Patterns, estimator: Estimator) -> NullModel:
    # A branch's length follows from where its neighbours lie, even in a random network.
    if not _is_topological(patterns):
        if isinstance(estimator, MarkMean):
            return NullModel.RANDOM_LABELLING
        if len(patterns) == 2:
            return NullModel.SHIFTED_GROUPS
    return NullModel.SHUFFLED_TRACES if _is_from_traces(patterns) else NullModel.RANDOM_POINTS


def _is_from_traces(patterns: Patterns) -> bool:
    return all(points.origin is not None for points in patterns)


def _is_topological(patterns: Patterns) -> bool:
    return any(points.origin and points.origin.is_topological for points in patterns)

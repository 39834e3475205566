"""What "by chance" can mean. The null models for points, and the choice among all of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import rows
from ..base.errors import FracPatternError
from ..base.progress import Progress
from .curves import NullModel
from .estimators import Estimator, Patterns
from .mark_means import MarkMean
from .null import CLUSTERED_BY_NATURE, Null, is_from_traces, is_topological
from .shuffles import KeepAbutment, KeepTrend, ShuffledTraces

#: Beyond this share of cut traces, relabelling their lengths gives far too many false alarms.
_MOST_CUT = 0.15


class RandomPoints(Null):
    name = NullModel.RANDOM_POINTS
    keeps = "Random points are as many points, placed independently in the window."

    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        return (CLUSTERED_BY_NATURE,) * is_topological(patterns)

    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        return [replace(one, xy=patterns[0].window.sample(len(one), rng)) for one in patterns]

    def is_theoretical(self, estimator: Estimator) -> bool:
        return estimator.correction != "none" and not estimator.is_inhomogeneous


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
        return NullModel.SHUFFLED_TRACES if is_from_traces(patterns) else None


NULLS: dict[NullModel, Null] = {
    one.name: one()
    for one in (
        RandomPoints,
        RandomLabelling,
        ShuffledTraces,
        ShiftedGroups,
        KeepTrend,
        KeepAbutment,
    )
}


def chosen_null(asked: NullModel | str | None, patterns: Patterns, estimator: Estimator) -> Null:
    """Return the model of this name, or by default the one that asks if the rock adds order."""
    try:
        return NULLS[_default(patterns, estimator) if asked is None else NullModel(asked)]
    except ValueError:
        names = ", ".join(one.value for one in NullModel)
        raise FracPatternError(f"The null model is one of {names}.") from None


def _default(patterns: Patterns, estimator: Estimator) -> NullModel:
    if estimator.is_inhomogeneous:
        return NullModel.KEEP_TREND
    # A branch's length follows from where its neighbours lie, even in a random network.
    if not is_topological(patterns):
        if isinstance(estimator, MarkMean) and not _is_often_cut(patterns, estimator.mark):
            return NullModel.RANDOM_LABELLING
        if len(patterns) == 2:
            return NullModel.SHIFTED_GROUPS
    return NullModel.SHUFFLED_TRACES if is_from_traces(patterns) else NullModel.RANDOM_POINTS


def _is_often_cut(patterns: Patterns, mark: str) -> bool:
    """Say whether the boundary cuts so many traces that their lengths depend on their places."""
    is_length = mark in ("length", "line_len") and is_from_traces(patterns)
    return is_length and bool(patterns[0].marks["censored"].mean() > _MOST_CUT)

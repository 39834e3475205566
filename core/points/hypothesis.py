"""A statistic of some points, with the null model that it is tested against."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.points import PointPattern
from .curves import NullModel
from .estimators import Estimator, Patterns
from .null import Null, is_topological
from .null_models import NULLS
from .pair_limit import share_within

_FEW_SPANNING = 0.02


@dataclass(frozen=True, eq=False)
class Question:
    """Does this statistic of these points differ from this null model?"""

    patterns: Patterns
    estimator: Estimator
    null_model: NullModel
    warnings: tuple[str, ...] = ()

    @property
    def null(self) -> Null:
        return NULLS[self.null_model].suited_to(self.estimator)

    @cached_property
    def is_foregone(self) -> bool:
        return self.null.is_foregone(self.patterns)

    @cached_property
    def may_be_rounded(self) -> bool:
        """Whether the simulations hold no ties that could sway a verdict.

        Relabelled points are the data's own, and the nodes on a straight trace tie in direction.
        """
        if self.null_model is NullModel.RANDOM_LABELLING:
            return False
        if is_topological(self.patterns):
            return self.is_foregone
        return not any(map(_lines_up_when_shuffled, self.patterns))

    @property
    def trend_scale(self) -> float | None:
        trend = self.estimator.trend
        return trend.smoother.scale if trend and trend.smoother else None

    @property
    def expected_pairs(self) -> float:
        share = share_within(self.estimator.rings.reach, self.estimator.window.area)
        counts = [len(points) for points in self.patterns]
        return share * (counts[0] ** 2 / 2 if len(counts) == 1 else counts[0] * counts[1])

    def simulate(self, rng: np.random.Generator, shuffled: dict[Any, Any]) -> Patterns:
        """Return patterns like these under the null model, given this run's copy of each map."""
        return self.null.draw(self.patterns, self.estimator, rng, shuffled)


def _lines_up_when_shuffled(centres: PointPattern) -> bool:
    """Say whether traces that span the window have their centres on a line, as in a bed."""
    if centres.origin is None:
        return False
    spans = centres.origin.network.traces.censored_end[centres.marks["trace_id"] - 1].all(axis=1)
    steps = np.diff(np.sort(centres.xy[spans], axis=0), axis=0)
    return bool(spans.mean() > _FEW_SPANNING or (steps <= centres.window.noise).any())

"""A statistic of some points, with the null model that it is tested against."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .curves import NullModel
from .estimators import Estimator, Patterns
from .null import Null, is_topological
from .null_models import NULLS
from .pair_limit import share_within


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

    @property
    def may_be_rounded(self) -> bool:
        """Whether the simulations hold no ties that could sway a verdict.

        Relabelled points are the data's own, and the nodes on a straight trace tie in direction.
        """
        is_relabelled = self.null_model is NullModel.RANDOM_LABELLING
        return not is_relabelled and (self.is_foregone or not is_topological(self.patterns))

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

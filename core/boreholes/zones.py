"""Where the zones of a fitted model lie along the holes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, run_starts
from .count_log import CoreIntervals, CountLog
from .zone_likelihood import ZoneLikelihood, shares_of_kinds
from .zone_model import Zoned

NON_INTACT = "non-intact"


@dataclass(frozen=True, eq=False)
class Zones:
    """Runs of intervals that most likely belong to one kind. A gap in the log ends a run."""

    model: Zoned
    places: CoreIntervals
    #: Each one's place among the model's kinds.
    kind: Ints
    #: The fractures logged in it, taking each bound at its least.
    fractures: Floats
    #: The mean chance, along it, that the rock is of that kind.
    certainty: Floats
    #: The share of the core that was too broken to count, out of that and the counted core.
    non_intact_share: float

    @classmethod
    def along(cls, log: CountLog, model: Zoned) -> Zones:
        parts, intervals = ZoneLikelihood(log).hidden(model).parts, log.stretches
        states = shares_of_kinds(model, parts, log, whole=True)
        kind = states.argmax(axis=0)
        first = np.flatnonzero(run_starts(kind) | log.opens_run)
        last = np.append(first[1:], len(log)) - 1
        places = CoreIntervals(intervals.hole[first], intervals.top[first], intervals.base[last])
        fractures, sure, length = np.add.reduceat(
            [log.least, states.max(axis=0) * log.length, log.length], first, axis=1
        )
        broken = 0.0 if log.non_intact is None else float(log.non_intact.length.sum())
        return cls(
            model, places, kind[first], fractures, sure / length, broken / (broken + length.sum())
        )

    @property
    def median_with_non_intact(self) -> float:
        """The median spacing, if the non-intact core is fractured like the densest kind."""
        densest, share = self.model.laws[-1], self.non_intact_share
        weight = share * densest.rate / (share * densest.rate + (1 - share) * self.model.rate)
        x = self.model.quantile(np.linspace(0, 0.6, 601))
        return float(np.interp(0.5, (1 - weight) * self.model.cdf(x) + weight * densest.cdf(x), x))

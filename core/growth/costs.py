"""How long the steps of a fit take beside each other, so that its progress can keep to the time.

The unit is the time that one trace takes to grow.
"""

from __future__ import annotations

from typing import NamedTuple

from .limits import MOST_IN_A_TRIAL

#: However few its traces, a map takes as long as so many more would.
_OVERHEAD = 2000


class FitCosts(NamedTuple):
    portrait: float
    rates: float
    trials: float


def growing_cost(traces: float, maps: int = 1) -> float:
    return maps * (traces + _OVERHEAD)


def fit_costs(traces: int, trials: int) -> FitCosts:
    tried = 1.3 * growing_cost(min(traces, MOST_IN_A_TRIAL), trials)
    return FitCosts(4 * growing_cost(traces), 1.5 * growing_cost(traces), tried)

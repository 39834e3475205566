"""How long the steps of a fit take beside each other, so that its progress can keep to the time.

The unit is the time that one trace takes to grow.
"""

from __future__ import annotations

from typing import NamedTuple

from .limits import MOST_IN_A_TRIAL

#: However few its traces, a map takes as long as so many more would.
_OVERHEAD = 2000
#: A portrait reads only a sample of a larger map.
_MOST_PORTRAYED = 15_000


class FitCosts(NamedTuple):
    portrait: float
    rates: float
    trials: float


def growing_cost(traces: float, maps: int = 1) -> float:
    return maps * (traces + _OVERHEAD)


def fit_costs(traces: int, trials: int) -> FitCosts:
    tried = growing_cost(min(traces, MOST_IN_A_TRIAL), trials)
    return FitCosts(2 * growing_cost(min(traces, _MOST_PORTRAYED)), growing_cost(traces), tried)

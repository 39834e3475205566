"""Choose among proposed traces so that their traits add up to a generation's rates.

The odds of each are multiplied by the exponential of a weighted sum of its traits, which is the
least change that gives the totals, as in the raking of survey weights.
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from ..base.arrays import Floats, Ints
from .traits import Traits

#: How far a total may give way, as a share of its variance, where the rock has no room for it.
_GIVE = {"length": 1e-4, "free_tips": 2e-3, "abutments": 2e-3, "crossings": 2e-3}
#: Of these only the shares count, since how much is seen depends on the window's shape.
_SHARES = ("gaps", "room")
_USUAL_GIVE, _MOST_STEPS, _DRAWS = 1e-2, 12, 8


class Tilt:
    """What makes the expected traits of proposals with these `odds` meet the `rates`."""

    def __init__(self, traits: Traits, odds: Floats, rates: dict[str, Floats], area: float) -> None:
        self._names = list(traits)
        self._rates = rates
        table = self._table(traits)
        total = area * np.concatenate([rates[name] * (name not in _SHARES) for name in traits])
        give = np.concatenate(
            [[_GIVE.get(name, _USUAL_GIVE)] * len(traits[name]) for name in traits]
        )
        spread = np.sqrt(table**2 @ odds)
        used = spread > 1e-150
        # A trait that hardly a proposal has must not be forced on the few that have it.
        scale = np.maximum(spread, np.abs(total) / np.sqrt(odds.sum()))[used]
        self._weights = np.zeros(len(table))
        self._scaled, self._total = table[used] / scale[:, None], total[used] / scale
        self._strictness = 1 / give[used]
        self._weights[used] = _solved(self._scaled, np.log(odds), self._total, give[used]) / scale
        self.chances = expit(np.log(odds) + self._weights @ table)

    def drawn(self, order: Ints, rng: np.random.Generator) -> Ints:
        """Draw each with its chance, evenly through `order`. Of a few draws, keep the truest."""
        reached = np.cumsum(self.chances.take(order))
        count = int(reached[-1] + rng.random())
        marks = (np.arange(count) + rng.random((_DRAWS, 1))) * (reached[-1] / max(count, 1))
        draws = order.take(reached.searchsorted(marks), mode="clip")
        misses = self._scaled.take(draws, axis=1).sum(axis=2) - self._total[:, None]
        return np.unique(draws[np.argmin(self._strictness @ misses**2)])

    def favour(self, traits: Traits) -> Floats:
        """Return the logarithm of the factor on the odds of other proposals."""
        return self._weights @ self._table(traits)

    def _table(self, traits: Traits) -> Floats:
        traits = dict(traits)
        for name in _SHARES:
            amounts, seen = traits[name], self._rates[name].sum()
            shares = self._rates[name][:, None] / max(seen, 1e-300)
            traits[name] = (amounts - shares * amounts.sum(axis=0)) * (seen > 0)
        return np.vstack([traits[name] for name in self._names])


def _solved(table: Floats, log_odds: Floats, total: Floats, give: Floats) -> Floats:
    """Minimise a convex function whose gradient is the excess of each total, by Newton's method."""
    weights = np.zeros(len(table))
    for _ in range(_MOST_STEPS):
        chance = expit(log_odds)
        excess = table @ chance - total + give * weights
        rooted = table * np.sqrt(chance * (1 - chance))
        step = -np.linalg.solve(rooted @ rooted.T + np.diag(give), excess)
        gain, change = -float(excess @ step), step @ table
        share = 1.0
        # The slope along the step must not have turned far upwards.
        while share > 1e-3:
            slope = change @ expit(log_odds + share * change)
            if slope + step @ (give * (weights + share * step) - total) < 0.5 * gain:
                break
            share /= 2
        weights, log_odds = weights + share * step, log_odds + share * change
        if gain < 0.02 * chance.sum():
            break
    return weights

"""When a portrait may claim something, and how firmly."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from ..base.arrays import Floats

#: A portrait makes a dozen tests, so each may err only this often.
STRICT_LEVEL = 0.002
#: A claim that clears its bars by less than this factor may not hold on a slightly different map.
_FIRM = 1.4
#: And one that misses them by as little may hold there.
_HINT = 1 / _FIRM


@dataclass(frozen=True)
class Evidence:
    p_value: float = np.nan
    #: The test's score over its bar, or the size over the least that matters, whichever is less.
    margin: float = 0.0

    @classmethod
    def of(cls, p_value: float, size: float, least: float) -> Evidence:
        """Judge a p-value from theory, and a size against the least that is worth a word."""
        score = ndtri(np.clip(p_value, 1e-300, 1) / 2) / ndtri(STRICT_LEVEL / 2)
        return cls(float(p_value), float(min(score, size / least)))

    def at_least_weak(self) -> Evidence:
        return Evidence(self.p_value, max(self.margin, 1.0))

    def __bool__(self) -> bool:
        return bool(self.margin >= 1)

    @property
    def is_weak(self) -> bool:
        return bool(self.margin < _FIRM)

    @property
    def is_hint(self) -> bool:
        return bool(_HINT <= self.margin < 1)


def scores(stack: Floats) -> Floats:
    """Say how many standard deviations each row lies from the other rows, in each column."""
    count, deviation = len(stack), stack - stack.mean(axis=0)
    of_others = ((deviation**2).sum(axis=0) - deviation**2 * count / (count - 1)) / (count - 2)
    return deviation * count / (count - 1) / np.sqrt(np.maximum(of_others, 1e-12))


def score_bar(simulations: int, tries: int = 1) -> float:
    """Return the score that the best of so many tries must pass."""
    return float(-stdtrit(simulations - 1, STRICT_LEVEL / tries))


def rank_p_value(values: Floats) -> float:
    """Return the share of all values that are as high as the first, which is the observed one."""
    return float(np.mean(values >= values[0]))

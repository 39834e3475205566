"""Test a model by simulating the log: its bulk, and its few most extreme intervals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from ..base.arrays import Floats
from ..base.progress import Progress
from .count_log import CountLog
from .count_models import Poisson, SpacingModel, StationaryModel

#: The share of the intervals, at either end, that count as its few extreme ones.
_FEW = 0.02
#: Added to the scatter of the extremes, which is nil where nearly every simulation has a zero.
_LEAST_SCATTER = 0.1
_DOUBLINGS = 30


class Validation(NamedTuple):
    #: The share of intervals at or below each frequency, in the log and in the simulations.
    observed: Floats
    simulated: Floats
    p_value: float

    @property
    def misfit(self) -> float:
        return float(np.abs(self.simulated - self.observed).max())


def frequency_grid(log: CountLog) -> Floats:
    """Return frequencies at and just below the steps of the logged distribution."""
    ends = np.array([log.least, log.most]) / log.length
    seen = np.sort(ends[np.isfinite(ends)].round(6))
    picked = seen[np.linspace(0, len(seen) - 1, 400).astype(np.intp)]
    grid = np.unique([0, *picked, *seen[seen > 0][:1], *seen[-1] * np.linspace(0, 1, 40) ** 2])
    return np.unique(np.append(grid, grid[grid > 0] - 5e-7))


def validate(
    model: SpacingModel,
    log: CountLog,
    grid: Floats,
    simulations: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Validation:
    """Rank the log among simulations by whichever of its statistics stands out most.

    The log and the simulations are treated alike, so several statistics make one exact test.
    """
    law = model if isinstance(model, StationaryModel) else Poisson(log.rate)
    counts, shares, extremes = drawn_within_bounds(law, log, rng), [], []
    for run in range(simulations + 1):
        progress(run / (simulations + 1))
        counts = model.simulate(log, rng) if run else counts
        frequency = np.sort((counts / log.length).round(6))
        shares.append(frequency.searchsorted(grid, "right") / len(log))
        extremes.append(_extremes(counts, log.length))
    bulk = np.abs(shares - np.mean(shares, axis=0)).max(axis=1)
    scores = np.column_stack(
        [
            (bulk - bulk.mean()) / (bulk.std() + 1e-12),
            (extremes - np.mean(extremes, axis=0)) / (np.std(extremes, axis=0) + _LEAST_SCATTER),
        ]
    ).max(axis=1)
    p_value = float(np.mean(scores >= scores[0] - 1e-9))
    return Validation(shares[0], np.mean(shares[1:], axis=0), p_value)


def _extremes(counts: Floats, length: Floats) -> list[float]:
    """Return how far the fullest interval stands out, the few fullest, and likewise the emptiest.

    Deviance residuals put intervals of any length on one scale.
    """
    mean = length * max(counts.sum(), 1) / length.sum()
    deviance = 2 * np.abs(xlogy(counts, counts / mean) - counts + mean)
    residual = np.sort(np.sign(counts - mean) * np.sqrt(deviance))
    few = max(int(_FEW * len(counts)), 3)
    return [residual[-1], residual[-few:].mean(), -residual[0], -residual[:few].mean()]


def drawn_within_bounds(model: StationaryModel, log: CountLog, rng: np.random.Generator) -> Floats:
    """Return the counts, with those that are only bounded drawn from the model within the bounds.

    If the model is true, the result is distributed as a log without bounds.
    """
    counts, bounded = log.least.copy(), log.most > log.least
    if not bounded.any():
        return counts
    least, most, length = log.least[bounded], log.most[bounded], log.length[bounded]
    target = model.log_chance(least, most, length) + np.log1p(-rng.random(len(least)))
    # Find the largest count from which the chance up to `most` still reaches the target.
    low, high = least, np.where(np.isfinite(target), most, least)
    for _ in range(2 * _DOUBLINGS):
        if (low == high).all():
            break
        trial = np.minimum(np.ceil((low + high) / 2), 2 * low + 1)
        reaches = model.log_chance(trial, most, length) >= target
        low = np.where(reaches, trial, low)
        high = np.where(reaches, high, np.maximum(trial - 1, low))
    counts[bounded] = low
    return counts

"""Fit the stationary models to counts, by maximum likelihood."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress
from ..inference.laws import maximise
from .count_log import CountLog
from .count_models import (
    RATE_WEIGHTS,
    GammaRenewal,
    LognormalRenewal,
    MixedPoisson,
    MixedRenewal,
    Poisson,
    StationaryModel,
)

#: A floor that keeps one wild interval, and rounding in the far tails, from ruling a fit.
_LEAST_CHANCE = 1e-12


def fit_stationary(log: CountLog, progress: Progress) -> dict[StationaryModel, float]:
    """Return each fitted model with its log-likelihood."""
    rows = [log.length.round(9), log.least, log.most]
    (length, least, most), row = np.unique(rows, axis=1, return_inverse=True)
    row, bounded = row.ravel(), np.isfinite(most)

    def chances(at_least: Callable[[Floats, Floats], Floats]) -> Floats:
        progress(0.0)
        chance = np.where(least > 0, at_least(np.maximum(least, 1), length), 1.0)
        chance[..., bounded] -= at_least(most[bounded] + 1, length[bounded])
        return chance

    def fit(make: Callable[..., StationaryModel], *start: float) -> tuple[StationaryModel, float]:
        def likelihood(logs: Floats) -> float:
            chance = chances(make(*np.exp(logs).tolist()).at_least)
            return float(np.log(np.maximum(chance, _LEAST_CHANCE))[row].sum())

        logs, value = maximise(likelihood, np.log(start))
        return make(*np.exp(logs).tolist()), value

    fits = [fit(Poisson, log.rate)]
    fits += [fit(model, log.rate, 1.0) for model in (MixedPoisson, GammaRenewal, LognormalRenewal)]

    # Neighbouring intervals share much the same rate. If their counts agree better than random
    # ones could, the fractures keep their distance. One count alone cannot show that.
    second = np.flatnonzero(log.place_in_run % 2 == 1)
    if fits[1][1] - fits[0][1] > np.log(len(log)) and len(second) >= 20:
        rate, shape = fits[1][0].parameters.values()

        def of_pairs(logs: Floats) -> float:
            chance = chances(MixedRenewal(rate, *np.exp(logs).tolist()).at_least_by_rate)
            together = RATE_WEIGHTS @ (chance[:, row[second - 1]] * chance[:, row[second]])
            return float(np.log(np.maximum(together, _LEAST_CHANCE)).sum())

        start = np.log([shape, 1.0])
        if of_pairs(np.log([shape, 1.1])) > of_pairs(start):
            _, if_random = maximise(lambda logs: of_pairs(np.append(logs, 0)), start[:1])
            logs, best = maximise(of_pairs, start)
            if 2 * (best - if_random) > np.log(len(second)) and logs[1] > 0:
                regularity = float(np.exp(logs[1]))
                fits.append(fit(lambda a, b: MixedRenewal(a, b, regularity), rate, shape))
    return dict(fits)

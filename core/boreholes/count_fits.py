"""Fit the stationary models to counts, by maximum likelihood."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress
from ..inference.fitting import AT_A_LIMIT, Maximum, maximise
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
#: Coefficients of variation of regular spacings, down to what counts could hardly tell from zero.
_REGULAR = np.geomspace(0.7, 0.03, 30)


class CountFit(NamedTuple):
    model: StationaryModel
    log_likelihood: float
    #: Why it is degenerate; empty if it is not.
    flaw: str
    #: Whether the spacings may be any more regular than the model's.
    is_bound: bool = False


def fit_stationary(log: CountLog, progress: Progress) -> list[CountFit]:
    """Fit each stationary model that the counts call for."""
    rows = [log.length.round(9), log.least, log.most]
    (length, least, most), row = np.unique(rows, axis=1, return_inverse=True)
    row, bounded = row.ravel(), np.isfinite(most)

    def chances(at_least: Callable[[Floats, Floats], Floats]) -> Floats:
        progress(0.0)
        chance = np.where(least > 0, at_least(np.maximum(least, 1), length), 1.0)
        chance[..., bounded] -= at_least(most[bounded] + 1, length[bounded])
        return chance

    def likelihood(model: StationaryModel) -> float:
        return float(np.log(np.maximum(chances(model.at_least), _LEAST_CHANCE))[row].sum())

    def fit(make: Callable[..., StationaryModel], *start: float) -> CountFit:
        peak = Maximum.of(lambda logs: likelihood(make(*np.exp(logs).tolist())), np.log(start))
        return CountFit(make(*np.exp(peak.logs).tolist()), peak.value, peak.flaw)

    fits = [fit(Poisson, log.rate)]
    if fits[0].flaw and log.least.sum() > 1:
        # The floor on chances lets the rate run to zero if one interval holds every fracture.
        fits = [CountFit(Poisson(log.rate), likelihood(Poisson(log.rate)), "")]
    fits += [fit(model, log.rate, 1.0) for model in (MixedPoisson, GammaRenewal, LognormalRenewal)]

    # Very even counts only bound the regularity. The least regular model that they allow stands in.
    free = fits[2]
    rate, shape = free.model.parameters.values()
    is_even = free.log_likelihood - fits[0].log_likelihood > np.log(len(log)) and shape > 1
    if is_even and (free.flaw or shape > _REGULAR[-1] ** -2):
        for cv in _REGULAR.tolist():
            model = GammaRenewal(rate, cv**-2)
            fits[2] = CountFit(model, likelihood(model), "", is_bound=True)
            if free.log_likelihood - fits[2].log_likelihood < 1.92:
                break
        fits[3] = fits[3]._replace(flaw=fits[3].flaw or AT_A_LIMIT)

    # Neighbouring intervals share much the same rate. If their counts agree better than random
    # ones could, the fractures keep their distance. One count alone cannot show that.
    second = np.flatnonzero(log.place_in_run % 2 == 1)
    if fits[1].log_likelihood - fits[0].log_likelihood > np.log(len(log)) and len(second) >= 20:
        rate, shape = fits[1].model.parameters.values()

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
    return fits

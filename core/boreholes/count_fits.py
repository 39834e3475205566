"""Fit the stationary models to counts, by maximum likelihood."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np
from scipy.special import logsumexp

from ..base.arrays import Floats
from ..base.progress import Progress
from ..inference.fitting import AT_A_LIMIT, FALL, Maximum, maximise
from .count_log import CountLog
from .count_models import (
    LOG_RATE_WEIGHTS,
    GammaRenewal,
    MixedPoisson,
    MixedRenewal,
    Poisson,
    StationaryModel,
)
from .lognormal_renewal import LognormalRenewal

#: Coefficients of variation of regular spacings, down to what counts could hardly tell from zero.
_REGULAR = np.geomspace(0.7, 0.03, 30)


class CountFit(NamedTuple):
    model: StationaryModel
    log_likelihood: float
    #: Why it is degenerate; empty if it is not.
    flaw: str
    #: Whether the spacings may be any more regular than the model's.
    is_bound: bool = False

    @property
    def is_uniform(self) -> bool:
        """Whether the model has no denser stretches than chance gives."""
        is_regular = isinstance(self.model, GammaRenewal) and self.model.shape > 1
        return is_regular or isinstance(self.model, Poisson)

    def bic(self, intervals: int) -> float:
        """Return the Bayesian information criterion; NaN if the model cannot give the counts."""
        value = len(self.model.parameters) * np.log(intervals) - 2 * self.log_likelihood
        return float(value) if abs(value) < 1e299 else np.nan


def fit_stationary(log: CountLog, progress: Progress) -> list[CountFit]:
    """Fit each stationary model that the counts call for."""
    kinds, row = log.distinct
    repeats, mean_rate = np.bincount(row), float(log.middle.sum() / log.length.sum())

    def likelihood(model: StationaryModel) -> float:
        progress(0.0)
        return float(repeats @ model.log_chance(*kinds))

    def fit(make: Callable[..., StationaryModel], *start: float) -> CountFit:
        peak = Maximum.of(lambda logs: likelihood(make(*np.exp(logs).tolist())), np.log(start))
        return CountFit(make(*np.exp(peak.logs).tolist()), peak.value, peak.flaw)

    fits = [fit(Poisson, mean_rate)]
    fits += [fit(model, mean_rate, 1.0) for model in (MixedPoisson, GammaRenewal)]
    # The search has to start from a model under which every count is possible.
    sigma = max((1.0, 2.0, 3.0), key=lambda one: likelihood(LognormalRenewal(mean_rate, one)))
    fits.append(fit(LognormalRenewal, mean_rate, sigma))

    # Very even counts only bound the regularity. The least regular model that they allow stands in.
    free = fits[2]
    rate, shape = free.model.parameters.values()
    is_even = free.log_likelihood - fits[0].log_likelihood > np.log(len(log)) and shape > 1
    if is_even and (free.flaw or shape > _REGULAR[-1] ** -2):
        for cv in _REGULAR.tolist():
            model = GammaRenewal(rate, cv**-2)
            fits[2] = CountFit(model, likelihood(model), "", is_bound=True)
            if free.log_likelihood - fits[2].log_likelihood < FALL:
                break
        fits[3] = fits[3]._replace(flaw=fits[3].flaw or AT_A_LIMIT)

    # Neighbouring intervals share much the same rate. If their counts agree better than random
    # ones could, the fractures keep their distance. One count alone cannot show that.
    second = np.flatnonzero(log.place_in_run % 2 == 1)
    if fits[1].log_likelihood - fits[0].log_likelihood > np.log(len(log)) and len(second) >= 20:
        rate, shape = fits[1].model.parameters.values()
        pairs, times = np.unique([row[second - 1], row[second]], axis=1, return_counts=True)

        def of_pairs(logs: Floats) -> float:
            progress(0.0)
            chance = MixedRenewal(rate, *np.exp(logs).tolist()).log_chance_by_rate(*kinds)
            return float(times @ logsumexp(LOG_RATE_WEIGHTS + chance[:, pairs].sum(axis=1), axis=0))

        start = np.log([shape, 1.0])
        if of_pairs(np.log([shape, 1.1])) > of_pairs(start):
            _, if_random = maximise(lambda logs: of_pairs(np.append(logs, 0)), start[:1])
            logs, best = maximise(of_pairs, start)
            if 2 * (best - if_random) > np.log(len(second)) and logs[1] > 0:
                regularity = float(np.exp(logs[1]))
                fits.append(fit(lambda a, b: MixedRenewal(a, b, regularity), rate, shape))
    return fits

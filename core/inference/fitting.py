"""Fits by maximum likelihood, and whether the data really fix them.

A fit with a `flaw` is degenerate. Its likelihood still says how well that kind of law can do, but
its parameters mean nothing, so it is never the best law and is never quoted.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.optimize import minimize

from ..base.arrays import Bools, Floats
from .laws import Law, PowerLaw

AT_A_LIMIT = "a parameter runs to its limit"
NOT_IDENTIFIED = "very different parameters fit alike"
OUTSIDE_THE_DATA = "nearly all of it lies outside the data"
TOO_NARROW = "the values span too little"
#: A law whose AIC is further above the lowest has next to no support.
UNSUPPORTED = 10
#: The fall in log-likelihood at which a 95 % interval ends.
FALL = 1.92

#: How far the search lets a logarithm move, and the step over which curvature is measured.
_REACH, _STEP = 9.0, 2e-3
#: The largest ratio of an interval's ends that still says something.
_WIDEST = 30.0
_LEAST_INSIDE = 0.05
#: The least ratio of a law's ninth decile to its first, and of the ends of a power law's data.
_LEAST_SPREAD, _LEAST_POWER_RANGE = 1.03, 2.0


@dataclass(frozen=True, eq=False)
class Fit:
    law: Law
    log_likelihood: float
    #: The 95 % interval of each parameter, and of the `mean`; NaN if the data do not bound it.
    intervals: dict[str, tuple[float, float]]
    #: Why the fit is degenerate; empty if it is not.
    flaw: str = ""

    @property
    def aic(self) -> float:
        return 2 * len(self.law.parameters) - 2 * self.log_likelihood

    @property
    def estimates(self) -> dict[str, float]:
        """The parameters and the `mean` that may be quoted; NaN if the data do not fix them."""
        with np.errstate(all="ignore"):
            values = {**self.law.parameters, "mean": self.law.average}
        return {
            name: value if not self.flaw and _is_narrow(*self.intervals[name]) else np.nan
            for name, value in values.items()
        }


def _is_narrow(low: float, high: float) -> bool:
    return high <= _WIDEST * low < np.inf


def is_fixed(errors: Floats) -> Bools:
    """Say whether logarithms with these standard errors are known closely enough to quote."""
    return 2 * 1.96 * errors <= np.log(_WIDEST)


def ranked(fits: Iterable[Fit]) -> tuple[Fit, ...]:
    """Order fits by AIC, with the degenerate ones last."""
    return tuple(sorted(fits, key=lambda fit: (bool(fit.flaw), fit.aic)))


def best_of(fits: Sequence[Fit]) -> Fit | None:
    """Return the first of ranked fits, unless it is degenerate or far worse than one that is."""
    if not fits or fits[0].flaw or fits[0].aic - min(fit.aic for fit in fits) >= UNSUPPORTED:
        return None
    return fits[0]


def maximise(objective: Callable[[Floats], float], start: Floats) -> tuple[Floats, float]:
    """Maximise a function of a few logarithms, each within a factor of 1e4 or so of its start."""

    def cost(logs: Floats) -> float:
        with np.errstate(all="ignore"):
            value = objective(logs) if np.abs(logs - start).max() < _REACH else np.nan
        return -value if np.isfinite(value) else 1e300

    simplex = start + np.vstack([np.zeros(len(start)), 0.2 * np.eye(len(start))])
    options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-5}
    best = minimize(cost, start, method="Nelder-Mead", options=options)
    return best.x, -float(best.fun)


@dataclass(frozen=True, eq=False)
class Maximum:
    """The peak of a log-likelihood, in the logarithms of its parameters."""

    logs: Floats
    value: float
    #: From the curvature; NaN if the peak is flat in some direction.
    covariance: Floats
    flaw: str

    @classmethod
    def of(cls, log_likelihood: Callable[[Floats], float], start: Floats) -> Maximum:
        logs, value = maximise(log_likelihood, start)
        steps = _STEP * np.eye(len(logs))

        def at(*moves: Floats) -> float:
            return log_likelihood(logs + sum(moves))

        with np.errstate(all="ignore"):
            curvature = np.array(
                [[at(a, -b) + at(-a, b) - at(a, b) - at(-a, -b) for a in steps] for b in steps]
            ) / (4 * _STEP**2)
        bounded = np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature).min() > 1e-3
        covariance = np.linalg.inv(curvature) if bounded else np.full(curvature.shape, np.nan)
        flaw = ""
        if np.abs(logs - start).max() > _REACH - 0.5:
            flaw = AT_A_LIMIT
        elif not is_fixed(np.sqrt(covariance.diagonal())).all():
            flaw = NOT_IDENTIFIED
        return cls(logs, value, covariance, flaw)


def fit_law(guess: Law, log_likelihood: Callable[[Law], float], values: Floats) -> Fit:
    """Fit a law, with intervals from the curvature of the likelihood that the `values` have."""
    start = np.log(list(guess.parameters.values()))
    peak = Maximum.of(lambda logs: log_likelihood(guess.varied(logs)), start)
    law, axes = guess.varied(peak.logs), np.eye(len(start))
    with np.errstate(all="ignore"):
        means = np.log(
            [[guess.varied(peak.logs + step * a).average for step in (_STEP, -_STEP)] for a in axes]
        )
        gradients = [*axes, (means[:, 0] - means[:, 1]) / (2 * _STEP)]
        factors = [float(np.exp(1.96 * np.sqrt(g @ peak.covariance @ g))) for g in gradients]
        estimates = [*law.parameters.items(), ("mean", law.average)]
        flaw = _flaw_in_range(law, float(values.min()), float(values.max()))
    intervals = {name: (value / k, value * k) for (name, value), k in zip(estimates, factors)}
    return Fit(law, peak.value, intervals, flaw if flaw == TOO_NARROW else peak.flaw or flaw)


def _flaw_in_range(law: Law, low: float, high: float) -> str:
    first, ninth = law.quantile(np.array([0.1, 0.9]))
    if ninth < _LEAST_SPREAD * first:
        return TOO_NARROW
    if isinstance(law, PowerLaw) and high < _LEAST_POWER_RANGE * low:
        return TOO_NARROW
    inside = -np.diff(law.survival(np.array([low, high])))[0]
    return "" if inside >= _LEAST_INSIDE else OUTSIDE_THE_DATA

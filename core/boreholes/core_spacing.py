"""Spacing from counts along cores: fit every model, validate each by simulation, recommend one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, generator
from ..inference.fitting import OUTSIDE_THE_DATA
from ..inference.p_values import LEVEL
from .count_fits import fit_stationary
from .count_log import CountLog
from .count_models import MixedPoisson, MixedRenewal, SpacingModel
from .stavropoulou import fit_stavropoulou

#: If no model fits, those whose misfit is within this of the least count as equally close.
_AS_CLOSE = 0.03
#: A median below this share of the mean spacing is an artefact: no count sees such spacings.
_LEAST_MEDIAN = 1e-3


@dataclass(frozen=True, eq=False)
class Candidate:
    model: SpacingModel
    #: The Bayesian information criterion; NaN for the paper's model, which has no such likelihood.
    bic: float
    #: The share of intervals at or below each of the result's `frequencies`, in the simulations.
    simulated: Floats
    #: Its largest difference from the observed share, and how often a simulation differs as much.
    misfit: float
    p_value: float
    #: Why the fit is degenerate, and so is neither recommended nor quoted; empty if it is not.
    flaw: str = ""
    #: Whether the spacings may be any more regular than the model's.
    is_bound: bool = False

    @property
    def fits(self) -> bool:
        return self.p_value > LEVEL

    @property
    def median(self) -> float:
        """The median spacing; NaN if the fit is degenerate."""
        return np.nan if self.flaw else _median(self.model)


def _median(model: SpacingModel) -> float:
    return float(model.quantile(np.array([0.5]))[0])


@dataclass(frozen=True, eq=False)
class CoreSpacing:
    log: CountLog
    #: The recommended one first.
    candidates: tuple[Candidate, ...]
    frequencies: Floats
    observed: Floats
    #: Apparent spacings at which to tabulate the models, and true over apparent (or NaN).
    spacings: Floats
    factor: float
    warnings: tuple[str, ...]

    @property
    def best(self) -> SpacingModel:
        return self.candidates[0].model


def core_spacing(
    log: CountLog,
    *,
    factor: float = np.nan,
    simulations: int = 99,
    seed: int = 1,
    progress: Progress = silent,
) -> CoreSpacing:
    """Recommend the model with the best BIC among those that fit, or else among the closest."""
    check_simulations(simulations)
    if simulations < 19:
        raise FracPatternError("Validating a model takes at least 19 simulations.")
    fits = fit_stationary(log, stage(progress, 0, 0.4))
    models: list[tuple[SpacingModel, float, str]] = [
        (one.model, len(one.model.parameters) * np.log(len(log)) - 2 * one.log_likelihood, one.flaw)
        for one in fits
    ]
    warnings = list(log.warnings)
    if paper := fit_stavropoulou(log):
        models.append((paper, np.nan, paper.flaw))
    else:
        warnings.append("The runs of intervals are too short for the model of Stavropoulou et al.")

    # Where a count is only bounded from above, it is compared as if it met that bound.
    floor = np.where(np.isfinite(log.most) & (log.most > log.least), log.most, 0)

    def frequency(counts: Floats) -> Floats:
        return np.sort(
            np.minimum(np.maximum(counts, floor) / log.length, log.ceiling + 1e-6).round(6)
        )

    seen = frequency(log.least)
    grid = np.unique(np.append(np.quantile(seen, np.linspace(0, 1, 400)), [0, *seen[seen > 0][:1]]))
    grid = np.unique(np.append(grid, grid[grid > 0] - 5e-7))
    observed, candidates = seen.searchsorted(grid, "right") / len(log), []
    for number, (model, bic, flaw) in enumerate(models):
        rng, shares = generator(seed, number), [observed]
        for run in range(simulations):
            progress(0.4 + 0.6 * (number + run / simulations) / len(models))
            shares.append(
                frequency(model.simulate(log, rng)).searchsorted(grid, "right") / len(log)
            )
        simulated = np.mean(shares[1:], axis=0)
        distances = np.abs(shares - np.mean(shares, axis=0)).max(axis=1)
        p_value = float(np.mean(distances >= distances[0] - 1e-12))
        misfit = float(np.abs(simulated - observed).max())
        is_unseen = not _median(model) * log.rate > _LEAST_MEDIAN
        flaw = flaw or OUTSIDE_THE_DATA * is_unseen
        is_bound = any(one.is_bound and one.model is model for one in fits)
        candidates.append(Candidate(model, bic, simulated, misfit, p_value, flaw, is_bound))
    best = _recommended([one for one in candidates if not one.flaw])
    candidates.sort(key=lambda one: (one is not best, bool(one.flaw), one.misfit))
    if best.is_bound:
        warnings.append(
            "The counts are so even that the spacings may be more regular still than the model's."
        )
    if not best.fits:
        warnings.append(
            f"No model fits the counts. The closest, {best.model.name}, misplaces up to "
            f"{100 * best.misfit:.0f} % of the intervals, so take its spacings as a rough guide."
        )
    low, high = best.model.quantile(np.array([0.001, 0.9995]))
    spacings = np.geomspace(max(low, high / 1e7) / 3, 3 * high, 120)
    spacings = np.unique(np.append(spacings, best.model.quantile(np.arange(0.01, 1, 0.01))))
    return CoreSpacing(log, tuple(candidates), grid, observed, spacings, factor, tuple(warnings))


def _recommended(candidates: list[Candidate]) -> Candidate:
    if not candidates:
        raise TooFewPointsError("Too few fractures: the counts fix no model of the spacing.")
    least = min(one.misfit for one in candidates)
    close = [one for one in candidates if one.misfit <= least + _AS_CLOSE]
    eligible = [one for one in candidates if one.fits] or close
    best = min(eligible, key=lambda one: np.nan_to_num(one.bic, nan=np.inf))
    # The evidence for mixed renewal lies in neighbouring counts, which the BIC does not see.
    refined = [one for one in eligible if isinstance(one.model, MixedRenewal)]
    return refined[0] if refined and isinstance(best.model, MixedPoisson) else best

"""Spacing from counts along cores: fit every model, validate each by simulation, recommend one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, check_work, generator
from ..inference.fitting import OUTSIDE_THE_DATA
from ..inference.p_values import LEVEL
from .count_fits import fit_stationary
from .count_log import CountLog
from .count_models import MixedPoisson, MixedRenewal, SpacingModel
from .stavropoulou import Stavropoulou, fit_stavropoulou
from .validation import frequency_grid, validate
from .zone_fit import fit_zones
from .zone_model import Zoned
from .zones import Zones

#: A median below this share of the mean spacing is an artefact: no count sees such spacings.
_LEAST_MEDIAN = 1e-3
#: Chance alone often gives a misfit of this, over the root of the number of intervals.
_NOTICEABLE = 0.8
#: Some hours of work.
_MOST_SIMULATED = 3e10


@dataclass(frozen=True, eq=False)
class Candidate:
    model: SpacingModel
    #: The Bayesian information criterion; NaN for the paper's model, which has no such likelihood.
    bic: float
    #: The share of intervals at or below each of the result's `frequencies`, in the simulations.
    simulated: Floats
    #: Its largest difference from the observed share.
    misfit: float
    #: How often a simulation stands out as much as the log, in its bulk or in its extremes.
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

    @property
    def paper(self) -> Candidate | None:
        """The model of Stavropoulou et al., unless the runs of intervals are too short for it."""
        return next((one for one in self.candidates if isinstance(one.model, Stavropoulou)), None)

    @cached_property
    def zones(self) -> Zones | None:
        """Where the zones lie, if the model with zones is the recommended one."""
        return Zones.along(self.log, self.best) if isinstance(self.best, Zoned) else None


def core_spacing(
    log: CountLog,
    *,
    factor: float = np.nan,
    simulations: int = 99,
    seed: int = 1,
    progress: Progress = silent,
) -> CoreSpacing:
    """Recommend the model with the best BIC among those that fit, or else among them all."""
    check_simulations(simulations)
    if simulations < 19:
        raise FracPatternError("Validating a model takes at least 19 simulations.")
    check_work(simulations, float(log.least.sum()), _MOST_SIMULATED, "fractures for each model")
    fits = fit_stationary(log, stage(progress, 0, 0.15))
    models: list[tuple[SpacingModel, float, str]] = [
        (one.model, one.bic(len(log)), one.flaw) for one in fits
    ]
    warnings = list(log.warnings)
    if paper := fit_stavropoulou(log, stage(progress, 0.15, 0.2)):
        models.append((paper, np.nan, paper.flaw))
    else:
        warnings.append("The runs of intervals are too short for the model of Stavropoulou et al.")
    uniform = min(one.bic(len(log)) for one in fits if one.is_uniform)
    models.append(fit_zones(log, uniform, stage(progress, 0.2, 0.7)))

    grid, candidates, observed = frequency_grid(log), [], {}
    for number, (model, bic, flaw) in enumerate(models):
        part = stage(progress, *(0.7 + 0.3 * np.array([number, number + 1]) / len(models)).tolist())
        test = validate(model, log, grid, simulations, generator(seed, number), part)
        is_unseen = not (isinstance(model, Zoned) or _median(model) * log.rate > _LEAST_MEDIAN)
        flaw = flaw or OUTSIDE_THE_DATA * is_unseen
        is_bound = any(one.is_bound and one.model is model for one in fits)
        candidates.append(
            Candidate(model, bic, test.simulated, test.misfit, test.p_value, flaw, is_bound)
        )
        observed[model.name] = test.observed
    best = _recommended([one for one in candidates if not one.flaw], log)
    candidates.sort(key=lambda one: (one is not best, bool(one.flaw), one.misfit))
    warnings += _doubts(best, log)
    low, high = best.model.quantile(np.array([0.001, 0.9995]))
    spacings = np.geomspace(max(low, high / 1e7) / 3, 3 * high, 120)
    spacings = np.unique(np.append(spacings, best.model.quantile(np.arange(0.01, 1, 0.01))))
    seen = observed[best.model.name]
    return CoreSpacing(log, tuple(candidates), grid, seen, spacings, factor, tuple(warnings))


def _doubts(best: Candidate, log: CountLog) -> Iterator[str]:
    if best.is_bound:
        yield "The counts are so even that the spacings may be more regular still than the model's."
    if isinstance(best.model, Zoned) and best.model.is_bound:
        yield (
            "The densest zones are logged only by bounds such as >20, so they are given the lowest "
            "rate that those allow. Their spacings may be much shorter."
        )
    if log.follows_the_fracturing:
        yield (
            "The short intervals are much the denser, so the logger seems to have cut them to suit "
            "the fracturing. The models are tested as if they were cut blindly, and may fail for "
            "that alone."
        )
    if not best.fits:
        shortfall = (
            f"misplaces up to {100 * best.misfit:.0f} % of the intervals"
            if best.misfit > _NOTICEABLE / np.sqrt(len(log))
            else "does not give intervals as extreme as the log's"
        )
        yield (
            f"No model fits the counts. The likeliest, {best.model.name}, {shortfall}, so take its "
            "spacings as a rough guide."
        )


def _recommended(candidates: list[Candidate], log: CountLog) -> Candidate:
    if not candidates:
        raise TooFewPointsError("Too few fractures: the counts fix no model of the spacing.")
    # In intervals cut to suit the rock, the other models overrate the many short, dense ones.
    zoned = [one for one in candidates if isinstance(one.model, Zoned)] * log.follows_the_fracturing
    eligible = [one for one in candidates if one.fits] or zoned or candidates
    best = min(eligible, key=lambda one: np.nan_to_num(one.bic, nan=np.inf))
    # The evidence for mixed renewal lies in neighbouring counts, which the BIC does not see.
    refined = [one for one in eligible if isinstance(one.model, MixedRenewal)]
    return refined[0] if refined and isinstance(best.model, MixedPoisson) else best

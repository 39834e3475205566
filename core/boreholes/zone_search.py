"""The climb to a peak of the likelihood of zones."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable, Optional

import numpy as np
from scipy.optimize import minimize

from ..base.arrays import Bools, Floats
from .count_log import CountLog
from .count_models import GammaRenewal, MixedPoisson, Poisson, StationaryModel
from .hidden_chain import Chain
from .lognormal_renewal import LognormalRenewal
from .zone_likelihood import ZoneLikelihood
from .zone_model import Zoned

#: Makes the law within a kind of zone from a rate and a shape; None stands for Poisson's law.
Family = Optional[Callable[[float, float], StationaryModel]]
#: The limits of each family's shape: next to Poisson's law, and furthest from it.
SHAPES: dict[Family, tuple[float, float]] = {
    None: (1.0, 1.0),
    GammaRenewal: (1.0, 100.0),
    LognormalRenewal: (1.0, 0.1),
    MixedPoisson: (1000.0, 0.5),
}
_STEP, _CURVATURE_STEP = 1e-5, 0.01


@dataclass(frozen=True, eq=False)
class Trial:
    """A point in the search. Kinds whose fractures keep their distance share one shape."""

    families: tuple[Family, ...]
    #: Rows of logarithms, with a column for each kind: rate, shape, mean length.
    logs: Floats
    #: The logarithms of the contacts between each two kinds.
    contacts: Floats
    straddles: bool = False
    log_likelihood: float = -np.inf

    @property
    def is_regular(self) -> Bools:
        return np.array([family in (GammaRenewal, LognormalRenewal) for family in self.families])

    @property
    def shape_from(self) -> np.ndarray:
        """The kind whose shape each kind takes."""
        return np.where(self.is_regular, self.is_regular.argmax(), np.arange(len(self.families)))

    @property
    def free_parameters(self) -> int:
        shapes = {owner for owner, family in zip(self.shape_from, self.families) if family}
        return 2 * len(self.families) + len(shapes) + len(self.contacts) - 1

    @property
    def model(self) -> Zoned:
        """The model, with its kinds in any order."""
        rates, shapes = np.exp([self.logs[0], self.logs[1, self.shape_from]]).tolist()
        laws = tuple(
            family(rate, shape) if family else Poisson(rate)
            for family, rate, shape in zip(self.families, rates, shapes)
        )
        contacts = np.zeros((len(laws),) * 2)
        contacts[np.tri(len(laws), k=-1, dtype=bool)] = np.exp(self.contacts)
        return Zoned(laws, Chain(np.exp(self.logs[2]), contacts + contacts.T), self.straddles)

    @property
    def vector(self) -> Floats:
        return np.append(self.logs, self.contacts)

    def at(self, vector: Floats) -> Trial:
        size = self.logs.size
        return Trial(self.families, vector[:size].reshape(3, -1), vector[size:], self.straddles)

    def moved(self, index: int, step: float) -> Trial:
        vector = self.vector
        vector[index] += step
        return self.at(vector)

    def with_law(self, kinds: Bools, family: Family, shape: float = 1.0) -> Trial:
        families = tuple(family if one else old for one, old in zip(kinds, self.families))
        logs = self.logs.copy()
        logs[1] = np.where(kinds, np.log(shape), logs[1, self.shape_from])
        return Trial(families, logs, self.contacts, self.straddles)


class ZoneSearch:
    def __init__(self, log: CountLog, keep_alive: Callable[[], None]) -> None:
        self.log, self.likelihood = log, ZoneLikelihood(log, keep_alive)
        total = float(log.length.sum())
        self._rate_limits = 0.01 / total, 100 * ((log.middle + 1) / log.length).max()
        # Counts cannot follow zones that are much shorter than the intervals.
        self._length_limits = float(np.median(log.length)) / 2, 100 * total

    def bic(self, trial: Trial) -> float:
        return float(trial.free_parameters * np.log(len(self.log)) - 2 * trial.log_likelihood)

    def value_and_slope(self, trial: Trial) -> tuple[float, Floats]:
        size = len(trial.families)
        # Some shapes are not in use, and only the ratios of the contacts matter.
        idle = [size + k for k in range(size) if not trial.families[k] or trial.shape_from[k] != k]
        moving = np.delete(np.arange(len(trial.vector)), idle + [3 * size] * (size == 2))
        nearby = [trial.moved(k, _STEP).model for k in moving]
        slope = np.zeros(len(trial.vector))
        value, slope[moving] = self.likelihood.value_and_changes(trial.model, nearby)
        return value, slope / _STEP

    def _limits(self, trial: Trial) -> Floats:
        size = len(trial.families)
        rates, lengths = [self._rate_limits] * size, [self._length_limits] * size
        shapes = [sorted(SHAPES[family]) for family in trial.families]
        return np.log([*rates, *shapes, *lengths, *[(1e-3, 1e3)] * len(trial.contacts)])

    def climb(self, start: Trial) -> Trial:
        limits, size = self._limits(start), len(start.families)
        # The search is quickest if a unit step in any direction costs about as much.
        scale = np.full(len(limits), np.sqrt(1 + len(self.log) / 50))
        with np.errstate(all="ignore"):
            parts = self.likelihood.hidden(start.model).parts
        fractures = parts[:size] @ np.minimum(self.log.middle, 20)
        scale[:size] = np.sqrt(1 + np.nan_to_num(fractures) / 2)

        def cost(scaled: Floats) -> tuple[float, Floats]:
            with np.errstate(all="ignore"):
                value, slope = self.value_and_slope(start.at(scaled / scale))
            if not np.isfinite(value + slope.sum()):
                return 1e300, np.zeros(len(slope))
            return -value, -slope / scale

        best = minimize(
            cost,
            start.vector.clip(*limits.T) * scale,
            jac=True,
            method="L-BFGS-B",
            bounds=limits * scale[:, None],
            options={"ftol": 1e-8, "gtol": 0.02, "maxfun": 150},
        )
        return replace(start.at(best.x / scale), log_likelihood=-float(best.fun))

    def errors(self, trial: Trial) -> Floats:
        """Return the standard errors of `logs`; inf for those that are at a limit."""
        vector, (low, high) = trial.vector, self._limits(trial).T
        free = np.flatnonzero((vector > low + _CURVATURE_STEP) & (vector < high - _CURVATURE_STEP))
        with np.errstate(all="ignore"):
            slope = self.value_and_slope(trial)[1]
            moved = [self.value_and_slope(trial.moved(k, _CURVATURE_STEP))[1] for k in free]
        curvature = np.array([(slope - one)[free] for one in moved]) / _CURVATURE_STEP
        errors = np.full(len(vector), np.inf)
        if len(free) and np.isfinite(curvature).all():
            strengths, axes = np.linalg.eigh((curvature + curvature.T) / 2)
            # Some directions are flat by design: only the ratios of the contacts matter.
            errors[free] = np.sqrt(axes**2 @ (1 / np.maximum(strengths, 1e-2)))
        logs = trial.at(errors).logs
        logs[1] = logs[1, trial.shape_from]
        return logs

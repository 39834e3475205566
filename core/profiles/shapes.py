"""The shapes that a damage zone may have, as P21 over the background, and their fit."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ..base.arrays import Floats

#: A zone ends where P21 has fallen to so many times the background.
EDGE = 1.2
EXPONENTIAL, POWER_LAW = "exponential", "power law"
#: The excess falls as exp(-(d/s)^k). Each k, from a long tail to a step, has a prior weight.
_SHARPNESS = {0.5: 4, 0.7: 6, 1.0: 25, 1.5: 8, 2.5: 8, 5.0: 8, 12.0: 8, 40.0: 8}
_POWER_WEIGHT = 25
_EXCESSES, _EXPONENTS = np.geomspace(0.3, 60, 18), np.geomspace(0.15, 2.5, 28)
#: A power law is level within so much of the width, or it would be infinite at the fault.
_CORES = (0.005, 0.025, 0.08, 0.2)
#: No real zone has one of these shapes exactly, so limits allow this much more, in logarithms.
_MISFIT = 0.1
_WIDTHS, _BINS = np.geomspace(1 / 600, 1.5, 110), 80


def stretched(share: Any, excess: Any, sharpness: Any) -> Floats:
    """`share` is the distance over the width, and `excess` what the fault adds at no distance."""
    power = np.exp(np.minimum(sharpness * np.log(np.maximum(share, 1e-12)), 5))
    return 1 + excess * np.exp(-np.log(excess / (EDGE - 1)) * power)


def power_law(share: Any, exponent: Any, core: Any) -> Floats:
    return np.maximum(EDGE * np.maximum(share, core) ** -exponent, 1)


def bin_edges(start: float, end: float) -> Floats:
    """Return bins that are finest near the feature, so that a zone of any width spans several."""
    return start + (end - start) * np.linspace(0, 1, _BINS + 1) ** 2


@dataclass(frozen=True, eq=False)
class _Library:
    """Every shape at every width, on distances whose span is 1. Axes: shape, width, bin."""

    middles: Floats
    widths: Floats
    values: Floats
    logs: Floats
    prior: Floats
    #: For each shape: its excess and sharpness, or its exponent and core.
    numbers: Floats
    is_power: np.ndarray


@lru_cache(maxsize=1)
def _library(start: float) -> _Library:
    edges, widths = bin_edges(start, start + 1), start + _WIDTHS
    middles = (edges[1:] + edges[:-1]) / 2
    falls, powers = list(product(_EXCESSES, _SHARPNESS)), list(product(_EXPONENTS, _CORES))
    share = middles / widths[:, None]
    values = np.array(
        [stretched(share, *one) for one in falls] + [power_law(share, *one) for one in powers]
    )
    prior = [_SHARPNESS[k] / len(_EXCESSES) for _, k in falls]
    prior += [_POWER_WEIGHT / len(powers)] * len(powers)
    is_power = np.arange(len(prior)) >= len(falls)
    return _Library(
        middles, widths, values, np.log(values), np.array(prior), np.array(falls + powers), is_power
    )


@dataclass(frozen=True)
class Decay:
    """An exponential, background + scale exp(-d / rate); or a power law, scale d^-rate.

    The power law holds from `core` until it meets the background, and is level on either hand.
    """

    law: str
    background: float
    scale: float
    #: The decay length, or the exponent, with its 95 % interval.
    rate: float
    lower: float
    upper: float
    core: float
    width: float
    #: Its share of the support for the two laws, from 0 to 1.
    support: float

    def at(self, distance: Floats) -> Floats:
        if self.law == EXPONENTIAL:
            return self.background + self.scale * np.exp(-distance / self.rate)
        falling = self.scale * np.maximum(distance, self.core) ** -self.rate
        return np.maximum(falling, self.background)


class ShapeFit:
    """How well every shape suits the length in each side and bin. Each side has its own level."""

    def __init__(self, edges: Floats, length: Floats, area: Floats) -> None:
        self._span = float(edges[-1] - edges[0])
        self._library = library = _library(round(edges[0] / self._span, 3))
        mapped = area.sum(axis=1) > 0
        self._length, self._area = length[mapped], area[mapped]
        self._scores = self._score(library.values, library.logs)
        best = np.unravel_index(np.argmax(self._scores), self._scores.shape)
        #: The best shape, in each bin.
        self.best: Floats = library.values[best]

    def _score(self, values: Floats, logs: Floats) -> Floats:
        """Return the Poisson log-likelihood of the lengths, at the best backgrounds."""
        totals = self._length.sum(axis=1)
        return logs @ self._length.sum(axis=0) - np.log(values @ self._area.T) @ totals

    def _weights(self, dispersion: float, shapes: Any = slice(None)) -> Floats:
        scores = self._scores[shapes]
        weights = np.exp((scores - scores.max()) / dispersion) * self._library.prior[shapes, None]
        return weights / weights.sum()

    def width(self, dispersion: float) -> Floats:
        """Return the median width over all the shapes and its 95 % limits.

        `dispersion` is the variance of a band's length over its mean.
        """
        weights, widths = self._weights(dispersion).sum(axis=0), self._library.widths
        # Each width stands for the stretch halfway to its neighbours.
        bounds = np.concatenate([widths[:1], (widths[1:] + widths[:-1]) / 2, widths[-1:]])
        found = np.interp([0.5, 0.025, 0.975], np.append(0, np.cumsum(weights)), bounds)
        margins = np.hypot(np.log(found / found[0]), _MISFIT) * [0, -1, 1]
        return self._span * found[0] * np.exp(margins)

    def mean_shape(self, dispersion: float) -> Floats:
        return np.tensordot(self._weights(dispersion), self._library.values, 2)

    def decays(self, dispersion: float) -> tuple[Decay, Decay]:
        """Return the best exponential and the best power law."""
        library = self._library
        families = (~library.is_power & (library.numbers[:, 1] == 1), library.is_power)
        fits = [self._refined(family) for family in families]
        # As in Akaike's criterion, the power law pays for its third number, the core.
        lead = np.clip((fits[1][0] - fits[0][0]) / dispersion - 1, -50, 50)
        support = 1 / (1 + np.exp([lead, -lead]))
        first, second = (
            self._decay(family, *fit[1:], dispersion, float(share))
            for family, fit, share in zip(families, fits, support)
        )
        return first, second

    def _refined(self, family: np.ndarray) -> tuple[float, float, float, float]:
        """Return the score, the width and the two numbers of a family's best shape."""
        library, scores = self._library, self._scores[family]
        shape, width = np.unravel_index(np.argmax(scores), scores.shape)
        first, second = library.numbers[family][shape]
        law = power_law if library.is_power[family][0] else stretched

        def misfit(logs: Floats) -> float:
            values = law(library.middles / np.exp(logs[0]), np.exp(logs[1]), second)
            return float((scores.max() - self._score(values, np.log(values))) / self._length.sum())

        limits = (0.05, 4) if law is power_law else (0.21, 1e4)
        bounds = np.log(np.array([library.widths[[0, -1]], limits]))
        start = np.log([library.widths[width], first])
        options = {"xatol": 1e-3, "fatol": 1e-8, "initial_simplex": start - 0.05 * np.eye(3, 2, -1)}
        found = minimize(misfit, start, method="Nelder-Mead", bounds=bounds, options=options)
        best_width, first = np.exp(found.x)
        return scores.max() - found.fun * self._length.sum(), best_width, first, second

    def _decay(
        self,
        family: np.ndarray,
        width: float,
        first: float,
        second: float,
        dispersion: float,
        support: float,
    ) -> Decay:
        library, is_power = self._library, self._library.is_power[family][0]
        values = (power_law if is_power else stretched)(library.middles / width, first, second)
        level = float(self._length.sum() / (self._area.sum(axis=0) @ values))
        width, firsts = width * self._span, library.numbers[family, :1]
        if is_power:
            rates, rate = firsts + 0 * library.widths, first
            scale, core, slack = level * EDGE * width**first, second * width, 1.06
        else:
            rates = self._span * library.widths / np.log(firsts / (EDGE - 1))
            rate, scale, core, slack = width / np.log(first / (EDGE - 1)), level * first, 0.0, 1.03
        order = np.argsort(rates, axis=None)
        passed = np.cumsum(self._weights(dispersion, family).ravel()[order])
        lower, upper = rates.ravel()[order[np.searchsorted(passed, [0.025, 0.975])]]
        # The slack is half a step of the grid.
        limits = float(min(lower, rate) / slack), float(max(upper, rate) * slack)
        law = POWER_LAW if is_power else EXPONENTIAL
        return Decay(
            law, level, float(scale), float(rate), *limits, float(core), float(width), support
        )

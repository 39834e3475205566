"""Statistics of the spacings along one line."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Callable

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.randomness import check_simulations, generator
from ..inference.fitting import Fit, best_of, fit_law, ranked
from ..inference.laws import first_guesses
from .arrangement import ScanlineArrangement, scanline_arrangement
from .scanline import Scanline, cv_of

_FEWEST_TO_FIT = 8


@dataclass(frozen=True, eq=False)
class Spacing:
    line: Scanline
    #: Fractures per observed length.
    p10: float
    mean: float
    median: float
    #: The standard deviation of the spacings over their mean, and what random positions give.
    cv: float
    random_cv: float
    #: Two-sided, against random positions.
    cv_p_value: float
    #: Kuiper's V: how far the cumulative count strays above and below an even rise.
    kuiper: float
    kuiper_p_value: float
    #: The percentage of the observed length in pieces at least as long as the threshold.
    rqd: float
    #: True over apparent spacing; NaN if the orientations are unknown.
    factor: float
    #: Of the spacings above zero: by AIC, the degenerate last.
    fits: tuple[Fit, ...]
    #: The line in true distances, where they are not one multiple of the apparent ones.
    across: Scanline | None = None
    #: Several sets together have a corrected P10, but no true spacing.
    is_one_set: bool = True

    @property
    def true_mean(self) -> float:
        return self._true(self.mean, np.mean)

    @property
    def true_median(self) -> float:
        return self._true(self.median, np.median)

    def _true(self, apparent: float, middle: Callable[[Floats], np.floating]) -> float:
        if not self.is_one_set or np.isnan(apparent):
            return np.nan
        if self.across is None:
            return apparent * self.factor
        return float(middle(self.across.spacings))

    @cached_property
    def arrangement(self) -> ScanlineArrangement:
        return scanline_arrangement(self.line)

    @property
    def best(self) -> Fit | None:
        """The law to quote; None if the spacings fix none that comes near them."""
        return best_of(self.fits)


def spacing_statistics(
    line: Scanline,
    *,
    factor: float = np.nan,
    rqd_threshold: float = 0.1,
    simulations: int = 999,
    seed: int = 1,
    progress: Progress = silent,
) -> Spacing:
    """Describe the spacings, and test Cv and Kuiper's V against random positions."""
    check_simulations(simulations)
    if not rqd_threshold > 0:
        raise FracPatternError("The shortest piece that counts for RQD must be above zero.")
    spacings, rng = line.spacings, generator(seed)
    observed, simulated = np.array(_cv_and_kuiper(line)), np.empty((simulations, 2))
    for run in range(simulations):
        progress(run / simulations)
        simulated[run] = _cv_and_kuiper(line.at_random(rng))
    runs = np.isfinite(simulated).sum(axis=0)
    tested = np.where(np.isfinite(observed) & (runs > 0), runs + 1, np.nan)
    above = (1 + (simulated >= observed).sum(axis=0)) / tested
    below = (1 + (simulated <= observed).sum(axis=0)) / tested

    positive, fits = spacings[spacings > line.noise], []
    if len(positive) >= _FEWEST_TO_FIT and np.ptp(positive) > 1e-6 * positive.mean():
        for guess in first_guesses(positive):
            progress(1.0)
            fits.append(
                fit_law(guess, lambda law: float(law.log_density(positive).sum()), positive)
            )
    return Spacing(
        line=line,
        p10=len(line) / line.length,
        mean=float(spacings.mean()) if len(spacings) else np.nan,
        median=float(np.median(spacings)) if len(spacings) else np.nan,
        cv=float(observed[0]),
        random_cv=float(np.nanmean(simulated[:, 0])) if runs[0] else np.nan,
        cv_p_value=float(np.minimum(2 * np.minimum(above[0], below[0]), 1)),
        kuiper=float(observed[1]),
        kuiper_p_value=float(above[1]),
        rqd=_rqd(line, rqd_threshold),
        factor=factor,
        fits=ranked(fits),
    )


def cumulative_share(line: Scanline) -> Floats:
    """Return the share of the observed length that lies before each fracture."""
    return line.observed.length_before(line.positions) / line.length


def _cv_and_kuiper(line: Scanline) -> tuple[float, float]:
    cv, count = cv_of(line.spacings), len(line)
    if count < 2:
        return cv, np.nan
    return cv, float(np.ptp(cumulative_share(line) - np.arange(count) / count)) + 1 / count


def _rqd(line: Scanline, threshold: float) -> float:
    breaks = np.sort(np.concatenate([line.positions, line.observed.start, line.observed.end]))
    pieces = np.diff(line.observed.length_before(breaks))
    return float(100 * pieces[pieces >= threshold - 4 * line.noise].sum() / line.length)


def frequency_profile(line: Scanline, bins: int = 50) -> tuple[Floats, Floats]:
    """Return the edges of equal bins, and the fractures per observed length in each.

    It is NaN in a bin that is almost wholly a gap.
    """
    edges = np.linspace(line.observed.start[0], line.observed.end[-1], bins + 1)
    seen = np.diff(line.observed.length_before(edges))
    seen = np.where(seen > 0.1 * seen.max(), seen, np.nan)
    return edges, np.histogram(line.positions, edges)[0] / seen


def spread(line: Scanline) -> dict[str, float]:
    """Return the spacings' extremes, quartiles, mean and standard deviation."""
    spacings = line.spacings if len(line.spacings) else np.array([np.nan])
    levels = np.quantile(spacings, [0, 0.25, 0.5, 0.75, 1]).tolist()
    return {
        **dict(zip(["least", "q1", "median", "q3", "greatest"], levels)),
        "mean": float(spacings.mean()),
        "sd": float(spacings.std(ddof=1)) if len(spacings) > 1 else np.nan,
    }

"""The non-homogeneous Poisson model of Stavropoulou et al.

A count f in an interval of length x has the probability (1 - c x) exp(-m) m^f / f!, with
m = x (l + c f). The first factor, which the paper lacks, makes the probabilities add up to 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln, logsumexp

from ..base.arrays import Floats
from ..base.progress import Progress, silent
from ..inference.fitting import AT_A_LIMIT, OUTSIDE_THE_DATA, maximise
from ..inference.tails import log_of
from .count_log import CountLog
from .count_models import SpacingModel

_MOST_COMPOSITED, _FEWEST_COMPOSITES = 10, 10
#: The law of the counts is averaged over so many lengths of interval, up to so high a count.
_LENGTHS, _MOST_SUMMED = 50, 20_000
#: The cumulative intensity is finite only for exponents above zero.
_LEAST_EXPONENT, _MOST_EXPONENT = 0.05, 5.0
#: A range of counts is summed in cells from its least: singly at first, then in growing steps.
_CELLS = np.unique(np.append(np.arange(24), np.geomspace(24, 1e5, 50).round()))


@dataclass(frozen=True)
class Stavropoulou(SpacingModel):
    """l = l1 x^(b - 1) and c = c1 x^(b' - 1). The paper writes l1 as 1/a^b, and c1 as 1/a'^b'."""

    l1: float
    b: float
    c1: float
    b_prime: float
    mean_count: float
    total_length: float
    #: What the power laws were fitted to: the length x, and l and c, of each size of composite.
    composites: tuple[tuple[float, float, float], ...] = ()
    name = "Stavropoulou et al."

    @property
    def parameters(self) -> dict[str, float]:
        """a and b are also the Weibull scale and shape of the first spacing."""
        with np.errstate(divide="ignore", over="ignore"):
            a, a_prime = np.power([self.l1, self.c1], [-1 / self.b, -1 / self.b_prime]).tolist()
        return {"a": a, "b": self.b, "a'": a_prime, "b'": self.b_prime}

    @property
    def flaw(self) -> str:
        """Why the fit is degenerate; empty if it is not."""
        if not self.c1 or {self.b, self.b_prime} & {_LEAST_EXPONENT, _MOST_EXPONENT}:
            return AT_A_LIMIT
        scales = np.array([self.parameters[name] for name in ("a", "a'")]) / self.total_length
        return "" if ((scales > 1e-7) & (scales < 1)).all() else OUTSIDE_THE_DATA

    def power_laws(self, x: Floats) -> tuple[Floats, Floats]:
        """Return l and c for intervals of length x."""
        return self.l1 * x ** (self.b - 1), self.c1 * x ** (self.b_prime - 1)

    def first_spacing_cdf(self, spacing: Floats) -> Floats:
        """Return the Weibull law of the distance from a fixed point to the first fracture."""
        return -np.expm1(-self.l1 * spacing**self.b)

    def frequency_cdf(self, frequency: Floats, length: Floats) -> Floats:
        """Return the share of intervals of these lengths with at most each frequency.

        This is the law of the counts that was fitted to single intervals.
        """
        _, base, c = self.composites[0]
        x = np.quantile(length, (np.arange(_LENGTHS) + 0.5) / _LENGTHS)[:, None]
        most = np.minimum(np.floor(frequency * x + 1e-9), _MOST_SUMMED).astype(np.intp)
        count = np.arange(most.max() + 1)
        chance = np.exp(_log_terms(count, x, base, c) - gammaln(count + 1))
        return np.take_along_axis(chance.cumsum(axis=1), most, axis=1).mean(axis=0)

    def _intensity(self, x: Floats) -> Floats:
        own = self.l1 * x**self.b / self.b
        return own + self.mean_count * self.c1 * x**self.b_prime / self.b_prime

    def cdf(self, spacing: Floats) -> Floats:
        # The integral over where a spacing starts runs in even steps of the cumulative intensity.
        y = self.total_length * np.append(0, np.geomspace(1e-60, 1, 3000))
        levels = (np.arange(1000) + 0.5) / 1000 * self._intensity(y[-1:])
        start = np.interp(levels, self._intensity(y), y)
        end = start + spacing[:, None]
        longer = np.exp(self._intensity(start) - self._intensity(end))
        return 1 - (longer * (end <= self.total_length)).mean(axis=1)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        spacing = self.total_length * np.append(0, np.geomspace(1e-9, 1, 400))
        return np.maximum.accumulate(self.cdf(spacing)), spacing

    def quantile(self, share: Floats) -> Floats:
        return np.interp(share, *self._table)


def _log_terms(count: Floats, x: Floats, base: float, c: float) -> Floats:
    """Return the logarithm of a count's probability times its factorial."""
    m = x * (base + c * count)
    return np.log1p(-c * x) - m + count * np.log(m)


def fit_interval_model(
    length: Floats, least: Floats, most: Floats | None = None
) -> tuple[float, float]:
    """Return l and c for counts, or ranges of them, in intervals of about one length."""
    longest, rate = length.max(), least.sum() / length.sum()
    columns = [length.round(9), least, least if most is None else most]
    (length, least, most), repeats = np.unique(columns, axis=1, return_counts=True)
    bounded = most > least
    edges = np.minimum(least[bounded] + _CELLS[:, None], most[bounded] + 1)
    within, log_width = (edges[:-1] + edges[1:] - 1) / 2, log_of(np.diff(edges, axis=0))
    factorials = gammaln(least + 1), gammaln(within + 1) - log_width

    def parameters(logs: Floats) -> tuple[float, float]:
        return float(np.exp(logs[0])), float(1 / (1 + np.exp(-logs[1])) / longest)

    def likelihood(logs: Floats) -> float:
        base, c = parameters(logs)
        chance = _log_terms(least, length, base, c) - factorials[0]
        if bounded.any():
            terms = _log_terms(within, length[bounded], base, c)
            chance[bounded] = logsumexp(terms - factorials[1], axis=0)
        return float(repeats @ chance)

    return parameters(maximise(likelihood, np.array([np.log(rate / 2), -1.0]))[0])


def fit_stavropoulou(log: CountLog, progress: Progress = silent) -> Stavropoulou | None:
    """Fit to counts composited to 1 to 10 intervals; None if fewer than two sizes are possible."""
    found = []
    for size in range(1, _MOST_COMPOSITED + 1):
        progress(size / _MOST_COMPOSITED)
        length, least, most = log.composited_bounds(size)
        if len(length) >= _FEWEST_COMPOSITES and least.any() and np.isfinite(most).any():
            found.append((length.mean(), *fit_interval_model(length, least, most)))
    if len(found) < 2:
        return None
    x, base, c = np.array(found).T
    l1, b = _power_law(x, base)
    # Counts that vary no more than Poisson counts leave c at its lower bound, which means zero.
    real = c * x > 1e-3
    c1, b_prime = _power_law(x[real], c[real]) if real.sum() > 1 else (0.0, 1.0)
    composites = tuple(zip(x.tolist(), base.tolist(), np.where(real, c, 0).tolist()))
    mean_count, total_length = float(log.middle.mean()), float(log.length.sum())
    return Stavropoulou(l1, b, c1, b_prime, mean_count, total_length, composites)


def _power_law(x: Floats, y: Floats) -> tuple[float, float]:
    """Fit y = k x^(b - 1), and return k and b."""
    slope = np.polyfit(np.log(x), np.log(y), 1)[0] if np.ptp(x) > 1e-6 * x[0] else 0.0
    b = float(np.clip(slope + 1, _LEAST_EXPONENT, _MOST_EXPONENT))
    return float(np.exp(np.mean(np.log(y) - (b - 1) * np.log(x)))), b

"""A simple form for a mark curve, after equation 8 of Bonneau and Stoyan (2022).

Theirs is 0.2 + sqrt(r) until that reaches 1. Ours leaves the four numbers free.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..inference.p_values import LEVEL
from .curves import CORRELATION, PARALLELISM, VARIOGRAM, Curves, NullModel

_FEWEST_DISTANCES, _FEWEST_WITHIN = 10, 4
_EXPONENTS = (0.2, 5.0)
#: The least share of the curve's variance to account for, and the largest share of its distances
#: that may lie within the range.
_LEAST_EXPLAINED, _LONGEST_RANGE = 0.5, 0.8


@dataclass(frozen=True)
class MarkForm:
    """start + (level - start) (r / range)^exponent up to the range, and the level beyond it."""

    start: float = np.nan
    level: float = np.nan
    range: float = np.nan
    exponent: float = np.nan
    #: The share of the curve's variance that the form accounts for.
    explained: float = np.nan
    #: Why the curve has no such form, and so no numbers; empty if it has.
    flaw: str = ""

    def __call__(self, r: Floats) -> Floats:
        rise = np.minimum(r / self.range, 1) ** self.exponent
        return self.start + (self.level - self.start) * rise


def mark_form(curves: Curves) -> MarkForm:
    """Fit the curve for all directions of `mark_correlation`, by least squares.

    The form is averaged over each ring as the curve was, so a wide ring does not blunt it.
    """
    curve = curves.isotropic
    if curve.statistic not in (CORRELATION, VARIOGRAM, PARALLELISM) or curves.bandwidth is None:
        raise FracPatternError("A form is fitted only to the curves of marks.")
    known = np.isfinite(curve.value)
    if known.sum() < _FEWEST_DISTANCES:
        return MarkForm(flaw="it has too few distances")
    r, half, value = curve.r[known], curves.bandwidth[known], curve.value[known]
    size = float(np.abs(value).max())
    is_chance = curves.null_model is NullModel.RANDOM_LABELLING and curve.p_value > LEVEL
    if is_chance or np.ptp(value) <= 1e-9 * size:
        return MarkForm(flaw="it does not differ from that of independent marks")
    rings = np.array([np.maximum(r - half, 0), r + half]) / r[-1]
    start, level, reach, exponent, explained = _fit(rings, value / size)
    if explained < _LEAST_EXPLAINED:
        return MarkForm(flaw="it does not simply rise or fall to a level")
    if reach > _LONGEST_RANGE:
        return MarkForm(flaw="it has not levelled off by the largest distance")
    if np.count_nonzero(r < reach * r[-1]) < _FEWEST_WITHIN:
        return MarkForm(flaw="it levels off within the first few distances")
    return MarkForm(size * start, size * level, reach * float(r[-1]), exponent, explained)


def _ring_means(rings: Floats, reach: float, exponent: float) -> Floats:
    """Return the mean of (r / reach)^exponent, or of 1 beyond the reach, over each ring."""
    r = np.minimum(rings, reach)
    inner, outer = r**2 * (1 - 2 / (exponent + 2) * (r / reach) ** exponent)
    return 1 - (outer - inner) / (rings[1] ** 2 - rings[0] ** 2)


def _fit(rings: Floats, value: Floats) -> tuple[float, float, float, float, float]:
    """Search the range and the exponent; the start and the level then follow directly."""

    def ends(rise: Floats) -> tuple[float, float]:
        centred = rise - rise.mean()
        slope = centred @ value / (centred @ centred or 1)
        start = value.mean() - slope * rise.mean()
        if start < 0 <= value.min():  # a curve that is never negative cannot start below zero
            return 0.0, float(rise @ value / (rise @ rise))
        return float(start), float(start + slope)

    def residuals(logs: Floats) -> Floats:
        rise = _ring_means(rings, *np.exp(logs))
        start, level = ends(rise)
        return (value - start - (level - start) * rise) / np.linalg.norm(value - value.mean())

    low, high = np.log([[rings[:, 0].mean(), _EXPONENTS[0]], [rings.max(), _EXPONENTS[1]]])
    reaches, exponents = np.linspace(low, high, 42)[1:-1].T
    guesses = [np.array([a, b]) for a in reaches for b in exponents[::5]]
    guess = min(guesses, key=lambda logs: float(np.linalg.norm(residuals(logs))))
    found = least_squares(residuals, guess, bounds=(low, high))
    reach, exponent = np.exp(found.x).tolist()
    return *ends(_ring_means(rings, reach, exponent)), reach, exponent, float(1 - 2 * found.cost)

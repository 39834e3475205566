"""Fisher's statistics of poles, with weights, and how often a line meets such a set."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import ive

from ..base.arrays import Bools, Floats
from ..base.errors import FracPatternError, TooFewPointsError
from .axes import dips_of, unit_vectors

_DEGREE = 100
_KAPPA_RANGE = (1e-3, 1e6)


@dataclass(frozen=True, eq=False)
class MeanPole:
    #: The upward unit normal of the mean plane.
    pole: Floats
    dip: float
    dip_direction: float
    #: NaN for one pole, and infinite for equal ones.
    kappa: float
    #: The half-angle of the 95 % cone of confidence of the mean, in degrees; NaN for one pole.
    cone: float
    count: int
    #: The sum of the weights, and the number of equal weights that would tell as much.
    weight: float
    effective_count: float


def usable_weights(weights: ArrayLike | None, axes: Floats) -> tuple[Floats, Bools]:
    """Return a weight for each axis, and which have both an orientation and some weight."""
    given = np.ones(len(axes)) if weights is None else np.asarray(weights, dtype=float)
    if given.shape != (len(axes),) or (given < 0).any() or np.isinf(given).any():
        raise FracPatternError("Each pole needs one weight, of zero or more.")
    used = np.isfinite(axes[:, 0]) & (given > 0)
    if not used.any():
        raise TooFewPointsError("Too few fractures: none has an orientation and a weight.")
    return given, used


def mean_pole(normals: ArrayLike, weights: ArrayLike | None = None) -> MeanPole:
    """Return the mean of axes, each turned to the mean's side. NaN and weights of 0 are left out.

    With equal weights, kappa is (n - 1) / (n - R), and the cone is Fisher's (1953).
    """
    axes = unit_vectors(normals)
    weight, used = usable_weights(weights, axes)
    axes, total = axes[used], float(weight[used].sum())
    share = weight[used] / total
    pole = np.linalg.eigh((axes.T * share) @ axes)[1][:, -1]
    for _ in range(100):
        before, pole = pole, unit_vectors(np.where(axes @ pole < 0, -share, share) @ axes)[0]
        if (before == pole).all():
            break
    # 1 - cosine, in a form that stays exact for tight sets.
    miss = ((axes - np.where(axes @ pole < 0, -1, 1)[:, None] * pole) ** 2).sum(axis=1) / 2
    spread, effective = float(share @ miss), 1 / float(share @ share)
    kappa = cone = np.nan
    if effective > 1 + 1e-9:
        kappa = (1 - 1 / effective) / spread if spread > 1e-20 else np.inf
        # Heavy poles lie off the mean, towards the blind zone, so their misses count for more.
        scatter = effective * float(share**2 @ miss) / (1 - spread)
        reach = scatter * (20 ** min(1 / (effective - 1), 100) - 1)
        cone = float(np.degrees(np.arccos(max(1 - reach, 0))))
    pole = -pole if pole[2] < -1e-12 else pole
    dip, direction = (float(angle[0]) for angle in dips_of(pole))
    return MeanPole(pole, dip, direction, kappa, cone, len(axes), total, effective)


@cache
def _cosine_series() -> CubicSpline:
    """Return, by log kappa, the terms of E|n.t| in cosines of even multiples of the angle.

    It is the Legendre series of |x|, each term scaled by Fisher's moment of that degree.
    """
    x, weight = legendre.leggauss(_DEGREE)
    x, degree = (x + 1) / 2, np.arange(_DEGREE + 1)
    series = (weight * x) @ legendre.legvander(x, _DEGREE) * (degree + 0.5) * (degree % 2 == 0)
    angle = np.linspace(0, np.pi, _DEGREE + 1)
    as_cosines = np.linalg.solve(
        np.cos(np.outer(angle, degree)), legendre.legvander(np.cos(angle), _DEGREE)
    )
    kappa = np.geomspace(*_KAPPA_RANGE, 300)
    bessel = ive(degree + 0.5, kappa[:, None])
    return CubicSpline(np.log(kappa), (bessel / bessel[:, :1] * series) @ as_cosines.T[:, ::2])


def mean_cosines(kappa: Floats, cosine: Floats) -> tuple[Floats, Floats, Floats]:
    """Return E|n.t| for Fisher poles n, and its derivatives by kappa and by the cosine.

    `cosine` has a row for each kappa, and is that between the mean pole and each line t. The
    series is good to 1e-4 up to a kappa of 1,000.
    """
    kappa, series = np.clip(kappa, *_KAPPA_RANGE), _cosine_series()
    terms, rates = series(np.log(kappa)), series(np.log(kappa), 1) / kappa[:, None]
    angle = np.arccos(np.clip(cosine, -1 + 1e-12, 1 - 1e-12))
    multiple = np.arange(0, _DEGREE + 1, 2)
    phase = angle[:, :, None] * multiple
    waves = np.cos(phase)
    return (
        np.einsum("khd,kd->kh", waves, terms),
        np.einsum("khd,kd->kh", waves, rates),
        np.einsum("khd,kd->kh", np.sin(phase), terms * multiple) / np.sin(angle),
    )

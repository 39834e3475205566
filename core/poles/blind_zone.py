"""What capped weights leave wrong: the part of a set that lies nearly along the hole."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..scanlines.orientation import LEAST_ANGLE
from .axes import angles_between, cosines, spread_axes, unit_vectors
from .fisher import MeanPole
from .mixture import KAPPAS, PoleSample, fisher_density, fitted

_GRID = spread_axes(6000)
_FEWEST, _MOST = 5, 3000


class Blindness(NamedTuple):
    #: The share of the set's fractures in the rock that the weights do not make up for.
    hidden: float = np.nan
    #: How far that moves the weighted mean, in degrees.
    shift: float = np.nan


def blindness(axes: Floats, directions: Floats, mean: MeanPole, least_angle: float) -> Blindness:
    """Fit a Fisher law as the holes would see it, and weight it as the poles were weighted."""
    floor = np.sin(np.radians(least_angle))
    if len(axes) < _FEWEST or mean.kappa > KAPPAS[1]:
        # Too few or too alike for a law, so the poles stand for themselves.
        return Blindness(float(1 - np.minimum(cosines(axes, directions) / floor, 1).mean()), 0.0)
    some = slice(None, None, len(axes) // _MOST + 1)
    sample = PoleSample(axes[some], np.ones(len(axes[some])), directions[some])
    law = fitted(sample, mean.pole[None], np.clip([mean.kappa], *KAPPAS), np.array([1.0, 0.0]))
    lines, share = sample.lines or (directions[:1], np.ones(1))
    density, met = fisher_density(_GRID, law.poles, law.kappa)[:, 0], np.abs(_GRID @ lines.T)
    # A line's share of the fractures, over how often it meets them, is its share of the length.
    length = share / (density @ met)
    weighted = density * (np.minimum(met / floor, 1) @ length) / length.sum()
    moved = unit_vectors((weighted * np.sign(_GRID @ law.poles[0])) @ _GRID)
    hidden = max(1 - weighted.sum() / density.sum(), 0)
    return Blindness(round(float(hidden), 3), round(float(angles_between(moved, law.poles)[0]), 2))


def widened(cone: float, shift: float) -> float:
    """Return the 95 % cone about a mean that is known to be `shift` off."""
    if not (shift > 1e-3 * cone > 0):
        return cone
    error = cone / np.sqrt(2 * np.log(20))
    if shift > 20 * error:
        return min(shift + 1.645 * error, 90.0)
    from scipy.stats import ncx2  # slow to load, and every table would wait for it

    return min(float(error * np.sqrt(ncx2.ppf(0.95, 2, (shift / error) ** 2))), 90.0)


def cap_of(axes: Floats, weights: Floats, directions: Floats) -> float:
    """Return the angle at which weights are capped: 90 for none, NaN if they are not Terzaghi's."""
    most, sine = weights.max(), cosines(axes, directions)
    if np.ptp(weights) < 1e-9 * most and np.ptp(sine) > 1e-3 and most < 1 + 1e-9:
        return 90.0
    if most < 1 or np.abs(1 / weights - np.maximum(sine, 1 / most)).max() > 0.02:
        return np.nan
    angle = float(np.degrees(np.arcsin(1 / most)))
    return round(angle if sine.min() < 1 / most - 0.01 else min(angle, LEAST_ANGLE), 6)


def direction_of_weights(axes: Floats, weights: Floats) -> Floats | None:
    """Return the direction of the straight hole whose Terzaghi weights these are, if one has them.

    Below the cap, 1 / weight² is n'Tn, where T is the direction's outer product.
    """
    used = np.isfinite(axes[:, 0]) & (weights > 0)
    axes, weights = axes[used], weights[used]
    free = weights < weights.max(initial=0) * (1 - 1e-6)
    if free.sum() < 8:
        return None
    products = (axes[free, :, None] * axes[free, None, :]).reshape(-1, 9)
    outer, _, rank, _ = np.linalg.lstsq(products, weights[free] ** -2.0, rcond=1e-8)
    direction = np.linalg.eigh(outer.reshape(3, 3))[1][:, -1]
    if rank < 6 or np.isnan(cap_of(axes, weights, direction)):
        return None
    return -direction if direction[2] > 0 else direction

"""The grain of a family: traces near each other lean the same way from its strike."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtri

from ..base.arrays import Floats
from .parts import Family
from .plane import Points, as_rows

_WAVES, _MOST_TRACES, _FEWEST_TRACES, _NEIGHBOURS = 12, 2000, 30, 60


class Grain:
    """A smooth random field, as a sum of waves."""

    def __init__(self, family: Family, origin: complex, rng: np.random.Generator) -> None:
        self._share, self._origin = family.grain, origin
        self._waves = rng.standard_normal((2, _WAVES)) / family.grain_reach
        self._phases = rng.uniform(0, 2 * np.pi, _WAVES)

    def scores(self, points: Points, rng: np.random.Generator) -> Floats:
        """Draw a standard normal number at each point, alike at points near each other."""
        own = np.sqrt(1 - self._share) * rng.standard_normal(len(points))
        if not self._share:
            return own
        angles = (as_rows(points - self._origin) @ self._waves + self._phases).astype(np.float32)
        return own + np.sqrt(2 * self._share / _WAVES) * np.cos(angles).sum(axis=1, dtype=float)


def read_grain(
    centres: Floats, turn: Floats, length: Floats, spacing: float
) -> tuple[float, float]:
    """Return the share of the azimuths' variance that neighbours have in common, and its reach.

    The reach is the deviation of a Gaussian curve, fitted to the correlation of their ranks.
    """
    some = np.argsort(-length, kind="stable")[:_MOST_TRACES]
    if len(some) < _FEWEST_TRACES or np.ptp(turn[some]) < 1:
        return 0.0, spacing
    score = ndtri((np.argsort(np.argsort(turn[some], kind="stable")) + 0.5) / len(some))
    count = min(_NEIGHBOURS, len(some) // 3)
    apart, other = (one[:, 1:] for one in cKDTree(centres[some]).query(centres[some], count + 1))
    weight = np.sqrt(length[some][:, None] * length[some][other])
    reaches = np.geomspace(apart[:, 0].mean() + 1e-3 * spacing, apart[:, -1].mean() + spacing, 8)
    curves = np.exp(-0.5 * (apart[..., None] / reaches) ** 2)
    both = np.einsum("ij,ijk->k", weight * score[:, None] * score[other], curves)
    alone = np.einsum("ij,ijk->k", weight, curves**2)
    best = np.argmax(both / np.sqrt(alone))
    share = both[best] / alone[best]
    # Below this, it is what chance gives.
    return (min(float(share), 0.9) if share > 2 / np.sqrt(len(some)) else 0.0), float(reaches[best])

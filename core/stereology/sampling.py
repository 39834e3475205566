"""What a line and a plane show of a set of discs."""

from __future__ import annotations

import numpy as np
from scipy.special import i0e, i1e

from ..base.arrays import Floats, Ints
from ..geometry.vectors import direction_of
from ..inference.laws import Law
from ..poles.fisher import mean_cosines

#: The directions of traces are taken in so many classes.
CLASSES = 720
AZIMUTHS = np.arange(CLASSES) * 180 / CLASSES
_ACROSS = direction_of(AZIMUTHS + 90)
#: The ratio of the ends of a class of lengths, and the most classes.
_STEP, _MOST_CLASSES = 1.04, 400


def class_of(azimuth: Floats) -> Ints:
    return np.round(azimuth * CLASSES / 180).astype(np.intp) % CLASSES


def log_pole_density(normals: Floats, pole: Floats, kappa: float) -> Floats:
    """Return the logarithm of Fisher's density of axes, relative to the uniform one."""
    if not kappa:
        return np.zeros(len(normals))
    near = kappa * np.abs(normals @ pole)
    return near - kappa + np.log1p(np.exp(-2 * near)) + np.log(kappa / -np.expm1(-2 * kappa))


def p10_shares(lines: Floats, pole: Floats, kappa: float) -> Floats:
    """Return P10 over P32 along each line: the mean of |n.t|."""
    if not kappa:
        return np.full(len(lines), 0.5)
    return mean_cosines(np.array([kappa]), (lines @ pole)[None])[0][0]


def log_p21_shares(axes: Floats, pole: Floats, kappa: float) -> Floats:
    """Return the logarithm of the P21, over P32, in each class of directions on a plane.

    The poles of one direction of traces lie on a great circle through the plane's normal. With t
    their angle from it, Fisher's density times sin(t)^2 integrates to two Bessel functions.
    """
    if not kappa:
        return np.full(CLASSES, np.log(np.pi / 4 / CLASSES))
    x, y, up = axes @ pole
    across = (_ACROSS @ (x, y)) ** 2
    squared = np.maximum(across + up**2, 1e-24)
    z = kappa * np.sqrt(squared)
    zeroth = i0e(z)
    second = zeroth - 2 * i1e(z) / z
    scale = np.pi * kappa / (2 * CLASSES * -np.expm1(-2 * kappa))
    return z - kappa + np.log(scale * (zeroth - (up**2 - across) / squared * second))


class Chords:
    """The lengths of the chords that a plane cuts from discs, in narrow classes.

    A plane meets discs in proportion to their diameter D, and sqrt(D² - x²) of that proportion
    gives a chord longer than x.
    """

    def __init__(self, shortest: float, longest: float) -> None:
        count = min(int(np.log(longest / shortest) / np.log(_STEP)) + 1, _MOST_CLASSES)
        self.edges = np.geomspace(shortest, longest, count + 1)
        size, x = np.sqrt(self.edges[1:] * self.edges[:-1]), self.edges[:, None]
        longer = np.sqrt(np.maximum(size**2 - x**2, 0))
        excess = (size**2 * np.arccos(np.minimum(x / size, 1)) - x * longer) / 2
        self._kernel = np.vstack([longer, excess])

    def class_of(self, length: Floats) -> Ints:
        return np.clip(self.edges.searchsorted(length, "right") - 1, 0, len(self.edges) - 2)

    def tails(self, law: Law) -> tuple[Floats, Floats]:
        """Return, at each edge and but for one factor, the chords' survival and its integral."""
        above = law.survival(self.edges)
        above[-1] = 0  # larger discs count as the largest, which no window tells from them
        longer, excess = np.split(self._kernel @ np.maximum(-np.diff(above), 0), 2)
        return longer, excess

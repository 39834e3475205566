"""Logarithms of tail probabilities that stay right where the probabilities themselves underflow.

With these a likelihood needs no floor, which would let a fit ignore the values that contradict it.
G stands for a gamma variable with the given shape and a scale of 1.
"""

from __future__ import annotations

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln

from ..base.arrays import Floats

#: Below this, a float is about to lose its digits.
UNDERFLOW = 1e-280
_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(12)


def log_of(values: Floats) -> Floats:
    """Return logarithms, and minus infinity for what is not above zero."""
    return np.log(values, out=np.full(np.shape(values), -np.inf), where=values > 0)


def log_difference(larger: Floats | float, smaller: Floats) -> Floats:
    """Return log(exp(larger) - exp(smaller))."""
    with np.errstate(invalid="ignore", over="ignore"):
        return larger + log_of(-np.expm1(smaller - larger))


def log_gamma_tails(shape: Floats | float, z: Floats) -> tuple[Floats, Floats]:
    """Return the logarithms of P(G < z) and P(G > z)."""
    shape, z = shape + np.zeros(np.shape(z)), z + np.zeros(np.shape(shape))
    far = _mended(_far_tail(shape, z, z < shape), shape, z, 0)
    near = log_difference(0.0, far)
    return np.where(z < shape, far, near), np.where(z < shape, near, far)


def log_gamma_above(shape: float, z: Floats) -> Floats:
    """Return the logarithm of P(G > z) alone, which is several times quicker."""
    tail = gammaincc(shape, z)
    return np.log(tail) if (tail >= UNDERFLOW).all() else log_gamma_tails(shape, z)[1]


def log_gamma_overshoots(shape: Floats | float, z: Floats) -> tuple[Floats, Floats]:
    """Return the logarithms of the means of max(z - G, 0) and max(G - z, 0). The shape may be 0."""
    shape, z = shape + np.zeros(np.shape(z)), z + np.zeros(np.shape(shape))
    is_low = z < shape
    mean = np.abs(z * _far_tail(shape, z, is_low) - shape * _far_tail(shape + 1, z, is_low))
    far = _mended(mean, shape, z, 1)
    return np.logaddexp(far, log_of(z - shape)), np.logaddexp(far, log_of(shape - z))


def _far_tail(shape: Floats, z: Floats, is_low: np.ndarray) -> Floats:
    tail = np.empty(z.shape)
    tail[is_low] = gammainc(shape[is_low], z[is_low])
    tail[~is_low] = gammaincc(shape[~is_low], z[~is_low])
    return tail


def _mended(values: Floats, shape: Floats, z: Floats, power: int) -> Floats:
    """Take logarithms. Where they underflow, integrate |G - z| to the `power` outwards from z.

    So far out, the density falls almost exponentially in log G, which suits Laguerre's rule.
    """
    logs, lost = log_of(values), (values < UNDERFLOW) & (shape > 0) & (z > 0) & np.isfinite(z)
    if lost.any():
        a, x = shape[lost], z[lost]
        step = _NODES[:, None] / (x - a)
        beyond = x * np.expm1(step)
        total = _WEIGHTS @ (np.abs(beyond) ** power * np.exp(a * step - beyond + _NODES[:, None]))
        logs[lost] = a * np.log(x) - x - gammaln(a) + log_of(total / np.abs(x - a))
    return logs

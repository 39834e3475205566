"""Intervals for a total of sizes above zero, such as a length of traces."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import gammaincinv, ndtri, stdtrit

from ..base.arrays import Floats


def total_limits(total: Any, variance: Any, typical: Any, freedom: float = np.inf) -> Floats:
    """Return 95 % limits as rows. They are those of a count of items that would vary as much.

    `typical` is the variance over the mean, for a total of nothing. `freedom` is that of the
    variance, if it was itself estimated.
    """
    widening = (stdtrit(min(freedom, 1e6), 0.975) / ndtri(0.975)) ** 2
    item = widening * np.where(total > 0, variance / np.where(total > 0, total, 1), typical)
    item = np.where(item > 0, item, np.nan)
    count = total / item
    lower = np.where(count > 0, gammaincinv(np.maximum(count, 1e-9), 0.025), 0)
    return item * np.array([lower, gammaincinv(count + 1, 0.975)])

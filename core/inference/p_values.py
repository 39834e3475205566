"""Adjust p-values for the number of tests. NaN stands for a test that could not be made."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats

#: The false-alarm rate of every test and envelope.
LEVEL = 0.05
#: With fewer, no rank is rare enough to be significant.
FEWEST_SIMULATIONS = round(1 / LEVEL) - 1


def q_values(p_values: Floats) -> Floats:
    """Limit the share of false discoveries, by the method of Benjamini and Hochberg."""
    order = np.argsort(p_values)[: np.count_nonzero(np.isfinite(p_values))][::-1]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.minimum.accumulate(p_values[order] / np.linspace(1, 0, len(order), False))
    return adjusted


def holm(p_values: Floats) -> Floats:
    """Limit the chance of any false discovery."""
    order, tests = np.argsort(p_values), np.count_nonzero(np.isfinite(p_values))
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * (tests - np.arange(len(order))))
    return np.minimum(adjusted, 1)

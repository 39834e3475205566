"""Refuse a request that would visit too many pairs."""

from __future__ import annotations

import numpy as np

from ..base.errors import FracPatternError

_MOST_PAIRS = 1e12


def share_within(reach: float, area: float) -> float:
    """Return about what share of the pairs of random points lie within `reach`."""
    return min(np.pi * reach**2 / area, 1.0)


def check_pairs(pairs: float, remedy: str = "a shorter distance") -> None:
    if pairs > _MOST_PAIRS:
        raise FracPatternError(
            f"This would visit about {pairs:.1e} pairs, and the limit is {_MOST_PAIRS:.0e}, so ask "
            f"for {remedy}."
        )

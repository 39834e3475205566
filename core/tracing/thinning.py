"""Thin a mask to lines one pixel wide, by the two alternating passes of Guo and Hall (1989)."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools
from .filters import around

#: Each round peels one pixel from each side. What outlasts them all is an area, not a fracture.
_MOST_ROUNDS = 32
WIDEST = 2 * _MOST_ROUNDS
#: The rows and columns of the neighbours, anticlockwise from the east.
_RING = np.array([(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)])


def _removable() -> tuple[Bools, Bools]:
    """Return, for each pass, whether a pixel goes, by the bits of its neighbours."""
    bit = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(bool)
    sides, corners, next_sides = bit[::2], bit[1::2], np.roll(bit[::2], -1, axis=0)
    is_simple = (~sides & (corners | next_sides)).sum(axis=0) == 1
    company = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    free = is_simple & (company >= 2) & (company <= 3)
    return (
        free & ~((bit[1] | bit[2] | ~bit[7]) & bit[0]),
        free & ~((bit[5] | bit[6] | ~bit[3]) & bit[4]),
    )


_REMOVABLE = _removable()


def thinned(mask: Bools) -> tuple[Bools, Bools]:
    """Return the centre lines, and the middles of the areas that are too wide to have any."""
    padded = np.pad(mask, 1)
    flat, steps = padded.ravel().view(np.uint8), _RING @ (padded.shape[1], 1)
    active = np.flatnonzero(padded & ~around(padded, np.minimum))
    idle = np.zeros(len(flat), np.uint8)
    for done in range(2 * _MOST_ROUNDS):
        code = np.zeros(len(active), np.uint8)
        for bit, step in enumerate(steps):
            code |= flat.take(active + step) << bit
        goes = _REMOVABLE[done % 2].take(code)
        flat[active[goes]] = 0
        # A pixel that both passes have kept can go only after one of its neighbours.
        idle[active] += 1
        stirred = (active[goes, None] + steps).ravel()
        stirred = stirred[flat.take(stirred) > 0]
        idle[stirred] = 0
        active = np.union1d(stirred, active[~goes & (idle.take(active) < 2)])
        if not len(active):
            return padded[1:-1, 1:-1], np.zeros_like(mask)
    lines = padded[1:-1, 1:-1]
    areas = around(around(lines, np.minimum))
    return lines & ~around(areas), areas

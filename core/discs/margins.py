"""The discs that reach into a box from outside it, without which it thins out near its faces."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.randomness import generator_of
from ..simulation.trace_sets import Size, sizes_at
from .model import MOST_DISCS, DiscModel
from .network import Discs

_SHARES = 1 - np.geomspace(1, 1e-9, 2001)


def within_reach(
    size: Size, p30: float, sides: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Draw the diameters and centres of the discs within their own radius of a box.

    The box starts at the origin, and may be flat.
    """
    sizes = sizes_at(size, (_SHARES[1:] + _SHARES[:-1]) / 2)
    expected = p30 * np.append(
        0, np.cumsum(np.diff(_SHARES) * (sides + sizes[:, None]).prod(axis=1))
    )
    if not expected[-1] <= MOST_DISCS:
        raise FracPatternError(
            f"This would draw {expected[-1]:,.0f} discs of one set at a time, and the limit is "
            f"{MOST_DISCS:,}."
        )
    drawn = rng.random(rng.poisson(expected[-1])) * expected[-1]
    diameter = sizes_at(size, np.interp(drawn, expected, _SHARES))[:, None]
    return diameter[:, 0], rng.random((len(drawn), 3)) * (sides + diameter) - diameter / 2


def with_margin(discs: Discs, model: DiscModel, *, seed: int | np.random.Generator = 1) -> Discs:
    """Add, at random places, the discs that are centred outside the box and reach into it."""
    rng, box = generator_of(seed), discs.box
    p30 = model.count / box.volume if model.p30 is None else model.p30
    top, total = box.values.max(), sum(one.share for one in model.sets)
    parts = [(discs.centre, discs.normal, discs.size, discs.set, discs.sequence)]
    for one in model.sets:
        size, centre = within_reach(
            one.size, top * p30 * one.share / total, box.high - box.low, rng
        )
        centre, normal = centre + box.low, one.normals(len(size), rng)
        beyond = np.maximum(box.low - centre, centre - box.high)
        reach = size[:, None] / 2 * np.sqrt(np.maximum(1 - normal**2, 0))
        kept = (beyond > 0).any(axis=1) & (beyond < reach).all(axis=1)
        kept &= rng.random(len(size)) * top < box.at(centre)
        names, sequence = np.full(kept.sum(), one.name, object), np.zeros(kept.sum(), np.intp)
        parts.append((centre[kept], normal[kept], size[kept], names, sequence))
    centre, normal, size, names, sequence = map(np.concatenate, zip(*parts))
    return Discs(centre, normal, size, box, names, sequence)


def share_outside(discs: Discs) -> float:
    """Return roughly how much of the area of discs centred in the box lies beyond its faces."""
    area, sides = discs.size**2, discs.box.high - discs.box.low
    # A disc's points lie 4r/3π from a diameter, on average.
    off = 2 / (3 * np.pi) * discs.size[:, None] * np.sqrt(np.maximum(1 - discs.normal**2, 0))
    return float(area @ (1 - (1 / (1 + off / sides)).prod(axis=1)) / (area.sum() or 1))

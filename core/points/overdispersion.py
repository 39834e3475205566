"""How much more g scatters in a clustered pattern than in its null model.

Two clusters that happen to lie r apart add all their pairs at once. The bump that they make does
differ from chance, but it is no sign of order or of a preferred direction. If a point has m extra
neighbours, Bartlett's formula for the variance of an autocorrelation gives the factor
1 + (m² + 2m) f, where f is how much of such a bump one ring or sector takes in.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .curves import Curve


def in_the_plane(
    curves: list[Curve], intensity: float, ring_width: Floats, azimuth_tolerance: float
) -> list[Curve]:
    """Give g in all directions, and then along each azimuth, their overdispersion."""
    r = curves[0].r
    factor, area = _clusters(curves[0], intensity, np.pi * _ring_limits(r) ** 2)
    if not factor:
        return curves
    whole, sector = (
        1 + factor * _taken_in(ring_width, area**0.5) * _taken_in(r * np.radians(turn), area**0.5)
        for turn in (180, 2 * azimuth_tolerance)
    )
    return [replace(c, overdispersion=whole if c.azimuth is None else sector) for c in curves]


def on_a_line(curve: Curve, intensity: float, ring_width: Floats) -> Curve:
    factor, length = _clusters(curve, intensity, 2 * _ring_limits(curve.r))
    if not factor:
        return curve
    return replace(curve, overdispersion=1 + factor * _taken_in(ring_width, length))


def _ring_limits(r: Floats) -> Floats:
    return np.concatenate([[0], (r[1:] + r[:-1]) / 2, r[-1:]])


def _clusters(curve: Curve, intensity: float, size_within: Floats) -> tuple[float, float]:
    """Return m² + 2m, and the area or length of a bump, from g until its first excess ends."""
    if curve.envelope is None or not (curve.envelope.departure > 0).any():
        return 0.0, 0.0
    expected = np.where(curve.expected > 0, curve.expected, np.nan)
    excess, size = np.nan_to_num(curve.value / expected - 1), np.diff(size_within)
    mean = np.cumsum(size * excess) / size_within[1:]
    height = np.maximum.accumulate(np.where(curve.envelope.departure > 0, mean, 0).clip(0))
    # At the shortest distances a ring can be empty by chance, which does not end the excess.
    noise = 3 * curve.envelope.spread / expected * np.sqrt(1 + height)
    has_ended = (excess <= 0) & (excess + noise < height)
    within = np.cumsum(has_ended & (height > 0)) == 0
    excess, size = excess[within], size[within]
    total = float(size @ excess)
    if total <= 0:
        return 0.0, 0.0
    neighbours = intensity * total
    return neighbours * (neighbours + 2), total**2 / float(size @ excess**2)


def _taken_in(side: Floats, bump: float) -> Floats:
    return side / np.hypot(side, bump)

"""How much more g scatters in a clustered pattern than in its null model.

Two clusters that happen to lie r apart add all their pairs at once. The bump that they make does
differ from chance, but it is no sign of order or of a preferred direction. If a point has m extra
neighbours, Bartlett's formula for the variance of an autocorrelation gives the factor
1 + (m² + 2m) f, where f is how much of such a bump one ring or sector takes in.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..geometry.vectors import azimuth_difference
from .curves import Curve

#: Clusters this many times as long as they are wide are corridors.
_CORRIDOR = 3.0


@dataclass(frozen=True)
class _Cluster:
    """The first excess of g, which a point's own cluster makes."""

    #: How many distances it takes up, and its integral.
    steps: int
    total: float
    #: The area or length of the bump that two such clusters make, and the excess at its top.
    bump: float
    height: float


def in_the_plane(
    curves: list[Curve], intensity: float, ring_width: Floats, azimuth_tolerance: float
) -> list[Curve]:
    """Give g in all directions, and then along each azimuth, their overdispersion."""
    r = curves[0].r
    half_ring, arc = np.pi * r, r * np.radians(2 * azimuth_tolerance)
    extra = np.zeros((len(curves), len(r)))
    if round_ := _cluster(curves[0], np.pi * _ring_limits(r) ** 2):
        size = float(np.sqrt(round_.bump))
        for rows, side in ((slice(1), half_ring), (slice(1, None), arc)):
            extra[rows] = _extra(intensity * round_.total, (ring_width, size), (side, size))
    # Across corridors, all the points of two of them pair at one distance.
    for row, turn, width, length in _uneven_corridors(curves, arc):
        neighbours = intensity * width.total * length
        radial, is_beyond = (ring_width, width.bump), np.arange(len(r)) >= width.steps
        extra[row] = np.maximum(extra[row], _extra(neighbours, radial, (arc, length)) * is_beyond)
        if turn >= 90 - azimuth_tolerance:
            # A whole ring runs along such a bump only where it grazes it.
            grazing = 2 * np.sqrt(2 * r * width.bump)
            share = grazing / np.maximum(half_ring, np.maximum(grazing, 1e-300)) * is_beyond
            extra[0] = np.maximum(extra[0], _extra(neighbours, radial, (grazing, length)) * share)
    return [replace(curve, overdispersion=1 + row) for curve, row in zip(curves, extra)]


def _uneven_corridors(
    curves: list[Curve], arc: Floats
) -> Iterator[tuple[int, float, _Cluster, float]]:
    """Yield each curve that crosses such corridors: its row and angle, their section and length."""
    r = curves[0].r
    profiles = {row: _cluster(curves[row], 2 * _ring_limits(r)) for row in range(1, len(curves))}
    clustered = [(one.total, row, one) for row, one in profiles.items() if one]
    if not clustered:
        return
    _, longest, along = max(clustered)
    # A thin corridor has too few pairs across it, but a sector along it soon takes in its width.
    total = float(np.median((arc * _excess(curves[longest]))[: along.steps]))
    total = max(total, 1e-9 * along.total)
    thin = _Cluster(0, total, total / along.height, along.height)
    for row, own in profiles.items():
        if own is None or own.height < along.height / 3:
            own = thin
        elif own.total < total:
            own = replace(thin, steps=own.steps)
        turn = abs(
            float(azimuth_difference(curves[row].azimuth or 0, curves[longest].azimuth or 0))
        )
        is_corridor = turn >= 30 and along.bump > _CORRIDOR * own.bump
        if is_corridor and not _is_evenly_spaced(curves[row], own):
            yield row, turn, own, 2 * float(r[along.steps - 1])


def on_a_line(curve: Curve, intensity: float, ring_width: Floats) -> Curve:
    own = _cluster(curve, 2 * _ring_limits(curve.r))
    if own is None or _is_evenly_spaced(curve, own):
        return curve
    return replace(curve, overdispersion=1 + _extra(intensity * own.total, (ring_width, own.bump)))


def _ring_limits(r: Floats) -> Floats:
    return np.concatenate([[0], (r[1:] + r[:-1]) / 2, r[-1:]])


def _excess(curve: Curve) -> Floats:
    return np.nan_to_num(curve.value / np.where(curve.expected > 0, curve.expected, np.nan) - 1)


def _cluster(curve: Curve, size_within: Floats) -> _Cluster | None:
    """Measure the first excess, given the area or length within each limit of the rings."""
    if curve.envelope is None or not (curve.envelope.departure > 0).any() or not curve.r[-1]:
        return None
    excess, size = _excess(curve), np.diff(size_within)
    mean = np.cumsum(size * excess) / size_within[1:]
    height = np.maximum.accumulate(np.where(curve.envelope.departure > 0, mean, 0).clip(0))
    # At the shortest distances a ring can be empty by chance, which does not end the excess.
    noise = 3 * curve.envelope.spread * np.sqrt(1 + height)
    ahead = np.convolve(excess, np.ones(3))[2:]
    has_ended = (excess <= 0) & (ahead <= 0) & (noise < (height - excess) * curve.expected)
    steps = int(np.count_nonzero(np.cumsum(has_ended & (height > 0)) == 0))
    total = float(size[:steps] @ excess[:steps])
    if total <= 0 or height[steps - 1] <= 0:
        return None
    bump = total**2 / float(size[:steps] @ excess[:steps] ** 2)
    return _Cluster(steps, total, bump, float(height[steps - 1]))


def _is_evenly_spaced(curve: Curve, own: _Cluster) -> bool:
    """Say whether clusters keep apart: halfway to the next, a deep gap offsets the excess."""
    excess, limits = _excess(curve), _ring_limits(curve.r)
    is_high = curve.envelope.departure > 0 if curve.envelope else np.zeros(len(excess), dtype=bool)
    # The next cluster is the first significant excess after the curve has fallen.
    has_fallen = np.cumsum((excess < 0) & (np.arange(len(excess)) >= own.steps)) > 0
    is_next = is_high & has_fallen & (curve.r > own.bump)
    if not is_next.any():
        return False
    first = int(np.argmax(is_next))
    stop = first + max(int(np.argmax(np.append(excess[first:], 0) <= 0)), 1)
    period = curve.r[first + np.argmax(excess[first:stop])]
    is_gap = (curve.r <= period / 2) & (np.arange(len(excess)) >= own.steps)
    gap = -2 * float(np.diff(limits)[is_gap] @ excess[is_gap])
    return bool(gap >= 0.55 * own.total and gap >= period / 3)


def _extra(neighbours: float, *sides: tuple[Floats, float]) -> Floats:
    """Return (m² + 2m) f, given each side of the ring or sector beside that of a bump."""
    taken_in = np.prod([side / np.hypot(side, bump) for side, bump in sides], axis=0)
    return neighbours * (neighbours + 2) * taken_in

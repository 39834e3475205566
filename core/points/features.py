"""What a tested curve shows, after Appendix C of Bonneau and Stoyan (2022).

Features come only from stretches that are significant among all the curves tested together.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from ..base.arrays import Bools, Floats, run_ends, run_starts
from ..geometry.vectors import azimuth_difference
from ..inference.p_values import LEVEL
from .curves import Curve, Curves, G, K

REPULSION, ANTICLUSTERING, CLUSTERING = "repulsion", "anticlustering", "clustering"
SHORT_RANGE, LONG_RANGE = "short-range order", "long-range order"
ALIGNMENT, EN_ECHELON = "alignment", "en echelon"
MAXIMA = (SHORT_RANGE, LONG_RANGE)

#: In standard errors, how far a maximum must stand above its surroundings.
_PROMINENCE = 3.0
#: Among many points, ripples below this share of g are significant but mean nothing.
_LEAST_RELIEF = 0.2
#: How far off the strike, in degrees, an alignment counts as en echelon.
_ECHELON_OFFSETS = (5.0, 35.0)


@dataclass(frozen=True)
class Feature:
    #: One of this module's constants or, for a mark statistic, its verdict.
    kind: str
    azimuth: float | None
    #: The significant stretch.
    start: float
    end: float
    #: Where it is strongest, and the value there; for K, the normalised value.
    r: float
    value: float


def features(curve: Curve) -> list[Feature]:
    """Return the significant features of a curve, by distance."""
    if curve.envelope is None:
        return []
    departure = curve.envelope.departure
    opens = run_starts(departure)
    found = []
    for first, last in zip(np.flatnonzero(opens), np.flatnonzero(run_ends(opens))):
        if departure[first]:
            found += _stretch(curve, curve.envelope.spread, first, last, departure[first] > 0)
    if curve.growth is not None and found:
        # K stays low long after repulsion has ended.
        sharp = features(curve.growth)
        repulsion = [one for one in sharp if one.kind == REPULSION]
        found = [
            replace(one, end=min(one.end, repulsion[-1].end))
            if repulsion and one.kind == REPULSION and repulsion[-1].end >= one.start
            else one
            for one in found
        ]
        return found + [one for one in sharp if one.kind in MAXIMA]

    if _is_periodic(found):
        return [replace(one, kind=LONG_RANGE) if one.kind == SHORT_RANGE else one for one in found]
    return found


def _is_periodic(found: list[Feature]) -> bool:
    """Say whether maxima repeat. In a lattice or in bands, the second is at most twice as far."""
    kinds = [one.kind for one in found]
    maxima = [one.r for one in found if one.kind == SHORT_RANGE]
    if len(maxima) > 1 and maxima[1] <= 2.3 * maxima[0]:
        return True
    # The pairs within one band are a maximum at zero.
    return bool(maxima) and {CLUSTERING, ANTICLUSTERING} <= set(kinds[: kinds.index(SHORT_RANGE)])


def _stretch(curve: Curve, spread: Floats, first: int, last: int, above: bool) -> list[Feature]:
    shown = curve.normalised if curve.statistic is K else curve.value
    excess = (curve.value - curve.expected) / (curve.random if curve.statistic is K else 1)

    def feature(kind: str, at: int, r: float | None = None) -> Feature:
        start, end = curve.r[[first, last]].tolist()
        return Feature(kind, curve.azimuth, start, end, r or float(curve.r[at]), float(shown[at]))

    strongest = first + int(np.nanargmax(np.abs(excess[first : last + 1])))
    if curve.statistic not in (K, G):
        return [feature(curve.statistic.above if above else curve.statistic.below, strongest)]
    if not above:
        closer = (curve.value - curve.expected)[:first]
        return [
            feature(ANTICLUSTERING if (closer > 2 * spread[:first]).any() else REPULSION, strongest)
        ]
    if curve.statistic is K:
        return [feature(CLUSTERING, strongest)]
    error = _error(curve)
    padded = np.concatenate([[-np.inf], excess, [-np.inf]])
    is_top = ~((padded[:-2] > excess) | (padded[2:] > excess))
    tops = first + np.flatnonzero(is_top[first : last + 1])
    peaks = [at for at in tops.tolist() if _stands_out(curve, excess, error, at)]
    found = [feature(SHORT_RANGE, at, _peak_centre(curve.r, excess, at)) for at in peaks]
    return found if strongest in peaks else [feature(CLUSTERING, strongest), *found]


def _stands_out(curve: Curve, excess: Floats, error: Floats, at: int) -> bool:
    """Say whether the curve falls clearly on both sides before it rises higher."""
    dips = []
    for side in (np.arange(at - 1, -1, -1), np.arange(at + 1, len(excess))):
        higher = (excess[side] > excess[at]) | ((excess[side] == excess[at]) & (side < at))
        side = side[: np.argmax(higher)] if higher.any() else side
        dips.append(side[excess[at] - excess[side] > _LEAST_RELIEF * (1 + excess[at])])
        if not len(dips[-1]):
            return False
    # Were the curve level, a dip would scatter as much as its level implies, not its own value.
    dip_error = np.fmax(error, _error(replace(curve, value=_pooled(curve, at))))
    is_clear = excess[at] - excess > _PROMINENCE * np.hypot(error[at], dip_error)
    return all(is_clear[side].any() for side in dips)


def _pooled(curve: Curve, at: int) -> Floats:
    """Return the mean of each value and the one at `at`, weighted by their precision."""
    variance = _error(replace(curve, value=curve.expected)) ** 2
    share = variance / np.fmax(variance + variance[at], 1e-300)
    return share * curve.value[at] + (1 - share) * curve.value


def _peak_centre(r: Floats, excess: Floats, at: int) -> float:
    """Return the centre of a peak's top third, which is steadier than its highest value."""
    height = np.nan_to_num(excess - excess[at] * 2 / 3)
    run = np.cumsum(run_starts((height > 0) & (excess <= excess[at])))
    top = run == run[at]
    return float(np.average(r[top], weights=height[top])) if height[at] > 0 else float(r[at])


def alignment(curves: Curves, strike: float | None) -> Feature | None:
    """Return the direction in which points line up most clearly, as en echelon if it is."""
    best = _clearest_excess(curves.curves[1:], curves)
    if strike is None:
        return best
    # The strike is known beforehand, so it need not beat all the other directions.
    along = _near(curves, strike)
    on_strike = _clearest_excess(along, curves)
    if best is None or best.azimuth is None:
        return on_strike
    offset = float(azimuth_difference(best.azimuth, strike))
    if abs(offset) > _ECHELON_OFFSETS[1]:
        return best
    # Traces that merely lie in line scatter to both sides of the strike. So a stepping pattern
    # must beat the strike itself, or its own mirror image.
    curve = curves.along(best.azimuth)
    at = int(np.searchsorted(curve.r, best.r))
    rivals = along + _near(curves, strike - offset)
    if abs(offset) >= _ECHELON_OFFSETS[0] and any(_exceeds(curve, one)[at] for one in rivals):
        return replace(best, kind=EN_ECHELON)
    return on_strike if along else best


def _near(curves: Curves, azimuth: float) -> list[Curve]:
    """Return the one curve nearest an azimuth, if its sector covers it."""
    off = np.abs(azimuth_difference(np.array([one.azimuth for one in curves.curves[1:]]), azimuth))
    is_covered = off.min(initial=np.inf) <= curves.azimuth_tolerance
    return [curves[1 + int(np.argmin(off))]] if is_covered else []


def _clearest_excess(directional: Sequence[Curve], among: Curves) -> Feature | None:
    # Clusters make every direction differ from chance, so the best of all must earn its place.
    best, isotropic = None, among.isotropic
    tries = max(len(directional), 1) * len(isotropic.r)
    errors = -stdtrit(max(among.simulations - 1, 1), LEVEL / tries)
    for curve in directional:
        assured = curve.value - curve.expected - 2 * _error(curve)
        is_clear = _exceeds(curve, isotropic, errors)
        for one in features(curve):
            within = np.flatnonzero(is_clear & (curve.r >= one.start) & (curve.r <= one.end))
            if one.kind in (CLUSTERING, *MAXIMA) and len(within):
                at = int(within[np.argmax(assured[within])])
                peak = replace(one, r=float(curve.r[at]), value=float(curve.value[at]))
                best = max(best or (-np.inf, peak), (assured[at], peak), key=lambda pair: pair[0])
    return None if best is None else replace(best[1], kind=ALIGNMENT)


def _error(curve: Curve) -> Floats:
    """Return the standard error of g. Counts scatter more where they are higher."""
    if curve.envelope is None:
        return np.full(len(curve.r), np.nan)
    raised = np.clip(curve.value / np.fmax(curve.expected, 1e-9), 1, 1e3)
    return curve.envelope.spread * np.sqrt(raised * curve.overdispersion)


def lead(curve: Curve, other: Curve) -> Floats:
    """Return by how many standard errors one g exceeds another."""
    return (curve.value - other.value) / np.fmax(np.hypot(_error(curve), _error(other)), 1e-300)


def _exceeds(curve: Curve, other: Curve, errors: float = _PROMINENCE) -> Bools:
    return curve.value - other.value > errors * np.hypot(_error(curve), _error(other))

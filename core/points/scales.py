"""The distances, directions and bandwidths at which curves are estimated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Union

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.text import rounded
from ..geometry.points import PointPattern

MOST_DISTANCES = 2000
MOST_AZIMUTHS = 180
#: By default, curves end where a point has this many neighbours, so big maps stay quick. On huge
#: ones they end sooner, where all the points together have so many.
_NEIGHBOURS, _FEWEST_NEIGHBOURS, _ALL_NEIGHBOURS = 1000, 50, 1e8


@dataclass(frozen=True)
class Steps:
    """Evenly spaced distances. The default maximum suits the window and the number of points."""

    maximum: float | None = None
    #: By default 50, or as many as rings of the default bandwidth need to leave no gap.
    count: int | None = None
    #: Space them evenly in the logarithm, from a hundredth of the maximum.
    log: bool = False


Distances = Union[Steps, Sequence[float], Floats, None]
#: One half-width, or (below, above, t): the first for distances below t, the second from t on.
Bandwidth = Union[float, Sequence[float], None]


def resolve_distances(
    distances: Distances, points: PointPattern, *, for_rings: bool = False
) -> Floats:
    """Return distinct, ascending distances."""
    if distances is None:
        distances = Steps()
    if isinstance(distances, Steps):
        top = distances.maximum
        if top is None:
            each = np.clip(_ALL_NEIGHBOURS / max(len(points), 1), _FEWEST_NEIGHBOURS, _NEIGHBOURS)
            top = distance_holding(each, points)
        if not 0 < top < np.inf:
            raise FracPatternError("The largest distance must be above zero.")
        count = distances.count
        if count is None:
            needed = top / default_bandwidth(points) if for_rings and not distances.log else 0
            count = int(np.clip(50 * np.ceil(needed / 50), 50, 200))
        _check_count(count)
        steps = np.arange(1.0, count + 1)
        if distances.log:
            return top * 100.0 ** ((steps - count) / max(count - 1, 1))
        return top * steps / count
    r = np.unique(np.asarray(distances, dtype=float))
    _check_count(len(r))
    if not (r[0] >= 0 and 0 < r[-1] < np.inf):
        raise FracPatternError("Distances cannot be negative, and one must be above zero.")
    if r[0] > points.window.diameter:
        raise FracPatternError(
            f"Every distance is beyond the window's diameter of {rounded(points.window.diameter)}."
        )
    return r


def distance_holding(neighbours: float, points: PointPattern) -> float:
    """Return a round distance that holds about so many neighbours."""
    return float(f"{reach_of(neighbours, points):.2g}")


def reach_of(neighbours: float, points: PointPattern) -> float:
    """Return the distance that holds so many neighbours, unless the window is too small."""
    return float(min(points.window.half_width, np.sqrt(neighbours / np.pi / points.intensity)))


def _check_count(count: int) -> None:
    if not 1 <= count <= MOST_DISTANCES:
        raise FracPatternError(f"A curve takes 1 to {MOST_DISTANCES:,} distances, not {count:,}.")


def default_bandwidth(points: PointPattern) -> float:
    return 0.1 / float(np.sqrt(points.intensity))


def resolve_bandwidth(bandwidth: Bandwidth, r: Floats, points: PointPattern) -> Floats:
    """Return the half-width of the ring at each distance."""
    if bandwidth is None:
        return np.full(len(r), default_bandwidth(points))
    values = np.atleast_1d(np.asarray(bandwidth, dtype=float))
    if len(values) not in (1, 3) or not ((values > 0) & np.isfinite(values)).all():
        raise FracPatternError(
            "The bandwidth must be one distance above zero, or three: "
            "the half-width below t, the half-width above t, and t."
        )
    return (
        np.full(len(r), values[0])
        if len(values) == 1
        else np.where(r < values[2], values[0], values[1])
    )


def resolve_azimuths(azimuths: Sequence[float], tolerance: float) -> tuple[float, ...]:
    """Return distinct azimuths in [0, 180), in the order given."""
    if not 0 < tolerance <= 90:
        raise FracPatternError("The azimuth tolerance must be above 0 and at most 90 degrees.")
    if not np.isfinite(azimuths).all():
        raise FracPatternError("An azimuth is infinite or not a number.")
    distinct = tuple(dict.fromkeys(round(float(azimuth) % 180, 9) % 180 for azimuth in azimuths))
    if len(distinct) > MOST_AZIMUTHS:
        raise FracPatternError(
            f"At most {MOST_AZIMUTHS} azimuths are allowed, not {len(distinct)}."
        )
    return distinct

"""Local K: where a pattern is clustered or anticlustered, with false discoveries controlled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr, bdtrc

from ..base.arrays import Floats, batches
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.threads import in_threads
from ..geometry.disc_areas import DiscAreas
from ..geometry.points import PointPattern
from ..inference.p_values import LEVEL, q_values
from .curves import K
from .neighbours import in_compact_order, neighbour_counts
from .pair_limit import check_pairs, share_within
from .rings import Rings
from .scales import resolve_distances
from .statistics import require_points

#: By default, discs hold this many neighbours on average. Few cannot show a gap; many blur.
_NEIGHBOURS = np.array([5, 15, 45])


@dataclass(frozen=True, eq=False)
class LocalK:
    """For each point, the result at the distance where it differs most from random points."""

    points: PointPattern
    distances: Floats
    false_discovery_rate: float
    r: Floats
    count: Floats
    expected: Floats
    #: Two-sided, and multiplied by the number of distances tried.
    p_value: Floats
    #: The lowest false discovery rate at which the point is flagged.
    q_value: Floats

    @property
    def normalised(self) -> Floats:
        """Local K over pi r squared: neighbours found over neighbours expected."""
        return self.count / self.expected

    @property
    def verdict(self) -> NDArray[np.str_]:
        side = np.where(self.count > self.expected, K.above, K.below)
        return np.where(self.q_value <= self.false_discovery_rate, side, "random")


def local_k(
    points: PointPattern,
    *,
    distances: Sequence[float] | Floats | None = None,
    false_discovery_rate: float = LEVEL,
    progress: Progress = silent,
) -> LocalK:
    """Compare each point's neighbour counts with those of random points.

    With the point held and the others random, a count is exactly binomial, with the share of the
    window that the disc covers as its probability. So nothing is simulated.
    """
    require_points(len(points))
    if not 0 < false_discovery_rate < 1:
        raise FracPatternError("The false discovery rate must lie between 0 and 1.")
    window, others = points.window, len(points) - 1
    if distances is None:
        distances = np.minimum(np.sqrt(_NEIGHBOURS / np.pi / points.intensity), window.half_width)
    r = resolve_distances(distances, points)
    r = r[r > 0]
    discs = Rings(0 * r, r, (), 90.0, window.noise)
    check_pairs(len(points) ** 2 * share_within(discs.reach, window.area))
    areas, order = DiscAreas(window, r), in_compact_order(points.xy)

    def test(some: slice, progress: Progress) -> Floats:
        xy = points.xy[order[some]]
        count = neighbour_counts(xy, points.xy, discs, 1, progress)[:, 0].round().astype(int)
        share = np.clip(areas(xy)[:, 0] / window.area, 1e-300, 1.0)
        tail = np.minimum(bdtr(count, others, share), bdtrc(count - 1, others, share))
        best = np.arange(len(xy)), np.argmin(tail, axis=1)
        p_value = np.minimum(2 * len(r) * tail[best], 1.0)
        return np.array([r[best[1]], count[best], others * share[best], p_value])

    jobs = list(batches(np.full(len(order), max(len(r), 256)), 2**19))
    columns = np.empty((4, len(order)))
    columns[:, order] = np.hstack(list(in_threads(test, jobs, progress)))
    radius, count, expected, p_value = columns
    return LocalK(
        points, r, false_discovery_rate, radius, count, expected, p_value, q_values(p_value)
    )

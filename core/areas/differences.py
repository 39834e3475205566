"""Which sample areas differ by more than chance, and groups of those that do not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.special import gammaincinv, ndtr, stdtrit

from ..base.arrays import Floats, Ints
from ..base.progress import Progress, silent
from ..inference.p_values import LEVEL
from ..inference.totals import total_limits
from ..network.network import Network
from .blocks import Blocks
from .measures import CONNECTIONS, LENGTH, P21, STRIKE, Sums, area_sums

#: The shares of the chance of a false difference. The sets' shares and strikes divide the rest.
_SHARES = {P21: 0.4, LENGTH: 0.15, CONNECTIONS: 0.15}
#: With fewer traces, an area says nothing of their kind, or of their clustering.
_FEWEST = 5
#: The range of the variance over that of independent traces. Evenly spaced joints are below 1.
_INFLATIONS = (0.5, 1000.0)
#: Set on even maps, random and clustered: how much of the growth of the scatter with the size of a
#: part goes on up to the whole area, and the degrees of freedom that one area's parts are worth.
_GROWTH, _FREEDOM = 0.75, 7.0


@dataclass(frozen=True, eq=False)
class Measure:
    """One measure in every area, with 95 % limits, and for every pair of areas."""

    #: `p21`, `length`, `connections`, `share` or `strike`; the last two are of `set`.
    kind: str
    set: str
    value: Floats
    lower: Floats
    upper: Floats
    #: By pair, in the order of `np.triu_indices`: the difference in standard errors, and its
    #: p-value, which allows for all the pairs and measures.
    score: Floats
    p_value: Floats


@dataclass(frozen=True, eq=False)
class Differences:
    measures: tuple[Measure, ...]
    #: The two areas of each pair.
    first: Ints
    second: Ints
    #: For each area, from 1 for the most intensely fractured. No two areas of a group differ.
    group: Ints

    @property
    def p_value(self) -> Floats:
        """For each pair, that of its clearest difference."""
        return np.min([one.p_value for one in self.measures], axis=0)

    @property
    def differs(self) -> np.ndarray:
        return self.p_value <= LEVEL


def area_differences(
    network: Network, areas: Sequence[Blocks], progress: Progress = silent
) -> Differences:
    """Compare every two areas. The chance of any false difference is about 5 %."""
    every = area_sums(network, areas, progress)
    first, second = np.triu_indices(len(areas), 1)
    rest = (1 - sum(_SHARES.values())) / max(len(every) - len(_SHARES), 1)
    measures = tuple(_measure(one, first, second, _SHARES.get(one.kind, rest)) for one in every)
    return Differences(measures, first, second, _groups(measures))


def _inflation(sums: Sums) -> tuple[Floats, float]:
    """Return each area's variance over that of independent traces, and the degrees of freedom."""
    used = (sums.items >= _FEWEST) & (sums.due > 1e-12 * sums.moments.sum(axis=1)[:, None]).all(
        axis=1
    )
    if not used.any():
        return np.ones(len(used)), np.inf
    own = sums.seen[used] / sums.due[used]
    weight = np.minimum(sums.items[used], 50)
    quarters, blocks = np.average(own, axis=0, weights=weight)
    # Clusters straddle the cuts, so that small parts show too little of them. What is gained from
    # blocks to quarters is mostly gained again from quarters to the whole.
    growth = np.clip(quarters / max(blocks, 1e-9), 1, 4) ** _GROWTH
    pooled = np.clip(max(quarters, (quarters + blocks) / 2) * growth, *_INFLATIONS)
    # An area that is clearly patchier than the rest keeps some of that.
    factor = np.ones(len(used))
    factor[used] = np.maximum((1 + own[:, 1] / max(blocks, 1e-9)) / 2, 1)
    return pooled * factor, _FREEDOM * weight.sum() ** 2 / (weight @ weight)


def _measure(sums: Sums, first: Ints, second: Ints, share: float) -> Measure:
    inflation, freedom = _inflation(sums)
    bottom = np.where(sums.bottom > 0, sums.bottom, np.nan)
    value = sums.top / bottom
    # If two areas are alike, they have one ratio, and the same scatter of items about it.
    common = (sums.top[first] + sums.top[second]) / (bottom[first] + bottom[second])
    a, b = (inflation[area] * sums.squares(common, area) for area in (first, second))
    pooled = (a + b) / (bottom[first] * bottom[second])
    variance = np.maximum(pooled, a / bottom[first] ** 2 + b / bottom[second] ** 2)
    gap = np.abs(value[first] - value[second])
    is_tested = (variance > 0) & (gap > 1e-9 * np.maximum(np.abs(common), sums.kind == STRIKE))
    if sums.kind != P21:
        is_tested &= np.minimum(sums.items[first], sums.items[second]) >= _FEWEST
    score = np.where(is_tested, gap / np.sqrt(np.where(is_tested, variance, 1)), 0)
    p_value = np.minimum(range_tail(score, len(value), freedom) / share, 1)
    value, lower, upper = _with_limits(sums, value, inflation, freedom)
    return Measure(sums.kind, sums.set, value, lower, upper, score, p_value)


def _with_limits(sums: Sums, value: Floats, inflation: Floats, freedom: float) -> Floats:
    variance = inflation * sums.squares(np.nan_to_num(value))
    bottom = np.where(sums.bottom > 0, sums.bottom, np.nan)
    if sums.kind == P21:
        typical = variance.sum() / sums.top.sum() if sums.top.any() else np.nan
        return np.array([value, *total_limits(sums.top, variance, typical, freedom) / bottom])
    is_known = (sums.items >= _FEWEST) & (variance > 1e-12 * sums.moments.sum(axis=1))
    items = np.where(is_known, sums.items, np.nan)
    quantile = stdtrit(np.nan_to_num(np.minimum(items - 1, freedom), nan=1), 0.975)
    margin = quantile * np.sqrt(variance * items / (items - 1)) / bottom
    if sums.kind == LENGTH:
        mean = 1 / np.where(value > 0, value, np.nan)
        return mean * np.exp([np.zeros(len(mean)), -margin * mean, margin * mean])
    values = np.array([value, value - margin, value + margin])
    if sums.kind == STRIKE:  # not wrapped at 180°, so that the limits stay in order
        return values + sums.origin
    return np.clip(values, 0, 2 if sums.kind == CONNECTIONS else 1)


def range_tail(score: Floats, count: int, freedom: float) -> Floats:
    """Return the chance that the widest gap among so many areas is this many standard errors.

    That is Tukey's studentised range, which scipy would take minutes over for all the pairs.
    """
    gaps, logs = _normal_range_tail(count)
    # The errors are themselves estimated: average over their law, finely where it is small.
    normal = np.linspace(-7, 4, 89)
    weight, half = np.exp(-(normal**2) / 2), min(freedom, 1e6) / 2
    scale = np.sqrt(gammaincinv(half, ndtr(normal)) / half)
    tail = np.exp(np.interp(np.outer(gaps, scale), gaps, logs)) @ weight / weight.sum()
    return np.exp(np.interp(score, gaps, np.log(tail)))


@lru_cache(maxsize=4)
def _normal_range_tail(count: int) -> tuple[Floats, Floats]:
    gaps = np.append(np.linspace(0, 8, 161), np.geomspace(8.2, 100, 40))
    highest = np.linspace(-8, 14, 441)
    below, far_below = ndtr(highest), ndtr(highest - np.sqrt(2) * gaps[:, None])
    weight = np.exp(-(highest**2) / 2) * below ** (count - 1)
    some_far = -np.expm1((count - 1) * np.log1p(-np.minimum(far_below / below, 1 - 1e-16)))
    return gaps, np.log(np.maximum(some_far @ weight / weight.sum(), 1e-100))


def _groups(measures: Sequence[Measure]) -> Ints:
    """Join the most alike first, by the measures that tell areas apart, until two would differ."""
    p21 = measures[0].value
    telling = [one for one in measures if (one.p_value <= LEVEL).any()]
    if not telling:
        return np.ones(len(p21), dtype=np.intp)
    distance = np.sqrt(np.sum([one.score**2 for one in telling], axis=0))
    distance /= distance.max()
    distance += 2 * np.any([one.p_value <= LEVEL for one in telling], axis=0)
    group = fcluster(linkage(distance, "complete"), 1.5, "distance") - 1
    order = np.argsort(-np.bincount(group, p21) / np.bincount(group), kind="stable")
    return np.argsort(order)[group] + 1

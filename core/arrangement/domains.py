"""Part a map into ground where a set is dense and ground where it is sparse, of any shape.

The outline is the best balance of likelihood against its own length, which a minimum cut finds
exactly (Greig et al. 1989).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, maximum_flow
from scipy.special import fdtrc

from ..base.arrays import Bools, Floats, Ints
from .evidence import Evidence
from .spread import Spread

_LEAST_RATIO, _LEAST_SHARE = 2.0, 0.08
#: So great a contrast is worth a weak word on less evidence. Random traces never come near it.
_STRIKING_RATIO, _STRIKING_LEVEL = 4.0, 0.02
#: Over the root of the window's area. Anything thinner is a corridor, or the gap between two.
_LEAST_THICKNESS = 0.2
#: An outline that nears this many crossings of the map makes a finding weak.
_WINDING = 3.0
#: An outline counts as so many parameters, and as so many more for each crossing of the map.
_PARAMETERS = (4.0, 5.0)
#: A side that is sparser than this counts as empty.
MOST_CONTRAST = 30.0


@dataclass(frozen=True, eq=False)
class Domain:
    evidence: Evidence
    #: The ground where the traces are dense, and the rest, as shapely polygons.
    dense: Any
    sparse: Any
    #: P21 in each.
    dense_p21: float
    sparse_p21: float

    @property
    def dense_share(self) -> float:
        """The share of the length that lies in the dense part."""
        dense, sparse = self.dense_p21 * self.dense.area, self.sparse_p21 * self.sparse.area
        return float(dense / (dense + sparse))

    @property
    def ratio(self) -> float:
        return _contrast(self.dense_p21, self.sparse_p21)


def _contrast(dense: float, sparse: float) -> float:
    return dense / sparse if dense < MOST_CONTRAST * sparse else MOST_CONTRAST


@dataclass(frozen=True, eq=False)
class Split:
    spread: Spread
    is_dense: Bools
    #: The length of the outline inside the window, over the root of its area.
    outline: float

    def levels(self, length: Floats) -> tuple[float, float]:
        dense, sparse = (
            float(length[side].sum() / self.spread.area[side].sum())
            for side in (self.is_dense, ~self.is_dense)
        )
        return dense, sparse

    @property
    def intensity(self) -> Floats:
        dense, sparse = self.levels(self.spread.length)
        return np.maximum(
            np.where(self.is_dense, dense, sparse), max(dense, sparse) / MOST_CONTRAST
        )

    @property
    def parameters(self) -> float:
        return _PARAMETERS[0] + _PARAMETERS[1] * self.outline

    @property
    def ratio(self) -> float:
        return _contrast(*self.levels(self.spread.length))

    @property
    def evidence(self) -> Evidence:
        noise = self.spread.noise(self.intensity)
        gain = max(self.spread.log_likelihood(self.intensity), 0) / noise.scale
        p_value = fdtrc(2 * self.parameters, noise.degrees_of_freedom, gain / self.parameters)
        evidence = Evidence.of(p_value, np.log(max(self.ratio, 1)), np.log(_LEAST_RATIO))
        # A winding outline may only be wrapping a few large clusters.
        plainness = max(_WINDING / self.outline, 1.0) if self.outline else np.inf
        evidence = Evidence(evidence.p_value, min(evidence.margin, plainness))
        is_striking = self.ratio >= _STRIKING_RATIO and p_value <= _STRIKING_LEVEL
        return evidence.at_least_weak() if is_striking else evidence

    def domain(self, evidence: Evidence) -> Domain:
        raster = self.spread.raster
        chosen = np.zeros(raster.shape, dtype=bool)
        chosen.flat[self.spread.pixels] = self.is_dense
        # Pixels beyond the window follow the nearest one in it, so no rim is left over.
        nearest = ndimage.distance_transform_edt(raster.area == 0, return_indices=True)[1]
        dense = raster.outline(chosen[tuple(nearest)])
        sparse = raster.window.polygon.difference(dense.buffer(1e-6 * raster.side))
        return Domain(evidence, dense, sparse, *self.levels(self.spread.true_length))


def best_split(spread: Spread) -> Split | None:
    """Return None unless there are two sides that are both large and thick."""
    first, second, side = _neighbours(spread)
    size = np.sqrt(spread.area.sum())
    # The more traces there are, the finer the noise that an outline could follow.
    cost = side * np.sqrt(spread.length.sum() / spread.least_scale) / size
    found = []
    for stiffness in (1.2, 3.5, 10):
        is_dense = _settled(spread, first, second, stiffness * cost)
        outline = float(side[is_dense[first] != is_dense[second]].sum() / size)
        smaller = min(spread.area[is_dense].sum(), spread.area[~is_dense].sum()) / size**2
        if smaller < _LEAST_SHARE:
            break
        parts = _parts(spread, is_dense) + _parts(spread, ~is_dense)
        is_banded = parts > _parts(spread, spread.area > 0) + 2
        if 2 * smaller >= _LEAST_THICKNESS * outline and not is_banded:
            found.append(Split(spread, is_dense, outline))
    scale = min((spread.noise(one.intensity).scale for one in found), default=1.0)
    return max(
        found,
        key=lambda one: spread.log_likelihood(one.intensity) / scale - one.parameters,
        default=None,
    )


def _settled(spread: Spread, first: Ints, second: Ints, cost: Floats) -> Bools:
    """Find the outline for two levels and the levels for the outline in turn, then smooth it."""
    surplus = spread.length - spread.area * spread.length.sum() / spread.area.sum()
    is_dense = _smoothed(spread, surplus, 1 / 8) > 0
    for _ in range(4):
        if is_dense.all() or not is_dense.any():
            break
        before, intensity = is_dense, Split(spread, is_dense, 0.0).intensity
        dense, sparse = intensity.max(), intensity.min()
        gain = spread.length * np.log(dense / sparse) - spread.area * (dense - sparse)
        is_dense = _minimum_cut(gain / spread.least_scale, first, second, cost)
        if (is_dense == before).all():
            break
    return _smoothed(spread, np.where(is_dense, 1, -1) * spread.area, 1 / 25) > 0


def _parts(spread: Spread, chosen: Bools) -> int:
    """Count the separate parts of some pixels, without crumbs."""
    picture = np.zeros(spread.raster.shape, dtype=bool)
    picture.flat[spread.pixels] = chosen
    label = ndimage.label(picture, np.ones((3, 3)))[0].flat[spread.pixels]
    return int(np.count_nonzero(np.bincount(label, spread.area)[1:] > 0.02 * spread.area.sum()))


def _smoothed(spread: Spread, values: Floats, share: float) -> Floats:
    """Smooth over this share of the window's size."""
    picture = np.zeros(spread.raster.shape)
    picture.flat[spread.pixels] = values
    sigma = share * np.sqrt(spread.area.sum()) / spread.raster.side
    return ndimage.gaussian_filter(picture, sigma, mode="constant").flat[spread.pixels]


def _neighbours(spread: Spread) -> tuple[Ints, Ints, Floats]:
    """Return pairs of pixels, and lengths whose sum along any outline is its length (Crofton)."""
    place = np.full(spread.raster.shape, -1)
    place.flat[spread.pixels] = np.arange(len(spread.pixels))
    padded, (columns, rows), found = np.pad(place, 1, constant_values=-1), place.shape, []
    for x, y in ((1, 0), (0, 1), (1, 1), (1, -1)):
        other = padded[1 + x : 1 + x + columns, 1 + y : 1 + y + rows]
        both = (place >= 0) & (other >= 0)
        side = np.pi / 8 * spread.raster.side / np.hypot(x, y)
        found.append((place[both], other[both], np.full(np.count_nonzero(both), side)))
    first, second, sides = (np.concatenate(column) for column in zip(*found))
    return first, second, sides


def _minimum_cut(gain: Floats, first: Ints, second: Ints, cost: Floats) -> Bools:
    """Choose the pixels with the greatest total gain, less the cost of each pair that is parted."""
    count = len(gain)
    source, sink, every = count, count + 1, np.arange(count)
    start = np.concatenate([first, second, np.where(gain > 0, source, every)])
    end = np.concatenate([second, first, np.where(gain > 0, every, sink)])
    capacity = np.concatenate([cost, cost, np.abs(gain)])
    whole = np.round(capacity * (2**29 / capacity.sum())).astype(np.int32)
    graph = csr_matrix(
        (whole, (start.astype(np.int32), end.astype(np.int32))), shape=(count + 2,) * 2
    )
    left = graph - maximum_flow(graph, source, sink).flow
    left.eliminate_zeros()
    chosen = np.zeros(count + 2, dtype=bool)
    chosen[breadth_first_order(left, source, return_predecessors=False)] = True
    return chosen[:count]

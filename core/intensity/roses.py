"""A rose for each cell of a map."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.geometry import Point

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..geometry.vectors import direction_of
from ..geometry.window import polygons_in
from ..network.sets import Sets
from .cell_maps import CellMap

#: In degrees. Petals are centred on 0°, 10° and so on.
PETAL = 10
MOST_ROSES = 20_000
_PETALS = 180 // PETAL


def petal_of(azimuth: Floats) -> Ints:
    return np.floor(azimuth / PETAL + 0.5).astype(np.intp) % _PETALS


@dataclass(frozen=True, eq=False)
class Roses:
    """Arrays have a row for each petal of each set in each cell, if it holds any length."""

    cells: CellMap
    cell: Ints
    #: The place in `set_names`, or -1.
    set: Ints
    azimuth: Floats
    p21: Floats
    #: Of the length in the cell.
    share: Floats
    #: Where the set's part of the petal begins and ends, over the length of the cell's longest.
    inner: Floats
    outer: Floats

    @property
    def set_names(self) -> tuple[str, ...]:
        return self.cells.network.sets.names

    def unit_wedges(self) -> Floats:
        """Return two opposite closed rings for each row, about the origin. Areas go as shares."""
        turns = self.azimuth[:, None] + PETAL * np.linspace(-0.5, 0.5, 3)
        arc = direction_of(turns.ravel()).reshape(-1, 3, 2)
        outer, inner = self.outer[:, None, None] * arc, self.inner[:, None, None] * arc[:, ::-1]
        ring = np.concatenate([outer, inner, outer[:, :1]], axis=1)
        return np.stack([ring, -ring], axis=1)

    def wedges(self, radius: float | None = None, progress: Progress = silent) -> Floats:
        """Place them on the map. By default, each rose is as large as fits in its cell."""
        if radius is not None and not 0 < radius < np.inf:
            raise FracPatternError("The radius of the roses must be above zero.")
        shapes = self.cells.shapes()
        places = np.zeros((len(shapes), 3))
        for cell in np.unique(self.cell).tolist():
            progress(cell / len(shapes))
            places[cell] = _room(shapes[cell])
        places[:, 2] = radius or 0.95 * np.minimum(places[:, 2], self.cells.pitch / 2)
        place = places[self.cell, None, None]
        return place[..., :2] + place[..., 2:] * self.unit_wedges()


def rose_map(cells: CellMap, *, progress: Progress = silent) -> Roses:
    """Share each cell's length out by the azimuths of its traces, and by their sets."""
    network = cells.network
    if len(cells.set_p21) > MOST_ROSES:
        raise FracPatternError(
            f"There are {len(cells.set_p21):,} cells, and the limit for roses is {MOST_ROSES:,}, "
            "so use larger cells."
        )
    if cells.again is None:
        raise FracPatternError("Roses need a map from grid_map, circle_map or polygon_map.")
    # Each petal of each set is mapped as a set of its own. A closed trace has no azimuth.
    azimuth, kinds = network.traces.azimuth, len(network.sets.names) + 1
    known, index = np.isfinite(azimuth), np.full(len(azimuth), -1, dtype=np.intp)
    keys = petal_of(azimuth[known]) * kinds + network.sets.index[known] % kinds
    keys, index[known] = np.unique(keys, return_inverse=True)
    by_petal = replace(network, sets=Sets(tuple(map(str, keys)), index))
    p21 = np.nan_to_num(cells.again(by_petal, progress).set_p21)

    petal, member = np.divmod(keys, kinds)
    total = p21.sum(axis=1, keepdims=True)
    share = p21 / np.where(total > 0, total, 1)
    # Within a petal, the sets lie one beyond the other.
    is_before = (petal[:, None] == petal) & (member[:, None] < member)
    below = share @ is_before
    longest = (below + share).max(axis=1, initial=0)
    cell, column = at = np.nonzero(share > 1e-9)
    inner, outer = (np.sqrt(one[at] / longest[cell]) for one in (below, below + share))
    member = np.where(member == kinds - 1, -1, member)[column]
    return Roses(cells, cell, member, 1.0 * PETAL * petal[column], p21[at], share[at], inner, outer)


def _room(shape: Any) -> tuple[float, float, float]:
    """Return the centre and the radius of a large circle in a polygon."""
    part = max(polygons_in(shape), key=lambda one: one.area)
    edge, centre = part.boundary, part.centroid
    radius = edge.distance(centre) * part.contains(centre)
    if radius < 0.4 * np.sqrt(part.area / np.pi):
        x, y = (np.linspace(a, b, 9)[1:-1] for a, b in np.reshape(part.bounds, (2, 2)).T)
        tried = [centre, part.representative_point(), *(Point(a, b) for a in x for b in y)]
        centre = max(tried, key=lambda one: edge.distance(one) * part.contains(one))
        radius = edge.distance(centre)
    return centre.x, centre.y, radius

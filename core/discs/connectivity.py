"""How discs connect: their intersections and clusters, and whether one spans the box."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, run_starts, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..geometry.graphs import components
from .network import Discs
from .sections import chords, span_in_box

_MOST_INTERSECTIONS = 30_000_000


@dataclass(frozen=True, eq=False)
class DiscConnectivity:
    discs: Discs
    #: The two discs of each intersection inside the box, and its two ends.
    pairs: Ints
    ends: Floats
    #: For each disc: its cluster, numbered from 0 by falling area. For each cluster: the faces.
    cluster: Ints
    touches: Bools

    @property
    def intersections(self) -> Ints:
        return np.bincount(self.pairs.ravel(), minlength=len(self.discs))

    @property
    def percolates(self) -> bool:
        """Whether one cluster touches all six faces of the box."""
        return bool(self.touches.all(axis=1).any())

    def by_size(self, classes: int = 12) -> Floats:
        """Return rows of mean size, number of discs, and mean intersections per disc."""
        size = self.discs.size
        index = np.digitize(size, np.geomspace(size.min(), size.max() * 1.0001, classes + 1)[1:])
        counts = np.bincount(index)
        table = np.column_stack(
            [sums(index, size, 0), counts**2, sums(index, self.intersections, 0)]
        )
        return table[counts > 0] / counts[counts > 0, None]


def disc_connectivity(discs: Discs, *, progress: Progress = silent) -> DiscConnectivity:
    """Find the exact intersections inside the box. Discs in one plane do not count as meeting."""
    centre, normal, radius, box = discs.centre, discs.normal, discs.size / 2, discs.box
    pairs, ends, total = [np.empty((0, 2), dtype=np.intp)], [np.empty((0, 2, 3))], 0
    for i, j in _near_pairs(centre, radius, progress):
        middle, direction, half = chords(centre[i], normal[i], radius[i], centre[j], normal[j])
        towards = centre[j] - middle
        along = np.einsum("nd,nd->n", towards, direction)
        squared = radius[j] ** 2 - np.einsum("nd,nd->n", towards, towards) + along**2
        other = np.sqrt(np.where(squared > 0, squared, np.nan))
        enters, leaves = span_in_box(middle, direction, box)
        low = np.maximum.reduce([-half, along - other, enters])
        high = np.minimum.reduce([half, along + other, leaves])
        met = np.flatnonzero(high > low)
        pairs.append(np.column_stack([i[met], j[met]]))
        ends.append(
            middle[met, None] + np.column_stack([low, high])[met, :, None] * direction[met, None]
        )
        if (total := total + len(met)) > _MOST_INTERSECTIONS:
            raise FracPatternError(
                f"There are more than the limit of {_MOST_INTERSECTIONS:,} intersections."
            )
    label = components(len(discs), *np.vstack(pairs).T)
    cluster = np.argsort(np.argsort(-sums(label, radius**2, 0), kind="stable"))[label]
    touches = np.zeros((cluster.max(initial=0) + 1, 6), dtype=bool)
    for face, (axis, corner) in enumerate((a, c) for a in np.eye(3) for c in (box.low, box.high)):
        middle, direction, half = chords(centre, normal, radius, corner, axis[None])
        enters, leaves = span_in_box(middle, direction, box)
        touches[cluster[np.minimum(half, leaves) > np.maximum(-half, enters)], face] = True
    return DiscConnectivity(discs, np.vstack(pairs), np.vstack(ends), cluster, touches)


def _near_pairs(centre: Floats, radius: Floats, progress: Progress) -> Iterator[tuple[Ints, Ints]]:
    """Yield the pairs whose spheres overlap. Classes of size keep each search's reach tight."""
    order = np.argsort(-radius, kind="stable")
    starts = np.flatnonzero(run_starts(np.floor(np.log2(radius[order]))))
    classes = np.split(order, starts[1:]) if len(order) else []
    trees, done = [cKDTree(centre[members]) for members in classes], 0
    for number, members in enumerate(classes):
        start, size = 0, 16
        while start < len(members):
            progress((done + start) / len(order))
            some, found = members[start : start + size], 0
            probe = cKDTree(centre[some])
            for others, tree in zip(classes[number:], trees[number:]):
                near = probe.sparse_distance_matrix(
                    tree, radius[some[0]] + radius[others[0]], output_type="ndarray"
                )
                i, j, found = some[near["i"]], others[near["j"]], found + len(near)
                keep = (near["v"] <= radius[i] + radius[j]) & ((i < j) | (others is not members))
                yield i[keep], j[keep]
            start, size = start + size, int(np.clip(size * 200_000 // (found + 1), 1, 8 * size))
        done += len(members)

"""The sequential parent-daughter process of Bonneau et al. (2016), in the plane or in space.

The paper rescans N fresh seeds in every sequence. Here a grid holds, for each cell, an upper bound
on the weight. Positions are proposed from those bounds and accepted by their true weight, which
draws exactly from the prior times the weight.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, batches, expand, run_starts
from ..base.errors import FracPatternError
from ..base.progress import Progress
from .density import Density

_MOST_CELLS = 60_000
MOST_SEQUENTIAL = 500_000


@dataclass(frozen=True)
class Sequential:
    """Zones are ellipsoids about a fracture. Their semi-axes are multiples of its radius."""

    sequences: int = 100
    #: How much each concentration zone raises the weight, and each shadow lowers it.
    g: float = 10.0
    h: float = 10.0
    #: In the fracture's plane (alpha), and across it (beta).
    shadow: tuple[float, float] = (1.0, 1.0)
    concentration: tuple[float, float] = (2.0, 0.5)
    #: As in the paper's section 2. Its Appendix A draws the sizes at random in every sequence.
    largest_first: bool = True

    def __post_init__(self) -> None:
        if (
            self.sequences < 1
            or min(self.g, self.h) < 0
            or min(*self.shadow, *self.concentration) <= 0
        ):
            raise FracPatternError(
                "The sequences and the zones' sizes must be above zero, and g and h not below it."
            )

    def weight(self, concentrations: np.ndarray, shadows: np.ndarray) -> Floats:
        return (1 + self.g * concentrations) / (1 + self.h * shadows)

    @property
    def reach(self) -> float:
        return max(*self.shadow, *self.concentration)


def place_sequentially(
    rule: Sequential,
    prior: Density,
    radius: Floats,
    normal: Floats,
    sequence: Ints,
    rng: np.random.Generator,
    progress: Progress,
) -> Floats:
    """Return a centre for each fracture. They must be sorted by sequence."""
    count = len(radius)
    if not count or sequence[0] == sequence[-1]:
        return prior.sample(count, rng)
    if count > MOST_SEQUENTIAL:
        raise FracPatternError(
            f"This would place {count:,} fractures in sequences, and the limit is "
            f"{MOST_SEQUENTIAL:,}."
        )
    zones = _Zones(rule, np.empty_like(normal), radius, normal)
    bounds = _Bounds(prior.refined(min(20 * count, _MOST_CELLS)), zones)
    starts, acceptance = np.append(np.flatnonzero(run_starts(sequence)), count), 1.0
    for start, stop in zip(starts[:-1].tolist(), starts[1:].tolist()):
        done, cumulative = start, np.cumsum(bounds.mass)
        while done < stop:
            progress(done / count)
            tries = int(min(1.5 * (stop - done) / acceptance + 8, 20_000))
            points, cell = bounds.grid.draw(cumulative, tries, rng)
            chance = zones.weight_at(points) / bounds.weight[cell]
            kept = points[rng.random(tries) < chance][: stop - done]
            zones.centre[done : done + len(kept)] = kept
            done, acceptance = done + len(kept), max(0.7 * acceptance + 0.3 * chance.mean(), 1e-4)
        if stop < count:
            zones.close(stop)
            bounds.add(start, stop, progress)
    return zones.centre


class _Zones:
    """The zones of the fractures of earlier sequences, with a tree for each class of size."""

    def __init__(self, rule: Sequential, centre: Floats, radius: Floats, normal: Floats) -> None:
        self.rule, self.centre, self.radius, self.normal = rule, centre, radius, normal
        size_class = np.floor(np.log2(radius.max() / radius))
        order = np.argsort(size_class, kind="stable")
        starts = np.flatnonzero(run_starts(size_class[order], np.arange(len(radius)) // 20_000))
        #: The fractures of each class, in the order in which they are placed.
        self._members = np.split(order, starts[1:])
        self._reach = [rule.reach * radius[members].max() for members in self._members]
        self._trees: dict[int, cKDTree] = {}

    def close(self, stop: int) -> None:
        """Take in the fractures before `stop`."""
        for number, members in enumerate(self._members):
            placed = members[: members.searchsorted(stop)]
            if len(placed) > (self._trees[number].n if number in self._trees else 0):
                self._trees[number] = cKDTree(
                    self.centre.take(placed, axis=0), balanced_tree=False, compact_nodes=False
                )

    def split(self, points: Floats, fracture: Ints) -> tuple[Floats, Floats]:
        """Return the squared distances in the fracture's plane and across it, in its radii."""
        offset = (points - self.centre.take(fracture, axis=0)) / self.radius[fracture, None]
        across = np.einsum("nd,nd->n", offset, self.normal.take(fracture, axis=0)) ** 2
        return np.maximum(np.einsum("nd,nd->n", offset, offset) - across, 0), across

    def weight_at(self, points: Floats) -> Floats:
        if not self._trees:
            return np.ones(len(points))
        probe, found = cKDTree(points, balanced_tree=False), []
        for number, tree in self._trees.items():
            near = probe.sparse_distance_matrix(tree, self._reach[number], output_type="ndarray")
            found.append([near["i"], self._members[number][near["j"]]])
        point, fracture = np.hstack(found)
        squares = self.split(points.take(point, axis=0), fracture)
        shaded = _scaled(squares, self.rule.shadow) <= 1
        loaded = (_scaled(squares, self.rule.concentration) <= 1) & ~shaded
        return self.rule.weight(
            *(np.bincount(point[which], minlength=len(points)) for which in (loaded, shaded))
        )


def _scaled(squares: tuple[Floats, Floats], axes: tuple[float, float]) -> Floats:
    """Return a distance that is 1 on the zone's surface."""
    return np.sqrt(squares[0] / axes[0] ** 2 + squares[1] / axes[1] ** 2)


class _Bounds:
    """Per cell: the concentration zones that may reach into it, and the shadows that cover it."""

    def __init__(self, grid: Density, zones: _Zones) -> None:
        self.grid, self._zones = grid, zones
        self._loaded, self._shaded = np.zeros((2, grid.values.size))
        self.weight, self.mass = np.ones(grid.values.size), grid.values.ravel().copy()

    def add(self, start: int, stop: int, progress: Progress) -> None:
        grid, zones, rule = self.grid, self._zones, self._zones.rule
        reach = rule.reach * zones.radius[start:stop, None]
        low, high = (grid.cell_of(zones.centre[start:stop] + side * reach) for side in (-1, 1))
        for some in batches(np.prod(high - low + 1, axis=1), 2**17):
            progress(stop / len(zones.radius))
            fracture, index = (
                np.arange(some.start, some.stop),
                np.empty((some.stop - some.start, 0), np.intp),
            )
            for axis in range(low.shape[1]):
                owner, value = expand(low[fracture, axis], (high - low + 1)[fracture, axis])
                fracture, index = fracture[owner], np.column_stack([index[owner], value])
            squares = zones.split(grid.low + (index + 0.5) * grid.step, start + fracture)
            # No point of a cell is further from its centre than half its diagonal.
            slack = np.linalg.norm(grid.step) / 2 / zones.radius[start + fracture]
            covered = _scaled(squares, rule.shadow) + slack / min(rule.shadow) <= 1
            touched = _scaled(squares, rule.concentration) - slack / min(rule.concentration) <= 1
            for square, axis_length in zip(squares, rule.concentration):
                touched &= square <= (axis_length + slack) ** 2
            cell = np.ravel_multi_index(tuple(index.T), grid.values.shape)
            self._shaded += np.bincount(cell[covered], minlength=len(self.mass))
            self._loaded += np.bincount(cell[touched & ~covered], minlength=len(self.mass))
            self.weight[cell] = rule.weight(self._loaded[cell], self._shaded[cell])
            self.mass[cell] = self.weight[cell] * grid.values.ravel()[cell]


def sequence_numbers(count: int, sequences: int, rng: np.random.Generator | None = None) -> Ints:
    """Share fractures out among sequences: equally or, given `rng`, at random."""
    if rng is None:
        return np.arange(count, dtype=np.intp) * sequences // max(count, 1)
    return np.sort(rng.integers(sequences, size=count))

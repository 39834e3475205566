"""How the permeability changes with the size of the sample, and whether the map is large enough."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, sums
from ..base.progress import Progress, stage
from ..intensity.grids import blocks_of
from .cells import InCells
from .medium import Medium
from .permeability import Permeability
from .tensors import mean_value

#: The map is divided into about so many squares, while each still holds a few branches.
_COUNTS, _FEWEST_BRANCHES = (4, 9, 25, 64, 256), 8
#: A map is large enough if neither its boundary nor chance moves its value by more than this.
GOOD_ENOUGH = 0.2


@dataclass(frozen=True, eq=False)
class SampleSizes:
    """Mean permeabilities with the head held all round: of the whole map, then of its squares."""

    #: The root of the area.
    size: Floats
    count: Floats
    mean: Floats
    #: The tenth and the ninetieth percentile of the squares that are mostly mapped.
    low: Floats
    high: Floats
    #: What a map without a boundary would give, by extrapolation.
    unbounded: float
    #: The standard error of the whole map's value, over that value.
    error: float

    @property
    def excess(self) -> float:
        """The share of the whole map's value that is due to its boundary."""
        return float(1 - self.unbounded / self.mean[0])

    @property
    def is_large_enough(self) -> bool:
        return self.excess <= GOOD_ENOUGH and self.error <= GOOD_ENOUGH


def _has_no_short_ways(medium: Medium) -> bool:
    return not replace(medium, matrix_k=0.0).solve().tensor.any()


def sample_sizes(result: Permeability, progress: Progress) -> SampleSizes | None:
    """Return None if nothing flows, or if ways along the boundary would drown a matrix."""
    medium = result.mapped
    if not (result.spans or (medium.matrix_k and _has_no_short_ways(medium))):
        return None
    window, conduits = medium.window, medium.conduits
    solution = medium.solve(None, stage(progress, 0, 0.2)) if result.rectangle else result.solution
    whole = float(mean_value(solution.tensor))
    if not whole:
        return None
    counts = [*_COUNTS[:2], *(n for n in _COUNTS[2:] if len(conduits) >= _FEWEST_BRANCHES * n)]
    table, errors = [[np.sqrt(window.area), 1, whole, np.nan, np.nan]], []
    held = [np.count_nonzero(conduits.on_boundary[conduits.ends])]
    for done, count in enumerate(counts):
        grid = blocks_of(window, count)
        share = stage(stage(progress, 0.2, 1), done / len(counts), (done + 1) / len(counts))
        solved = InCells.of(medium, grid, share)
        values, weight = mean_value(solved.tensors), grid.area / grid.area.sum()
        mean, full = weight @ values, values[grid.area >= 0.7 * grid.full_area]
        ends = np.percentile(full, [10, 90]) if len(full) >= 4 else (np.nan, np.nan)
        table.append([grid.size, len(grid), mean, *ends])
        held.append(np.count_nonzero(solved.conduits.on_boundary[solved.conduits.ends]))
        # Over the whole map's value: their own mean is swollen by their boundaries.
        scatter = np.linalg.norm(weight * (values - mean)) / whole
        errors.append(scatter / np.sqrt(max(1 - weight @ weight, 0.5)))
    size, number, mean, low, high = np.array(table).T
    # Each end that is held adds about as much, so the largest samples point to none at all.
    added = np.subtract(held[1:3], held[0])
    slope = added @ (mean[1:3] - whole) / max(added @ added, 1)
    unbounded = float(np.clip(whole - slope * held[0], medium.matrix_k, whole))
    # A long trace runs through many squares, so their scatter does not show its luck.
    of_traces = sums(result.network.topology.trace[conduits.branch], solution.part, 0) / whole
    error = float(np.hypot(max(errors[:2]), np.linalg.norm(of_traces)))
    return SampleSizes(size, number, mean, low, high, unbounded, error)

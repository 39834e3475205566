"""A tensor for each cell of a grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import rounded
from ..geometry.inner_rectangle import Rectangle
from ..geometry.lines import Lines
from ..intensity.grids import Grid, round_size
from .conduits import Conduits
from .matrix import Lattice, lattice_step
from .medium import Medium
from .permeability import Permeability
from .steady import Rock, Steady, steady_flow
from .tensors import mean_value

MOST_CELLS = 250_000
#: A cell with less of its area in the window is a sliver, which says nothing of the rock.
_LEAST_COVER = 0.1
_BRANCHES_PER_CELL, _FEWEST_STEPS = 200, 2


@dataclass(frozen=True, eq=False)
class FlowCells:
    grid: Grid
    #: In m², over the part of each cell that was mapped; NaN for a sliver.
    tensors: Floats
    #: The fractures' share of the volume.
    porosity: Floats

    @property
    def cover(self) -> Floats:
        return np.minimum(self.grid.area / self.grid.full_area, 1)

    @property
    def mean(self) -> float:
        """The mean permeability, by mapped area."""
        return float(np.nansum(mean_value(self.tensors) * self.grid.area) / self.grid.area.sum())

    @property
    def outlines(self) -> Lines:
        """The whole squares, as closed rings."""
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * self.grid.size / 2
        xy = (self.grid.centres[:, None] + corners).reshape(-1, 2)
        return Lines(xy, 5 * np.arange(len(self.grid) + 1))


def flow_cells(
    result: Permeability, size: float | None = None, *, progress: Progress = silent
) -> FlowCells:
    """Solve each square of a grid alone, with the head held all round it.

    By default a cell holds some 200 branches, and there are at least 16.
    """
    medium = result.mapped
    if size is None:
        count = np.clip(len(medium.conduits) / _BRANCHES_PER_CELL, 16, 2500)
        size = round_size(np.sqrt(medium.window.area / count))
    elif size > 0 and (count := medium.window.area / size**2) > MOST_CELLS:
        raise FracPatternError(
            f"Cells of {rounded(size)} would number {count:,.0f}, and the limit is {MOST_CELLS:,}."
        )
    grid = Grid(medium.window, size, progress=stage(progress, 0, 0.1))
    solved = InCells.of(medium, grid, stage(progress, 0.1, 1))
    conduits = solved.conduits
    pores = sums(solved.cell, conduits.total(conduits.path * conduits.aperture), len(grid))
    known = np.where(grid.area >= _LEAST_COVER * grid.full_area, 1, np.nan)
    porosity = known * pores / (grid.area * result.fractures.unit)
    return FlowCells(grid, known[:, None, None] * solved.tensors, porosity)


@dataclass(frozen=True, eq=False)
class InCells:
    """The flow in all the cells of a grid, which is one solve."""

    conduits: Conduits
    #: The cell of each conduit.
    cell: Ints
    steady: Steady
    tensors: Floats

    @classmethod
    def of(cls, medium: Medium, grid: Grid, progress: Progress) -> InCells:
        conduits, cell = medium.conduits.in_cells(grid)
        progress(0.2)
        rock = _rock_in_cells(medium, grid) if medium.matrix_k else None
        level = conduits.xy - grid.corner
        steady = steady_flow(conduits, conduits.on_boundary, level, rock, stage(progress, 0.2, 1))
        in_rock = steady.conduit < 0
        of_link = np.empty(len(in_rock), dtype=np.intp)
        of_link[~in_rock] = cell[steady.conduit[~in_rock]]
        of_link[in_rock] = grid.cell_at(steady.place[in_rock])
        # What falls beside the grid is on its boundary, and dissipates nothing.
        tensors = steady.dissipation(of_link + 1, len(grid) + 1)[1:] / grid.area[:, None, None]
        return cls(conduits, cell, steady, tensors + medium.matrix_k * np.eye(2))


def _rock_in_cells(medium: Medium, grid: Grid) -> Rock:
    frame = Rectangle(grid.corner, np.eye(2), grid.shape * grid.size)
    step = lattice_step(medium.window, frame, medium.resolution)
    steps = max(round(grid.size / step), _FEWEST_STEPS)
    lattice = Lattice(frame, grid.shape * steps)
    is_free = lattice.inside(medium.window) & (lattice.index % steps > 0).all(axis=1)
    return Rock(medium.matrix_k, lattice, is_free)

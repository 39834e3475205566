"""Square and hexagonal grids over a window."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Polygon, box

from ..base.arrays import Floats, Ints, expand
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.text import rounded
from ..geometry.cutting import Fragments
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of, dot
from ..geometry.window import Window, polygons_in
from ..network.network import Network
from .tally import Tally, length_by_set

MOST_CELLS = 4_000_000
_ROW_HEIGHT = np.sqrt(0.75)


def default_cell_size(network: Network) -> float:
    """Return a round size that gives some 30 branches to a cell, and at least 25 cells."""
    cells = np.clip(len(network.branches) / 30, 25, 10_000)
    return round_size(_size_for(network.window, cells))


def _size_for(window: Window, cells: float) -> float:
    """Return the size of so many cells, or more where the parts of a window lie far apart."""
    box = (window.high - window.low).prod()
    return float(max(np.sqrt(window.area / cells), 2 * np.sqrt(box / MOST_CELLS)))


def round_size(size: float) -> float:
    """Round down to a size that reads well."""
    power = 10 ** np.floor(np.log10(size))
    return float(
        power * max(step for step in (1, 1.5, 2, 2.5, 3, 4, 5, 7.5) if step <= size / power + 1e-9)
    )


class Grid:
    """The cells that hold some of a window. `size` is the distance between their centres."""

    def __init__(
        self, window: Window, size: float, *, hexagonal: bool = False, progress: Progress = silent
    ) -> None:
        if not 0 < size < np.inf:
            raise FracPatternError("The cell size must be above zero.")
        self.window, self.size, self.hexagonal = window, size, hexagonal
        self._step = size * np.array([1.0, _ROW_HEIGHT if hexagonal else 1.0])
        shape = (
            np.maximum(np.ceil((window.high - window.low) / self._step - 1e-9), 1) + 2 * hexagonal
        )
        if shape.prod() > MOST_CELLS:
            raise FracPatternError(
                f"Cells of {rounded(size)} would number {shape.prod():,.0f}, and the limit is "
                f"{MOST_CELLS:,}."
            )
        #: Columns and rows.
        self.shape = shape.astype(np.intp)
        self.corner = window.low - hexagonal * self._step
        row, column = np.divmod(np.arange(self.shape.prod()), self.shape[0])
        centres = np.column_stack([column + 0.5 + hexagonal * (row % 2) / 2, row + 0.5])
        centres = self.corner + centres * self._step
        turns = np.arange(0, 360, 60) if hexagonal else np.arange(45, 360, 90)
        self._outline = direction_of(turns) * size / np.sqrt(3 if hexagonal else 2)

        self.full_area = float(self._step.prod())
        area = self.full_area * window.locator.contains(centres)
        self._cut = self._boundary_cells(centres, progress)
        area[list(self._cut)] = [shape.area for shape in self._cut.values()]
        #: Each cell's place in the whole lattice, row by row from the south.
        self.place = np.flatnonzero(area > 1e-9 * self.full_area)
        self.area, self.centres = area[self.place], centres[self.place]

    def __len__(self) -> int:
        return len(self.place)

    def _boundary_cells(self, centres: Floats, progress: Progress) -> dict[int, Any]:
        pieces = self.fragments(self.window.rings).segments
        places = np.unique(self._place_of((pieces.start + pieces.end) / 2))
        cut, (left, _), (right, _) = {}, self.window.low, self.window.high
        # A row's share of the window has few vertices, so cutting cells from it is quick.
        for row in np.unique(places // self.shape[0]).tolist():
            progress(row / self.shape[1])
            y = centres[row * self.shape[0], 1]
            band = box(left - self.size, y - self.size, right + self.size, y + self.size)
            part = MultiPolygon(polygons_in(self.window.polygon.intersection(band)))
            for place in places[places // self.shape[0] == row].tolist():
                cut[place] = part.intersection(Polygon(centres[place] + self._outline))
        return cut

    def shapes(self) -> list[Any]:
        """Return each cell as shapely geometry, cut to the window."""
        return [
            self._cut[place] if place in self._cut else Polygon(centre + self._outline)
            for place, centre in zip(self.place.tolist(), self.centres)
        ]

    def _place_of(self, xy: Floats) -> Ints:
        x, y = ((xy - self.corner) / self._step).T
        columns, last = self.shape[0], self.shape - 1
        if not self.hexagonal:
            return (y.clip(0, last[1]) // 1 * columns + x.clip(0, last[0]) // 1).astype(np.intp)
        row = np.clip(np.floor(y - 0.5) + np.array([[0], [1]]), 0, last[1])
        column = np.clip(np.floor(x - row % 2 / 2), 0, last[0])
        distance = (x - column - 0.5 - row % 2 / 2) ** 2 + (_ROW_HEIGHT * (y - row - 0.5)) ** 2
        places = (row * columns + column).astype(np.intp)
        return np.where(distance[0] <= distance[1], *places)  # type: ignore[return-value]

    @cached_property
    def _cell_of_place(self) -> Ints:
        cells = np.full(self.shape.prod(), -1)
        cells[self.place] = np.arange(len(self))
        return cells

    def cell_at(self, xy: Floats) -> Ints:
        """Return the cell of each point; -1 where there is none."""
        return self._cell_of_place[self._place_of(xy)]

    def cell_near(self, xy: Floats) -> Ints:
        """Like `cell_at`, for points of the window: one on the far edge of a cell belongs to it."""
        cell = self.cell_at(xy)
        for point in np.flatnonzero(cell < 0):
            offset = self.centres - xy[point]
            cell[point] = np.argmin(dot(offset, offset))
        return cell

    def fragments(self, lines: Lines) -> Fragments:
        """Cut lines at every straight line on which sides of cells lie."""
        segments, origin = lines.segments, self.corner + self._step / 2
        spacing, shift = (self.size / 2, 0.0) if self.hexagonal else (self.size, 0.5)
        cuts, shares = [], []
        for normal in direction_of(np.array([30, 90, 150] if self.hexagonal else [0, 90])):
            a, b = (
                dot(end - origin, normal[None]) / spacing + shift
                for end in (segments.start, segments.end)
            )
            first = np.floor(np.minimum(a, b)).astype(np.intp) + 1
            segment, level = expand(
                first, np.maximum(np.ceil(np.maximum(a, b)).astype(np.intp) - first, 0)
            )
            cuts.append(segment)
            shares.append((level - a[segment]) / (b - a)[segment])
        return Fragments.of(lines, np.concatenate(cuts), np.concatenate(shares), self.window.noise)

    def tally(self, network: Network) -> Tally:
        fragments = self.fragments(network.branches.lines)
        pieces = fragments.segments
        cell = self.cell_near((pieces.start + pieces.end) / 2)
        length = length_by_set(network, fragments.line, cell, pieces.length, len(self))
        return Tally.count(
            network, self.area, length, lambda xy: (np.arange(len(xy)), self.cell_near(xy))
        )


def blocks_of(window: Window, count: int) -> Grid:
    """Return a square grid of about `count` whole cells' worth of window, that fits it snugly."""
    sides, size = window.high - window.low, _size_for(window, count)
    return Grid(window, float(sides.max() / max(round(sides.max() / size), 1)))

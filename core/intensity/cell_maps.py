"""Maps of intensity and topology: on a grid, in moving circles, or in given polygons."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from shapely.geometry import Polygon

from ..base.arrays import Floats, Ints, expand, rows, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..geometry.clip import clip
from ..geometry.cutting import Fragments
from ..geometry.disc_areas import DiscAreas
from ..geometry.vectors import direction_of, dot
from ..geometry.window import Window
from ..network.network import Network
from ..points.pairs import PairSearch
from .grids import Grid, default_cell_size
from .tally import Tally, length_by_set, ratio

_MOST_VISITS = 3 * 10**8


@dataclass(frozen=True, eq=False)
class CellMap:
    network: Network
    #: Each statistic by its field name, and P21 by set, with a row for each cell.
    figures: dict[str, Floats]
    set_p21: Floats
    #: Returns the cells as shapely polygons.
    shapes: Callable[[], list[Any]]
    #: Returns the cell that stands for each point, or -1.
    cell_at: Callable[[Floats], Ints]
    #: The size of a pixel that shows the cells.
    pixel: float
    #: Maps another network of the same window in the same cells.
    again: Callable[[Network, Progress], CellMap] | None = None
    #: The distance between the centres of cells that may overlap.
    pitch: float = np.inf

    def raster(self, names: Sequence[str]) -> Floats:
        """Return (band, row, column), with rows from the south, from the window's low corner."""
        window = self.network.window
        shape = np.maximum(np.ceil((window.high - window.low) / self.pixel - 1e-9), 1).astype(int)
        x, y = np.meshgrid(*((np.arange(count) + 0.5) * self.pixel for count in shape))
        cell = self.cell_at(window.low + np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
        return np.array([np.append(self.figures[name], np.nan)[cell] for name in names])


def _cell_map(network: Network, tally: Tally, *layout: Any, **more: Floats) -> CellMap:
    set_p21 = ratio(tally.length, tally.area[:, None])[:, :-1]
    return CellMap(network, {**tally.figures(), **more}, set_p21, *layout)


def grid_map(
    network: Network,
    size: float | None = None,
    *,
    hexagonal: bool = False,
    progress: Progress = silent,
) -> CellMap:
    """Map a network on a grid. A cell that the window cuts uses its true area."""
    size = default_cell_size(network) if size is None else size
    grid = Grid(network.window, size, hexagonal=hexagonal, progress=progress)
    pixel = size / (6 if hexagonal and grid.shape.prod() < 100_000 else 1)

    def again(other: Network, progress: Progress) -> CellMap:
        return grid_map(other, size, hexagonal=hexagonal, progress=progress)

    layout = grid.shapes, grid.cell_at, pixel, again
    return _cell_map(network, grid.tally(network), *layout, coverage=grid.area / grid.full_area)


def circle_map(
    network: Network,
    size: float | None = None,
    radius: float | None = None,
    *,
    progress: Progress = silent,
) -> CellMap:
    """Map a network in circles about the centres of a square grid, by default of radius `size`.

    Mauldon's estimators are given for circles that lie wholly in the window.
    """
    window = network.window
    size = default_cell_size(network) if size is None else size
    radius = size if radius is None else radius
    if not 0 < radius < np.inf:
        raise FracPatternError("The radius of the circles must be above zero.")
    grid = Grid(window, size, progress=stage(progress, 0, 0.1))
    kept = np.flatnonzero(window.contains(grid.centres))
    centres, count, lines = grid.centres[kept], len(kept), network.branches.lines
    if not count:
        raise FracPatternError(
            "No circle has its centre in the window, so use a smaller cell size."
        )
    visits = count * len(lines.xy) * min(5 * radius**2 / window.area, 1)
    if visits > _MOST_VISITS or lines.length.sum() / radius > _MOST_VISITS / 30:
        raise FracPatternError(
            "These circles overlap too much or are too small; change the radius."
        )

    def near(points: Floats, reach: float) -> Iterator[tuple[Ints, Ints]]:
        if not len(points):
            return
        search = PairSearch(centres, reach, points)
        for done, job in enumerate(search.jobs):
            for pairs in search.tiles(job, silent):
                progress(0.1 + 0.8 * done / len(search.jobs))
                within = pairs.squared_distance <= reach**2
                yield pairs.second[within], pairs.first[within]

    def locate(points: Floats) -> tuple[Ints, Ints]:
        point, cell = np.hstack([np.empty((2, 0), dtype=np.intp), *near(points, radius)])
        return point, cell

    # Short pieces can be found by their midpoints.
    parts = np.ceil(lines.segments.length / (radius / 2)).astype(np.intp)
    segment, step = expand(np.ones_like(parts), np.maximum(parts - 1, 0))
    fragments = Fragments.of(lines, segment, step / parts[segment], window.noise)
    pieces = fragments.segments
    length, crossings = np.zeros((count, len(network.sets.names) + 1)), np.zeros(count)
    for piece, cell in near((pieces.start + pieces.end) / 2, 1.26 * radius):
        some, centre = pieces[piece], rows(centres, cell)
        start, end, drawn = some.start - centre, some.end - centre, np.maximum(some.length, 1e-300)
        nearest = -dot(start, some.vector) / drawn
        half = np.sqrt(np.maximum(radius**2 - dot(start, start) + nearest**2, 0))
        inside = np.clip(nearest + half, 0, drawn) - np.clip(nearest - half, 0, drawn)
        length += length_by_set(network, fragments.line[piece], cell, inside, count)
        ends_in = 1 * (dot(start, start) <= radius**2) + (dot(end, end) <= radius**2)
        crossings += sums(cell, (inside > 0) * (2 - ends_in), count)

    area, whole = DiscAreas(window, np.array([radius]))(centres)[:, 0, 0], np.pi * radius**2
    tally = Tally.count(network, area, length, locate)
    if_whole = np.where(area > whole * (1 - 1e-9), 1.0, np.nan)
    tips, cell_of = tally.nodes[:, 0] + tally.nodes[:, 1], np.full(len(grid) + 1, -1)
    cell_of[kept] = np.arange(count)
    outline = radius * direction_of(np.arange(0, 360, 10))
    return _cell_map(
        network,
        tally,
        lambda: [Polygon(centre + outline) for centre in centres],
        lambda xy: cell_of[grid.cell_at(xy)],
        size,
        lambda other, progress: circle_map(other, size, radius, progress=progress),
        size,
        coverage=area / whole,
        mauld_p20=if_whole * tips / (2 * whole),
        mauld_p21=if_whole * crossings / (4 * radius),
        mauld_len=if_whole * np.pi * radius / 2 * ratio(crossings, tips),
    )


def polygon_map(
    network: Network, polygons: Sequence[Any], *, progress: Progress = silent
) -> CellMap:
    """Map a network in shapely polygons, which may overlap. Their outlines make no nodes."""
    window, lines = network.window, network.branches.lines
    shapes = [polygon.intersection(window.polygon) for polygon in polygons]
    parts = {k: Window(shape) for k, shape in enumerate(shapes) if shape.area > 0}
    if not parts:
        raise FracPatternError(
            "No polygon overlaps the window, so check that both cover the same place."
        )
    low, high = (
        reduce.reduceat(lines.xy, lines.offsets[:-1]) for reduce in (np.minimum, np.maximum)
    )
    length = np.zeros((len(shapes), len(network.sets.names) + 1))
    for number, part in parts.items():
        progress(0.6 * number / len(shapes))
        near = np.flatnonzero(((low <= part.high) & (high >= part.low)).all(axis=1))
        drawn, left = lines.take(near).without_repeats()
        pieces, source, _ = clip(drawn, part)
        length[number] = length_by_set(network, near[left[source]], 0 * source, pieces.length, 1)[0]

    def locate(xy: Floats) -> tuple[Ints, Ints]:
        found = []
        for number, part in parts.items():
            progress(0.8)
            slack = network.tolerance + part.noise
            near = np.flatnonzero(
                ((xy >= part.low - slack) & (xy <= part.high + slack)).all(axis=1)
            )
            near = near[part.contains(rows(xy, near))]
            found.append([near, np.full(len(near), number)])
        point, cell = np.hstack(found)
        return point, cell

    def cell_at(xy: Floats) -> Ints:
        cells, (point, cell) = np.full(len(xy), -1), locate(xy)
        cells[point] = cell
        return cells

    area = np.array([shape.area for shape in shapes])
    pixel = max(np.sqrt(np.median(area[area > 0])) / 20, (window.high - window.low).max() / 1000)
    coverage = ratio(area, np.array([polygon.area for polygon in polygons]))
    tally = Tally.count(network, area, length, locate)
    return _cell_map(
        network,
        tally,
        lambda: list(polygons),
        cell_at,
        float(pixel),
        lambda other, progress: polygon_map(other, polygons, progress=progress),
        coverage=coverage,
    )

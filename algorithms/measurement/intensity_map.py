from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.roses import rose_parameters, write_roses
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.windows import read_features

_BANDS = ("p21", "p20", "p22", "p_i", "p_y", "p_x", "c_trace", "c_branch")


class IntensityMap(Algorithm):
    """Maps P20, P21, P22, node shares and connections on a grid, in moving circles, or in your own
    polygons.

    The topology is built once, so cell outlines make no false nodes. A cell that the boundary cuts
    uses its true area. Circles also get Mauldon's estimators.
    """

    ID = "intensitymap"
    TITLE = "Maps of intensity and topology"
    GROUP = MEASUREMENT
    TAGS = "grid, hexagon, contour, density, circular scanline, Mauldon, raster"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.choice(
                "SHAPE",
                "Cells",
                "Moving circles are centred on a square grid, and may overlap.",
                ["Squares", "Hexagons", "Moving circles"],
            ),
            define.distance(
                "CELL_SIZE",
                "Cell size",
                "The distance between centres. By default, a cell holds some 30 branches.",
            ),
            define.distance("RADIUS", "Radius of the circles", "By default, the cell size."),
            define.layer(
                "CELLS",
                "Your own polygons",
                "They replace the grid.",
                define.POLYGONS,
                optional=True,
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Cells", "A polygon for each cell.", define.POLYGONS),
            define.raster_output(
                "RASTER", "Raster of the cells", f"Its bands are {', '.join(_BANDS)}.", usual=False
            ),
            *rose_parameters("cell", usual=False),
            *define.numbers(CELL_COUNT="Cells"),
        ]

    def compute(self, run: Run) -> None:
        from ...core.intensity.grids import default_cell_size

        mapped = TraceMap.read(run, run.progress(0, 0.7))
        network, frame = mapped.network, mapped.frame
        attributes, size = None, run.number("CELL_SIZE")
        if layer := run.layer("CELLS"):
            polygons, attributes = read_features(run, layer, frame)
            measure = partial(core.polygon_map, network, polygons)
        else:
            size = default_cell_size(network) if size is None else size
            if (shape := run.choice("SHAPE")) == 2:
                measure = partial(core.circle_map, network, size, run.number("RADIUS"))
            else:
                measure = partial(core.grid_map, network, size, hexagonal=shape == 1)
            run.settle("CELL_SIZE", size, frame.unit)
        cells = detached(lambda share: measure(progress=share), run.progress(0.7, 0.78))
        run.give(CELL_COUNT=len(cells.set_p21))
        if run.wants("OUTPUT"):
            shapes = detached(lambda _: cells.shapes(), run.progress(0.78, 0.8))
            run.outputs.layer(
                "OUTPUT",
                core.tables.cell_columns(cells),
                Geometries.polygons(shapes, frame),
                attributes=attributes,
                look=look.Look("p21", graduated=True),
                progress=run.progress(0.8, 0.93),
            )
        if run.wants("ROSES"):
            roses = detached(
                lambda share: core.rose_map(cells, progress=share), run.progress(0.93, 0.94)
            )
            write_roses(mapped, roses, run.progress(0.94, 0.95))
        if run.wants("RASTER"):
            bands = dict(zip(_BANDS, cells.raster(_BANDS)))
            run.outputs.raster("RASTER", bands, network.window.low, [cells.pixel] * 2, frame.plane)
        run.publish(core.reports.map_page(cells, run.source(frame.unit)), run.progress(0.95, 1))

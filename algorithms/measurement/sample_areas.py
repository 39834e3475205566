from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.windows import read_features

_MOST_ROSES = 12


class SampleAreas(Algorithm):
    """Gives a row of statistics for each sample area, and one page that compares them."""

    ID = "sampleareas"
    TITLE = "Compare sample areas"
    GROUP = MEASUREMENT
    TAGS = "target areas, domains, outcrops, comparison"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.layer(
                "AREAS",
                "Sample areas",
                "A polygon for each area. Without a mapped area, they are that too.",
                define.POLYGONS,
            ),
            define.field(
                "NAME_FIELD",
                "Field that names the areas",
                "By default they are numbered.",
                parent="AREAS",
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Sample areas with statistics",
                "Each area, with its figures.",
                define.POLYGONS,
            ),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(
            run, run.progress(0, 0.4), window="WINDOW" if run.layer("WINDOW") else "AREAS"
        )
        network, frame = mapped.network, mapped.frame
        polygons, attributes = read_features(run, run.input("AREAS"), frame)
        cells = core.polygon_map(network, polygons, progress=run.progress(0.4, 0.7))
        run.outputs.layer(
            "OUTPUT",
            core.tables.cell_columns(cells),
            Geometries.polygons(polygons, frame),
            attributes=attributes,
            look=look.Look("p21", graduated=True),
        )
        field = run.text("NAME_FIELD")
        names = [str(name) for name in (attributes.column(field) if field else attributes.rows)]
        names = [
            name if names.count(name) == 1 else f"{name} ({k + 1})" for k, name in enumerate(names)
        ]
        drawn = [k for k, length in enumerate(cells.figures["total_len"]) if length > 0][
            :_MOST_ROSES
        ]
        parts = {
            names[k]: network.within(core.Window(polygons[k]), run.progress(0.7, 0.7))
            for k in drawn
        }
        run.publish(
            core.reports.areas_page(names, cells, parts, run.source(frame.unit)),
            run.progress(0.7, 1),
        )

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from .. import support
from ..support import definitions as shared
from ..support import look
from ..support import parameters as define
from ..support.base import SURVEY, Algorithm

_MOST_ROSES = 12


class SampleAreas(Algorithm):
    """Gives a row of statistics for each sample area, and one page that compares them."""

    ID = "sampleareas"
    TITLE = "Compare sample areas"
    GROUP = SURVEY
    TAGS = "target areas, domains, outcrops, comparison"

    def definitions(self) -> Iterable[Any]:
        return [
            *shared.network_parameters(),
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
            *shared.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Sample areas with statistics",
                "Each area, with its figures.",
                define.POLYGONS,
            ),
        ]

    def compute(self, run: support.Run) -> None:
        mapped = support.TraceMap.read(
            run, run.progress(0, 0.4), window="WINDOW" if run.layer("WINDOW") else "AREAS"
        )
        network, frame = mapped.network, mapped.frame
        polygons, attributes = support.read_features(run, run.input("AREAS"), frame)
        cells = core.polygon_map(network, polygons, progress=run.progress(0.4, 0.7))
        run.outputs.layer(
            "OUTPUT",
            core.tables.cell_columns(cells),
            support.Geometries.polygons(polygons, frame),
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

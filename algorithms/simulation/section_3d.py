from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.discs.network import discs_parameter, read_discs, read_point
from ..subjects.windows import write_window


class Section3d(Algorithm):
    """Cuts a 3D network along any plane, and gives an ordinary trace map.

    A level section keeps the map's coordinates. On a dipping plane, x runs along the strike and y
    up the dip, from the given point, and the layer has no CRS.
    """

    ID = "section3d"
    TITLE = "Section of a 3D network"
    GROUP = SIMULATION
    TAGS = "plane, slice, traces, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            discs_parameter(),
            *define.point("a point on the plane", "By default, that of the box's centre."),
            define.number("DIP", "Dip of the plane (°)", "0 is level.", 0.0, high=90),
            define.number(
                "DIP_DIRECTION", "Dip direction of the plane (°)", "From north.", 0.0, high=360
            ),
            define.sink(
                "OUTPUT",
                "Traces",
                "Where the fractures meet the plane, inside the box.",
                define.LINES,
            ),
            define.sink(
                "OUTPUT_WINDOW",
                "Window of the section",
                "Where the box meets the plane.",
                define.POLYGONS,
            ),
            *define.numbers(TRACE_COUNT="Traces", P21="P21"),
        ]

    def compute(self, run: Run) -> None:
        discs, frame, _ = read_discs(run, run.progress(0, 0.7))
        point = read_point(run, (discs.box.low + discs.box.high) / 2)
        cut = core.section(discs, point, run.real("DIP"), run.real("DIP_DIRECTION"))
        frame = run.plain_frame() if run.real("DIP") else frame
        run.give(TRACE_COUNT=len(cut.lines), P21=cut.lines.length.sum() / cut.window.area)
        by_set = look.Look.by_set(core.Sets.from_labels(discs.set).names)
        run.outputs.layer(
            "OUTPUT",
            core.tables.section_columns(discs, cut),
            Geometries.lines(cut.lines, frame),
            look=by_set,
            progress=run.progress(0.7, 1),
        )
        write_window(run, "OUTPUT_WINDOW", cut.window, frame)

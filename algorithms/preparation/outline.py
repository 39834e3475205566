from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import core
from ...core.base.text import counted, rounded
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..subjects.trace_layers import layers_parameter, read_lines, traces_parameter


class Outline(Algorithm):
    """Draws polygons that follow the traces, for a map that has no outline of its own.

    Edit them where you know better, and give them to other algorithms as the mapped area. Traces
    cannot tell covered ground from unfractured rock, so both are left out. The limit is 5,000,000
    vertices.
    """

    ID = "outline"
    TITLE = "Outline the mapped area"
    GROUP = PREPARATION
    TAGS = "window, boundary, concave hull, alpha shape, footprint"

    def definitions(self) -> Iterable[Any]:
        return [
            traces_parameter(),
            define.distance(
                "GAP",
                "Narrowest gap to leave out",
                "Ground with no trace stays in unless a circle this wide fits there. By default, "
                "a circle that would meet 16 traces on average.",
            ),
            define.switch("HOLES", "Leave holes", "Also leave out gaps that traces surround."),
            layers_parameter(),
            define.sink("OUTPUT", "Outline", "A polygon for each separate part.", define.POLYGONS),
            *define.numbers(
                AREA="Area", HULL_SHARE="Share of the convex hull", USED_GAP="Gap that was used"
            ),
        ]

    def compute(self, run: Run) -> None:
        from ...core.geometry.window import polygons_in

        lines, frame, _ = read_lines(run, run.progress(0, 0.2), join=False)
        gap, holes = run.number("GAP"), run.switch("HOLES")
        found = detached(
            lambda share: core.trace_outline(lines, gap=gap, holes=holes, progress=share),
            run.progress(0.2, 1),
        )
        parts, share = polygons_in(found.window.polygon), found.window.area / found.hull_area
        run.give(AREA=found.window.area, HULL_SHARE=share, USED_GAP=found.gap)
        run.say(
            f"The outline has {counted(len(parts), 'part')}, and {100 * share:.0f} % of the convex "
            f"hull's area. It leaves out gaps wider than {rounded(found.gap)} {frame.unit}".strip()
            + "."
        )
        run.outputs.layer(
            "OUTPUT",
            [core.tables.Column("area", "Area", np.array([part.area for part in parts]))],
            Geometries.polygons(parts, frame),
        )

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..subjects.boreholes.directions import hole_parameters, read_plunge
from ..subjects.discs.network import discs_parameter, read_discs, read_point


class Borehole3d(Algorithm):
    """Drills a straight hole through a 3D network, and gives an ordinary scanline.

    Positions run from the collar, and only the part inside the box counts as observed.
    """

    ID = "borehole3d"
    TITLE = "Borehole through a 3D network"
    GROUP = SIMULATION
    TAGS = "well, core, scanline, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            discs_parameter(),
            *define.point("the collar", "By default, that of the middle of the box's top."),
            *hole_parameters(),
            define.number("LENGTH", "Length of the hole", "By default, until it leaves the box."),
            *define.advanced(
                define.text("NAME", "Name of the hole", "It keeps merged holes apart.", "1")
            ),
            define.sink(
                "OUTPUT",
                "Crossings",
                "Position, orientation and weight of each fracture met.",
                define.POINTS,
            ),
            *define.numbers(POINT_COUNT="Crossings", P10="P10"),
        ]

    def compute(self, run: Run) -> None:
        discs, frame, _ = read_discs(run, run.progress(0, 0.9))
        collar = read_point(run, [*(discs.box.low + discs.box.high)[:2] / 2, discs.box.high[2]])
        hole = core.borehole(
            discs,
            collar,
            read_plunge(run),
            run.real("HOLE_AZIMUTH"),
            run.number("LENGTH"),
            name=run.text("NAME") or "1",
        )
        run.give(POINT_COUNT=len(hole.line), P10=len(hole.line) / hole.line.length)
        run.outputs.layer(
            "OUTPUT",
            core.tables.borehole_columns(discs, hole),
            Geometries.in_space(hole.xyz, frame),
        )

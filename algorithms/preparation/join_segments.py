from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..subjects.trace_map import read_lines, tolerance_parameter, traces_parameter


class JoinSegments(Algorithm):
    """Joins segments into traces, by the straightest continuation.

    Automatically traced maps come as short edges. Their nodes and branches are right as they are,
    but counts, lengths, sets and centres of traces need this step.
    """

    ID = "joinsegments"
    TITLE = "Join segments into traces"
    GROUP = PREPARATION
    TAGS = "merge, edges, automatic tracing, strokes"

    def definitions(self) -> Iterable[Any]:
        return [
            traces_parameter(),
            define.number(
                "MAX_BEND",
                "Largest bend at a junction (°)",
                "Where three or more ends meet, the straightest pairs are joined, up to this.",
                60.0,
                high=180,
            ),
            *define.advanced(
                define.number(
                    "MAX_CORNER",
                    "Largest turn elsewhere (°)",
                    "Where just two ends meet.",
                    100.0,
                    high=180,
                ),
                tolerance_parameter(),
            ),
            define.sink(
                "OUTPUT",
                "Joined traces",
                "Each keeps the fields of its longest piece.",
                define.LINES,
            ),
            *define.numbers(TRACE_COUNT="Traces"),
        ]

    def compute(self, run: Run) -> None:
        lines, frame, attributes = read_lines(run, run.progress(0, 0.4))
        joined = core.join_segments(
            lines,
            tolerance=run.number("TOLERANCE"),
            largest_bend=run.real("MAX_BEND"),
            largest_corner=run.real("MAX_CORNER"),
            progress=run.progress(0.4, 0.7),
        )
        run.give(TRACE_COUNT=len(joined.lines))
        run.say(f"{len(lines):,} lines became {len(joined.lines):,} traces.")
        run.outputs.layer(
            "OUTPUT",
            [core.tables.Column("pieces", "Lines joined", joined.pieces)],
            Geometries.lines(joined.lines, frame),
            attributes=attributes[joined.source],
            progress=run.progress(0.7, 1),
        )

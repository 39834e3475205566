from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from ... import core
from ...core.base.progress import Progress, stages
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..subjects.trace_layers import layers_parameter, read_lines, traces_parameter
from ..subjects.trace_map import tolerance_parameter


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
            layers_parameter(),
            define.sink(
                "OUTPUT",
                "Joined traces",
                "Each keeps the fields of its longest piece.",
                define.LINES,
            ),
            *define.numbers(TRACE_COUNT="Traces"),
        ]

    def compute(self, run: Run) -> None:
        lines, frame, attributes = read_lines(run, run.progress(0, 0.3), join=False)
        # Each layer is a set, and a trace keeps to its set.
        layer = attributes.layer_of_parts
        groups = np.split(np.arange(len(lines)), np.flatnonzero(layer[1:] != layer[:-1]) + 1)
        join = partial(
            core.join_segments,
            tolerance=run.number("TOLERANCE"),
            largest_bend=run.real("MAX_BEND"),
            largest_corner=run.real("MAX_CORNER"),
        )

        def join_each(progress: Progress) -> list[core.Joined]:
            shares = stages(progress, list(map(len, groups)))
            return [join(lines.take(one), progress=share) for one, share in zip(groups, shares)]

        joined = detached(join_each, run.progress(0.3, 0.7))
        source = np.concatenate([group[one.source] for group, one in zip(groups, joined)])
        pieces = np.concatenate([one.pieces for one in joined])
        run.give(TRACE_COUNT=len(source))
        run.say(f"{len(lines):,} lines became {len(source):,} traces.")
        run.outputs.layer(
            "OUTPUT",
            [core.tables.Column("pieces", "Lines joined", pieces)],
            Geometries.lines(core.Lines.concatenated([one.lines for one in joined]), frame),
            attributes=attributes[source],
            progress=run.progress(0.7, 1),
        )

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import TRACE_MAPS, Algorithm
from ..framework.run import Run
from ..subjects.trace_map import TraceMap, network_parameters


class Centres(Algorithm):
    """Represents each trace or branch by the centre of its chord, marked with the chord's length
    and azimuth.

    An object that the boundary cuts gets a point only if its visible part is longer than the median
    length. A centre outside the mapped area gets none.
    """

    ID = "centres"
    TITLE = "Centres of traces or branches"
    GROUP = TRACE_MAPS
    TAGS = "midpoints, barycentres, marked points"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.choice(
                "OBJECTS",
                "Objects",
                "Whole traces, or the branches between their nodes.",
                ["Traces", "Branches"],
            ),
            define.sink("OUTPUT", "Centres", "A point for each object.", define.POINTS),
            *define.numbers(POINT_COUNT="Points"),
        ]

    def compute(self, run: Run) -> None:
        trace_map = TraceMap.read(run, run.progress(0, 0.78))
        network = trace_map.network
        objects = network.branches if run.choice("OBJECTS") else network.traces
        centres = detached(lambda _: objects.centres(), run.progress(0.78, 0.8))
        run.give(POINT_COUNT=len(centres))
        trace_map.write_centres("OUTPUT", centres, run.progress(0.8, 1))

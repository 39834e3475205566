from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import TRACE_MAPS, Algorithm
from ..framework.run import Run
from ..subjects.trace_map import TraceMap, key_figures, network_parameters


class Summary(Algorithm):
    """Gives the intensity, lengths, node shares and connections of traces and of branches, for the
    whole map and for each set.

    P20 is the number per area, counted by southern ends so that the boundary does not bias it. P21
    is the length per area.
    """

    ID = "summary"
    TITLE = "Summary statistics"
    GROUP = TRACE_MAPS
    TAGS = "intensity, density, P20, P21, rose, table"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            *define.advanced(define.seed()),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Summary", "A row for each kind of object and each set."),
            define.sink(
                "INTERVALS",
                "Intervals",
                "95 % intervals, from resampling blocks of the map.",
                usual=False,
            ),
            *key_figures(),
        ]

    def compute(self, run: Run) -> None:
        trace_map = TraceMap.read(run, run.progress(0, 0.72))
        summary = trace_map.summary()
        trace_map.give_key_figures(summary)
        run.outputs.layer("OUTPUT", core.tables.summary_columns(summary))
        resample = partial(core.intervals, trace_map.network, seed=run.integer("SEED"))
        intervals = detached(lambda _: resample(), run.progress(0.72, 0.82))
        run.outputs.layer("INTERVALS", core.tables.interval_columns(intervals))
        page = core.reports.summary_page(
            trace_map.network, summary, run.source(trace_map.frame.unit), intervals
        )
        run.publish(page, run.progress(0.82, 1))

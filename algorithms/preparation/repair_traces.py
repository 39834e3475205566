from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..subjects.digitising_errors import checking_parameters, with_missing_geometries, write_errors
from ..subjects.trace_map import TraceMap


class RepairTraces(Algorithm):
    """Makes a new layer in which near misses abut, and duplicates, overlaps, small spikes and loops
    are gone. Every change is logged.

    Real tips that stop just short of a trace are closed too, so use the smallest distance that
    covers your digitising errors. The new lines are flat and have one part each.
    """

    ID = "repairtraces"
    TITLE = "Repair traces"
    GROUP = PREPARATION
    TAGS = "fix, snap, clean, undershoot, overshoot"

    def definitions(self) -> Iterable[Any]:
        return [
            *checking_parameters(),
            define.switch(
                "JOIN",
                "Join lines that continue each other",
                "If they meet end to end and turn by less than 45°, or 20° at a junction. "
                "The longer one's "
                "fields are kept.",
                True,
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Repaired traces", "All the lines, not clipped.", define.LINES),
            define.sink("CHANGES", "Changes", "A point for each change.", define.POINTS),
            *define.numbers(CHANGE_COUNT="Changes"),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.25))
        repair = core.repair_traces(
            mapped.lines,
            mapped.network,
            run.number("DISTANCE"),
            join=run.switch("JOIN"),
            progress=run.progress(0.25, 0.75),
        )
        changes, features = with_missing_geometries(repair.changes, mapped)
        run.give(CHANGE_COUNT=len(changes))
        attributes = mapped.attributes[repair.source]
        run.outputs.layer(
            "OUTPUT",
            [core.tables.Column("feature", "Input feature", attributes.rows)],
            Geometries.lines(repair.lines, mapped.frame),
            attributes=attributes,
            progress=run.progress(0.75, 0.85),
        )
        write_errors(mapped, "CHANGES", changes, features, with_advice=False)
        run.publish(
            core.reports.repair_page(
                replace(repair, changes=changes), run.source(mapped.frame.unit)
            ),
            run.progress(0.9, 1),
        )

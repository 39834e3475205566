from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..subjects.digitising_errors import checking_parameters, with_missing_geometries, write_errors
from ..subjects.trace_map import TraceMap


class RepairTraces(Algorithm):
    """Makes a new layer in which near misses abut, and duplicates, overlaps, small spikes and loops
    are gone. Every change is logged, and so is every error that is left, with the reason.

    Real tips that stop just short of a trace are closed too, so use the smallest distance that
    covers your digitising errors. The new lines are flat and have one part each. No line is split,
    and a second run changes nothing more.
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
                "If they meet end to end and turn by less than 45°, or 20° at a junction. The "
                "longer one's fields are kept.",
                True,
            ),
            define.switch(
                "REMOVE_SIDE_BY_SIDE",
                "Remove lines that lie wholly alongside a longer one",
                "For fractures that were traced twice. Close joints look the same, so see first "
                "what Check traces lists as side by side.",
                optional=True,
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Repaired traces", "All the lines, not clipped.", define.LINES),
            define.sink("CHANGES", "Changes", "A point for each change.", define.POINTS),
            define.sink(
                "LEFT",
                "Errors left",
                "A point for each error that a check still finds, with the reason.",
                define.POINTS,
            ),
            *define.numbers(CHANGE_COUNT="Changes", LEFT_COUNT="Errors left"),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.2))
        mend = partial(
            core.repair_traces,
            mapped.lines,
            mapped.network,
            run.number("DISTANCE"),
            join=run.switch("JOIN"),
            remove_side_by_side=run.switch("REMOVE_SIDE_BY_SIDE"),
        )
        repair = detached(lambda share: mend(progress=share), run.progress(0.2, 0.9))
        changes, features = with_missing_geometries(repair.changes, mapped)
        repair = replace(
            repair,
            changes=changes,
            length_change=np.pad(repair.length_change, (0, len(changes) - len(repair.changes))),
            found=with_missing_geometries(repair.found, mapped)[0],
        )
        run.settle("DISTANCE", repair.distance, mapped.frame.unit)
        run.give(CHANGE_COUNT=len(changes), LEFT_COUNT=len(repair.left))
        attributes = mapped.attributes[repair.source]
        run.outputs.layer(
            "OUTPUT",
            [core.tables.Column("feature", "Input feature", attributes.rows)],
            Geometries.lines(repair.lines, mapped.frame),
            attributes=attributes,
            progress=run.progress(0.9, 0.94),
        )
        columns = core.tables.change_columns(repair, features.rows)
        write_errors(mapped, "CHANGES", changes, features, columns, run.progress(0.94, 0.96))
        features = mapped.attributes[repair.left.line]
        columns = core.tables.left_columns(repair, features.rows)
        write_errors(mapped, "LEFT", repair.left, features, columns, run.progress(0.96, 0.97))
        run.publish(
            core.reports.repair_page(repair, run.source(mapped.frame.unit)), run.progress(0.97, 1)
        )

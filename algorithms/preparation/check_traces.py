from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..subjects.digitising_errors import (
    checking_parameters,
    read_search_distance,
    with_missing_geometries,
    write_errors,
)
from ..subjects.trace_map import TraceMap


class CheckTraces(Algorithm):
    """Finds digitising errors, each with its kind, size and advice, and suggests a tolerance.

    It looks for near misses, duplicates and overlaps, lines side by side, self-crossings,
    end-to-end joins, crowded junctions, spikes, and lines with no length or no geometry.
    """

    ID = "checktraces"
    TITLE = "Check traces"
    GROUP = PREPARATION
    TAGS = "validate, errors, snapping, undershoot, overshoot, tolerance"

    def definitions(self) -> Iterable[Any]:
        return [
            *checking_parameters(),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Digitising errors", "A point for each one.", define.POINTS),
            define.sink(
                "TOLERANCES",
                "Nodes against tolerance",
                "A row for each tolerance tried.",
                usual=False,
            ),
            *define.numbers(
                FAULT_COUNT="Digitising errors", SUGGESTED_TOLERANCE="Suggested tolerance"
            ),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.14))
        distance = read_search_distance(mapped)
        run.settle("DISTANCE", distance, mapped.frame.unit)
        found = detached(
            lambda share: core.find_faults(mapped.lines, mapped.network, distance, progress=share),
            run.progress(0.14, 0.2),
        )
        errors, features = with_missing_geometries(found, mapped)
        curve = detached(partial(core.tolerance_curve, mapped.network), run.progress(0.2, 0.93))
        run.give(FAULT_COUNT=len(errors), SUGGESTED_TOLERANCE=curve.suggested)
        columns = core.tables.fault_columns(errors, features.rows)
        write_errors(mapped, "OUTPUT", errors, features, columns, run.progress(0.93, 0.97))
        run.outputs.layer("TOLERANCES", core.tables.tolerance_columns(curve))
        run.publish(
            core.reports.check_page(mapped.network, errors, curve, run.source(mapped.frame.unit)),
            run.progress(0.97, 1),
        )

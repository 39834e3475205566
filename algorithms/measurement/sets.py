from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..subjects.trace_map import TraceMap, network_parameters, topology_outputs


class Sets(Algorithm):
    """Divides traces into sets, and gives each set's mean azimuth, dispersion and share of the
    length, with a rose and a test of isotropy.
    """

    ID = "sets"
    TITLE = "Sets and rose"
    GROUP = MEASUREMENT
    TAGS = "orientation, azimuth, rose diagram, isotropy"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Sets", "A row for all the traces, and for each set."),
            topology_outputs("TRACES")[0],
            *define.numbers(SET_COUNT="Sets", P_VALUE="p-value of isotropy"),
            *define.texts(RANGES="The sets, as other algorithms take them"),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.75))
        network = mapped.network
        rows = detached(lambda _: core.orientations(network), run.progress(0.75, 0.78))
        run.give(
            SET_COUNT=len(network.sets.names), P_VALUE=rows[0].p_value, RANGES=network.sets.rule
        )
        run.outputs.layer("OUTPUT", core.tables.orientation_columns(rows))
        mapped.write_traces("TRACES", run.progress(0.78, 0.96))
        run.publish(
            core.reports.sets_page(network, rows, run.source(mapped.frame.unit)),
            run.progress(0.96, 1),
        )

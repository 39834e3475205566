from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.trace_map import TraceMap, network_parameters


class Stationarity(Algorithm):
    """Tests whether each set is spread evenly, which the curves of other algorithms assume.

    It maps where a set is denser or sparser than its mean, and shows how large a sample must be
    for its P21 to represent the map.
    """

    ID = "stationarity"
    TITLE = "Stationarity and representative area"
    GROUP = MEASUREMENT
    TAGS = "trend, homogeneity, REA, REV, quadrat"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT", "Tests of evenness", "A row for all the traces, and for each set."
            ),
            define.sink(
                "BLOCKS",
                "Departures from the mean",
                "A polygon for each block and set; filter it by set.",
                define.POLYGONS,
            ),
            define.sink("SAMPLES", "P21 against sample size", "A row for each size.", usual=False),
            *define.numbers(
                P_VALUE="p-value of a trend in all the traces",
                REPRESENTATIVE_AREA="Representative area",
            ),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.82))
        result = detached(
            lambda share: core.stationarity(mapped.network, progress=share),
            run.progress(0.82, 0.93),
        )
        run.give(
            P_VALUE=result.sets[0].trend_p_value, REPRESENTATIVE_AREA=result.representative_area
        )
        run.outputs.layer("OUTPUT", core.tables.evenness_columns(result))
        # Drawn last, the blocks of all the traces lie on top.
        columns = core.tables.evenness_block_columns(replace(result, sets=result.sets[::-1]))
        shapes = Geometries.polygons(result.grid.shapes() * len(result.sets), mapped.frame)
        run.outputs.layer("BLOCKS", columns, shapes, look=look.Look("rel_p21", graduated=True))
        run.outputs.layer("SAMPLES", core.tables.sample_size_columns(result))
        run.publish(
            core.reports.stationarity_page(result, run.source(mapped.frame.unit)),
            run.progress(0.93, 1),
        )

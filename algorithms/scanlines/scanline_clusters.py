from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.boreholes.orientations import orientation_parameters
from ..subjects.scanlines.arrangement import arrangement_outputs, give_arrangement
from ..subjects.scanlines.line_sets import across_parameter, measured_logs
from ..subjects.scanlines.logs import scales_parameter, scanline_parameters


class ScanlineClusters(Algorithm):
    """Finds where along a scanline or hole the fractures cluster, at each scale: local K.

    Each run of clustered fractures is a row, with its start, end and scale. It is a line on the map
    if the input has points. Random fractures give some short runs too, so rely on those marked
    robust. Where the frequency has a trend, clusters are found net of it.
    """

    ID = "scanlineclusters"
    TITLE = "Clusters along scanlines"
    GROUP = SCANLINES
    TAGS = "local K, corridors, swarms, fracture zones, borehole"

    def definitions(self) -> Iterable[Any]:
        return [
            *scanline_parameters(),
            *scales_parameter(),
            *across_parameter(),
            *orientation_parameters(optional=True),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Clusters",
                "A row for each clustered or anticlustered run, at each scale.",
            ),
            define.sink("LOCAL", "Local K", "A row for each fracture and scale.", usual=False),
            *define.numbers(CLUSTER_COUNT="Robust clusters, over all scales"),
            *arrangement_outputs(),
        ]

    def compute(self, run: Run) -> None:
        as_read, logs = measured_logs(run, run.progress(0, 0.1))
        find = partial(core.scanline_clusters, distances=run.numbers("DISTANCES") or None)
        results = logs.each(
            lambda log, progress: find(log.line, progress=progress), run.progress(0.1, 0.5)
        )
        clusters = [
            (log, cluster) for log, one in zip(logs.logs, results) for cluster in one.clusters
        ]
        give_arrangement(run, results[0].arrangement)
        run.give(CLUSTER_COUNT=sum(one.robust and one.kind == "clustered" for _, one in clusters))
        geometries = None
        if all(math.isfinite(log.xy.sum()) for log in logs.logs):
            lines = core.Lines.from_arrays(
                log.xy[one.first : one.last + 1] for log, one in clusters
            )
            geometries = Geometries.lines_as_given(lines, logs.crs)
        columns = core.tables.cluster_columns(results)
        if logs is not as_read:
            depth = as_read.positions
            ends = [depth[log.rows[[one.first, one.last]]] for log, one in clusters]
            columns += core.tables.cluster_depth_columns(ends)
        run.outputs.layer(
            "OUTPUT",
            columns,
            geometries,
            look=look.ROBUST_RUNS,
            progress=run.progress(0.5, 0.6),
        )
        if run.wants("LOCAL"):
            run.outputs.layer(
                "LOCAL",
                core.tables.local_scanline_columns(results),
                progress=run.progress(0.6, 0.8),
            )
        run.publish(
            core.reports.clusters_page(results, run.source(logs.unit)), run.progress(0.8, 1)
        )

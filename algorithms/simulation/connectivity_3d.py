from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..subjects.discs.network import discs_parameter, read_discs


class Connectivity3d(Algorithm):
    """Finds the intersections and clusters of a 3D network, and whether it percolates: whether one
    cluster touches all six faces of the box.
    """

    ID = "connectivity3d"
    TITLE = "Connectivity of a 3D network"
    GROUP = SIMULATION
    TAGS = "percolation, intersections, clusters, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            discs_parameter(),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Connected fractures",
                "Each fracture's centre, cluster and number of intersections.",
                define.POINTS,
            ),
            define.sink(
                "INTERSECTIONS",
                "Intersections",
                "The line that two fractures share.",
                define.LINES,
                usual=False,
            ),
            define.sink(
                "BY_SIZE", "Intersections by size", "A row for each class of size.", usual=False
            ),
            *define.numbers(
                INTERSECTION_COUNT="Intersections",
                CLUSTER_COUNT="Clusters",
                PERCOLATES="1 if it percolates, else 0",
                PERCOLATION_PARAMETER="Percolation parameter",
                P32="P32",
            ),
        ]

    def compute(self, run: Run) -> None:
        discs, frame, attributes = read_discs(run, run.progress(0, 0.3))
        result = core.disc_connectivity(discs, progress=run.progress(0.3, 0.6))
        run.give(
            INTERSECTION_COUNT=len(result.pairs),
            CLUSTER_COUNT=len(result.touches),
            PERCOLATES=int(result.percolates),
            PERCOLATION_PARAMETER=discs.percolation_parameter,
            P32=discs.p32,
        )
        run.outputs.layer(
            "OUTPUT",
            core.tables.connected_disc_columns(result),
            Geometries.in_space(discs.centre, frame),
            attributes=attributes,
            progress=run.progress(0.6, 0.7),
        )
        run.outputs.layer(
            "INTERSECTIONS",
            core.tables.intersection_columns(result),
            Geometries.in_space(result.ends, frame),
            progress=run.progress(0.7, 0.9),
        )
        run.outputs.layer("BY_SIZE", core.tables.size_class_columns(result))
        run.publish(
            core.reports.disc_connectivity_page(result, run.source(frame.unit)),
            run.progress(0.9, 1),
        )

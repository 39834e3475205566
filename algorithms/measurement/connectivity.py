from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.trace_map import TraceMap, network_parameters


class Connectivity(Algorithm):
    """Finds the clusters of connected fractures, whether they span the map, the backbone, and the
    intact blocks between them.

    It also counts which set abuts or crosses which, and gives the relative ages that chance cannot
    explain.
    """

    ID = "connectivity"
    TITLE = "Connectivity, blocks and relative ages"
    GROUP = MEASUREMENT
    TAGS = "clusters, backbone, blocks, abutment, chronology, cross-cutting"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Connected branches",
                "Each branch, with its cluster and whether it is backbone.",
                define.LINES,
            ),
            define.sink("BLOCKS", "Blocks", "What the fractures enclose wholly.", define.POLYGONS),
            define.sink(
                "CLUSTERS",
                "Clusters of branches",
                "A row for each, the longest first.",
                usual=False,
            ),
            define.sink("RELATIONS", "Relations of the sets", "A row for each pair of sets."),
            *define.numbers(
                CLUSTER_COUNT="Clusters",
                SPANNING_COUNT="Spanning clusters",
                LARGEST_SHARE="Share of the length in the largest",
                BACKBONE_SHARE="Share in the backbone",
                BLOCK_COUNT="Blocks",
            ),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.2))
        network, frame = mapped.network, mapped.frame
        result = detached(
            lambda share: core.connectivity(network, progress=share), run.progress(0.2, 0.62)
        )
        relations = detached(lambda _: core.set_relations(network), run.progress(0.62, 0.63))
        run.give(
            CLUSTER_COUNT=len(result.length),
            SPANNING_COUNT=result.spans.any(axis=1).sum(),
            LARGEST_SHARE=result.largest_share,
            BACKBONE_SHARE=result.backbone_share,
            BLOCK_COUNT=len(result.blocks),
        )
        run.outputs.layer(
            "OUTPUT",
            core.tables.connected_branch_columns(result),
            Geometries.lines(network.branches.lines, frame),
            look=look.BACKBONE,
            progress=run.progress(0.63, 0.7),
        )
        run.outputs.layer(
            "BLOCKS",
            core.tables.block_columns(result),
            Geometries.polygons(result.blocks, frame),
            look=look.Look("area", graduated=True, skewed=True),
            progress=run.progress(0.7, 0.97),
        )
        run.outputs.layer("CLUSTERS", core.tables.network_cluster_columns(result))
        run.outputs.layer("RELATIONS", core.tables.relation_columns(relations))
        run.publish(
            core.reports.connectivity_page(result, relations, run.source(frame.unit)),
            run.progress(0.97, 1),
        )

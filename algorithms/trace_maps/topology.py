from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..framework.algorithm import TRACE_MAPS, Algorithm
from ..framework.run import Run
from ..subjects.trace_map import (
    TOPOLOGY_LAYERS,
    TraceMap,
    key_figures,
    network_parameters,
    topology_outputs,
)


class Topology(Algorithm):
    """Finds the nodes and branches of a map of fracture traces.

    A node is a free tip (I), an abutment (Y), a crossing (X), an end on the boundary (E) or an
    end-to-end join (V). A branch runs from node to node, and on through a V. The result does not
    depend on how the lines were split, ordered or directed.
    """

    ID = "topology"
    TITLE = "Nodes and branches"
    GROUP = TRACE_MAPS
    TAGS = "topology, nodes, branches, connectivity, network"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            *topology_outputs("BRANCHES"),
            *key_figures(),
        ]

    def compute(self, run: Run) -> None:
        share = 0.5 if run.wants(*TOPOLOGY_LAYERS) else 0.95
        trace_map = TraceMap.read(run, run.progress(0, share))
        trace_map.give_key_figures(trace_map.summary())
        trace_map.write_topology(run.progress(share, 1))

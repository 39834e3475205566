"""A trace map: its parameters, its reader, and the layers of its network."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

from ... import core
from ...core.base.progress import Progress, stage, stages
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.run import Run
from ..gis import look
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..gis.layers import Layer
from .trace_layers import (
    layers_parameter,
    read_lines,
    read_sets,
    traces_parameter,
    warn_of_unseen_layers,
)
from .windows import read_window, window_parameter

TOPOLOGY_LAYERS = ("TRACES", "BRANCHES", "NODES")
_KEY_FIGURES = ("p20", "p21", "n_i", "n_y", "n_x", "n_e", "c_trace", "c_branch")


def tolerance_parameter(parent: str = "INPUT") -> define.Parameter:
    return define.distance(
        "TOLERANCE",
        "Snapping tolerance",
        "Ends, crossings and touches this close form one node. By default, a thousandth of the "
        "median trace length.",
        parent,
    )


def sets_parameter(default: str) -> define.Parameter:
    return define.text(
        "SETS",
        "Sets",
        "auto finds sets from the azimuths, and none makes no sets. Or give ranges, with or "
        "without names: N50:35-75, 120-145, 160-20.",
        default,
    )


def network_parameters() -> list[define.Parameter]:
    return [
        traces_parameter(),
        window_parameter(),
        sets_parameter("auto"),
        define.field(
            "SET_FIELD", "Set field", "A field that names each trace's set; it overrides Sets."
        ),
        *define.advanced(tolerance_parameter()),
        layers_parameter(),
    ]


def topology_outputs(usual: str) -> list[define.Parameter]:
    """Traces and branches cover each other, so only the `usual` one is made by default."""
    lines = {
        "TRACES": "The traces, clipped to the mapped area.",
        "BRANCHES": "The stretches between nodes.",
    }
    return [
        *(
            define.sink(name, name.capitalize(), help, define.LINES, usual=name == usual)
            for name, help in lines.items()
        ),
        define.sink(
            "NODES",
            "Nodes",
            "Free tips (I), abutments (Y), crossings (X), ends on the boundary (E) and end-to-end "
            "joins (V).",
            define.POINTS,
        ),
    ]


def key_figures() -> list[Any]:
    return define.numbers(
        TRACE_COUNT="Traces",
        BRANCH_COUNT="Branches",
        SET_COUNT="Sets",
        P20="P20",
        P21="P21",
        N_I="I nodes",
        N_Y="Y nodes",
        N_X="X nodes",
        N_E="E nodes",
        C_TRACE="Connections per trace",
        C_BRANCH="Connections per branch",
    )


@dataclass(frozen=True)
class TraceMap:
    """A network, with what is needed to write it back."""

    run: Run
    network: core.Network
    frame: Frame
    #: The input lines in the plane, and the attributes of each.
    lines: core.Lines
    attributes: Attributes

    @classmethod
    def read(
        cls,
        run: Run,
        progress: Progress,
        layer: Layer | None = None,
        set_field: str = "SET_FIELD",
        window: str = "WINDOW",
    ) -> TraceMap:
        lines, frame, attributes = read_lines(run, stage(progress, 0, 0.25), layer)
        return cls.of(run, lines, frame, attributes, stage(progress, 0.25, 1), set_field, window)

    @classmethod
    def of(
        cls,
        run: Run,
        lines: core.Lines,
        frame: Frame,
        attributes: Attributes,
        progress: Progress,
        set_field: str = "SET_FIELD",
        window: str = "WINDOW",
        labels: list[Any] | None = None,
    ) -> TraceMap:
        """Build the network of lines that are already read. `labels` give their sets outright."""
        build = partial(
            core.Network.from_lines,
            lines,
            read_window(run, frame, window),
            tolerance=run.number("TOLERANCE"),
            sets=labels or read_sets(run, attributes, set_field),
        )
        network = detached(lambda share: build(progress=share), progress)
        run.warn(*network.warnings)
        warn_of_unseen_layers(run, attributes, network.source)
        run.say(f"Snapping tolerance: {network.tolerance:.3g} {frame.unit}".strip())
        run.settle("TOLERANCE", network.tolerance, frame.unit)
        run.settle("SETS", network.sets.description)
        if network.sets.ranges:
            run.say(f"Sets: {network.sets.rule}")
        return cls(run, network, frame, lines, attributes)

    def summary(self) -> list[core.SummaryRow]:
        return detached(lambda _: core.summarise(self.network), self.run.progress(0, 0))

    def give_key_figures(self, summary: list[core.SummaryRow]) -> None:
        row = summary[0]
        self.run.give(
            TRACE_COUNT=row.count,
            BRANCH_COUNT=len(self.network.branches),
            SET_COUNT=len(self.network.sets.names),
            **{name.upper(): getattr(row, name) for name in _KEY_FIGURES},
        )

    def write_traces(self, name: str, progress: Progress) -> None:
        if not self.run.wants(name):
            return
        network = self.network
        self.run.outputs.layer(
            name,
            core.tables.trace_columns(network.traces),
            Geometries.lines(network.traces.lines, self.frame),
            attributes=self.attributes[network.source],
            look=look.Look.by_set(network.sets.names),
            progress=progress,
        )

    def write_topology(self, progress: Progress) -> None:
        network, frame, run = self.network, self.frame, self.run
        rows = (len(network.traces), len(network.branches), len(network.nodes.xy) / 2)
        costs = [count * run.wants(name) for name, count in zip(TOPOLOGY_LAYERS, rows)]
        of_traces, of_branches, of_nodes = stages(progress, costs)
        self.write_traces("TRACES", of_traces)
        if run.wants("BRANCHES"):
            run.outputs.layer(
                "BRANCHES",
                core.tables.branch_columns(network),
                Geometries.lines(network.branches.lines, frame),
                look=look.BRANCHES,
                progress=of_branches,
            )
        run.outputs.layer(
            "NODES",
            core.tables.node_columns(network),
            Geometries.points(network.nodes.xy, frame),
            look=look.NODES,
            progress=of_nodes,
        )

    def write_centres(self, name: str, centres: core.PointPattern, progress: Progress) -> None:
        self.run.outputs.layer(
            name,
            core.tables.centre_columns(centres),
            Geometries.points(centres.xy, self.frame),
            attributes=self.attributes[self.network.source[centres.marks["trace_id"] - 1]],
            look=look.Look.by_set(self.network.sets.names),
            progress=progress,
        )

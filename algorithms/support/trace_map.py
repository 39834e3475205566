"""Read a line layer as a network, and write its layers back."""

from __future__ import annotations

from dataclasses import dataclass

from ... import core
from ...core.progress import Progress, stage
from . import look
from .frame import Frame
from .geometries import Geometries
from .layers import Attributes, Layer
from .run import Run
from .windows import read_window

_KEY_FIGURES = ("p20", "p21", "n_i", "n_y", "n_x", "n_e", "c_trace", "c_branch")


@dataclass(frozen=True)
class TraceMap:
    """A network, with what is needed to write it back."""

    run: Run
    network: core.Network
    frame: Frame
    #: Of each input line.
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
        layer = layer or run.input()
        lines, attributes = layer.lines(stage(progress, 0, 0.3))
        frame = run.frame(layer.crs, lines.xy)
        field = run.text(set_field)
        network = core.Network.from_lines(
            core.Lines(frame.to_plane(lines.xy), lines.offsets),
            read_window(run, frame, window),
            tolerance=run.number("TOLERANCE"),
            sets=attributes.column(field) if field else run.text("SETS"),
            progress=stage(progress, 0.3, 1),
        )
        run.warn(*network.warnings)
        run.say(f"Snapping tolerance: {network.tolerance:.3g} {frame.unit}".strip())
        if network.sets.ranges:
            run.say(f"Sets: {network.sets.rule}")
        return cls(run, network, frame, attributes)

    def give_key_figures(self, summary: list[core.SummaryRow]) -> None:
        row = summary[0]
        self.run.give(
            TRACE_COUNT=row.count,
            BRANCH_COUNT=len(self.network.branches),
            SET_COUNT=len(self.network.sets.names),
            **{name.upper(): getattr(row, name) for name in _KEY_FIGURES},
        )

    def write_traces(self, name: str, progress: Progress) -> None:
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
        network, frame, write = self.network, self.frame, self.run.outputs.layer
        self.write_traces("TRACES", stage(progress, 0, 0.2))
        write(
            "BRANCHES",
            core.tables.branch_columns(network),
            Geometries.lines(network.branches.lines, frame),
            look=look.BRANCHES,
            progress=stage(progress, 0.2, 0.7),
        )
        write(
            "NODES",
            core.tables.node_columns(network),
            Geometries.points(network.nodes.xy, frame),
            look=look.NODES,
            progress=stage(progress, 0.7, 1),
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

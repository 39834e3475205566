"""Points, given or taken from a trace map, in groups: their parameters and their reader."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable, TypeVar

import numpy as np

from ... import core
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress
from ...core.base.threads import detached
from ...core.geometry.vectors import LEAST_ALIGNMENT, peak_azimuth
from ...core.network.sets import ALL, group_title
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..gis.layers import Layer
from ..gis.look import Look
from .table import attribute_numbers
from .trace_layers import layers_parameter
from .trace_map import TraceMap, sets_parameter, tolerance_parameter
from .windows import read_set_windows, read_window, set_window_parameters, window_parameter

Result = TypeVar("Result")
#: Marks that no field can be mistaken for.
_ROW, _GROUP, HEIGHT = "\0row", "\0group", "\0z"
#: What can be taken from a trace map: its name, and the objects or node classes.
POINT_KINDS = {
    "trace centres": "traces",
    "branch centres": "branches",
    "I nodes": "I",
    "Y nodes": "Y",
    "X nodes": "X",
    "connecting nodes": "YX",
}
POINT_LABELS = [name[0].upper() + name[1:] for name in POINT_KINDS]


def pattern_parameters(sets: str = "none") -> list[define.Parameter]:
    return [
        define.layer(
            "INPUT",
            "Points or fracture traces",
            "Any point layer, or lines from which points are taken.",
            define.POINTS,
            define.LINES,
        ),
        window_parameter(),
        define.choice(
            "POINTS",
            "Points to take from lines",
            "Centres are the midpoints of the chords. Connecting nodes are Y and X together.",
            POINT_LABELS,
        ),
        define.field("GROUP_FIELD", "Group field", "Each value, such as a set, is analysed apart."),
        *define.advanced(sets_parameter(sets), tolerance_parameter()),
        *set_window_parameters(),
        layers_parameter(),
    ]


@dataclass(frozen=True)
class Patterns:
    """The input as points."""

    frame: Frame
    #: What the points are, such as `trace centres`.
    kind: str
    #: The groups that the user asked for, or just `all`.
    names: list[str]
    #: Returns the points of a group, or of `all`.
    of: Callable[[str], core.PointPattern]
    #: Returns the input's attributes for some points, unless they are nodes.
    attributes: Callable[[core.PointPattern], Attributes | None]
    trace_map: TraceMap | None = None

    @classmethod
    def read(
        cls, run: Run, progress: Progress, mark: str = "", *, in_space: bool = False
    ) -> Patterns:
        """Points at one place count once, unless their group, mark or height `in_space` differs."""
        layer = run.input()
        if layer.family == "points":
            if run.layers("LAYERS"):
                raise FracPatternError(
                    "Further layers go with traces, so merge layers of points and give a group "
                    "field."
                )
            return _of_points(run, layer, mark, in_space, progress)
        trace_map = TraceMap.read(run, progress, layer, "GROUP_FIELD")
        return cls.of_traces(trace_map, run.choice("POINTS"), mark)

    @classmethod
    def of_traces(cls, trace_map: TraceMap, choice: int, mark: str = "") -> Patterns:
        network, (kind, source) = trace_map.network, list(POINT_KINDS.items())[choice]
        is_centres = source in ("traces", "branches")
        marks = {}
        # A field of the layer goes before what is measured, but only if the user named it.
        is_measured = mark in ("length", "azimuth") and not (
            trace_map.run.text("MARK_FIELD") and trace_map.attributes.has(mark)
        )
        if mark and not is_centres:
            raise FracPatternError("Nodes have no marks, so take trace or branch centres.")
        if mark and not is_measured:
            marks[mark] = attribute_numbers(trace_map.run, trace_map.attributes, mark)
        windows = read_set_windows(trace_map.run, trace_map.frame)
        _check_names(windows, network.sets)
        parts = {name: network.within(window) for name, window in windows.items()}

        def of(name: str) -> core.PointPattern:
            part = parts.get(name, network)
            if is_centres:
                return part.objects(source).in_set(name).centres(marks)
            return part.node_points(source, on_set=name)

        def attributes(points: core.PointPattern) -> Attributes | None:
            if not is_centres or points.origin is None:
                return None
            part: core.Network = points.origin.network
            return trace_map.attributes[part.source[points.marks["trace_id"] - 1]]

        return cls(trace_map.frame, kind, _names(network.sets), of, attributes, trace_map)

    def title(self, name: str) -> str:
        return group_title(self.kind, name)

    def subjects(self, ask: Callable[[core.PointPattern], core.Question]) -> list[core.Subject]:
        """Put the same question about each group."""
        groups = {name: self.of(name) for name in self.names}
        return [
            core.Subject(self.kind, name, partial(ask, points), strike_of(points))
            for name, points in groups.items()
        ]

    def each(
        self, run: Run, compute: Callable[[core.PointPattern, Progress], Result], progress: Progress
    ) -> dict[str, Result]:
        """Compute something for each group."""
        titled = {name: self.title(name) for name in self.names}
        return run.each(
            titled,
            lambda name, share: detached(lambda own: compute(self.of(name), own), share),
            progress,
        )

    def write(
        self,
        run: Run,
        output: str,
        columns: Sequence[core.tables.Column],
        groups: Sequence[core.PointPattern],
        look: Look,
        progress: Progress,
    ) -> None:
        """Write the points of the groups, one after the other, with the input's attributes."""
        parts = [attributes for points in groups if (attributes := self.attributes(points))]
        features = [part.feature for part in parts]
        run.outputs.layer(
            output,
            columns,
            Geometries.points(np.vstack([points.xy for points in groups]), self.frame),
            attributes=replace(parts[0], feature=np.concatenate(features)) if parts else None,
            look=look,
            progress=progress,
        )


def strike_of(points: core.PointPattern) -> float | None:
    """Return the commonest azimuth, if the points are the centres of roughly parallel fractures."""
    azimuth = points.marks.get("azimuth", np.empty(0))
    known = np.isfinite(azimuth)
    if not known.any() or abs(np.exp(2j * np.radians(azimuth[known])).mean()) < LEAST_ALIGNMENT:
        return None
    weight = np.nan_to_num(points.marks.get("length", np.ones(len(points))))
    peak = peak_azimuth(azimuth, weight if weight[known].min() > 0 else known.astype(float))
    return float(round(peak) % 180)


def _of_points(run: Run, layer: Layer, mark: str, in_space: bool, progress: Progress) -> Patterns:
    xyz, attributes = layer.points(progress)
    frame = run.frame(layer.crs, xyz[:, :2])
    field = run.text("GROUP_FIELD")
    sets = core.Sets.from_labels(attributes.column(field) if field else [None] * len(xyz))
    if field and not sets.names:
        raise FracPatternError(f"The group field '{field}' is empty for every point.")
    marks = {_ROW: np.arange(len(xyz)), _GROUP: sets.index, HEIGHT: xyz[:, 2]}
    # A layer of centres says how its fractures strike, which the reading needs.
    for name in {one.name() for one in attributes.fields if one.isNumeric()} & {
        "azimuth",
        "length",
    }:
        marks[name] = attributes.numbers(name)
    if mark:
        marks[mark] = attribute_numbers(run, attributes, mark)
    points = core.PointPattern.from_points(
        frame.to_plane(xyz[:, :2]),
        read_window(run, frame),
        marks=marks,
        distinct_by=[_GROUP, *[mark] * bool(mark), *[HEIGHT] * in_space],
    )
    run.warn(*points.warnings)
    is_centres = attributes.has("trace_id") and attributes.has("line_len")
    is_branches = is_centres and len(set(attributes.column("trace_id"))) < 0.9 * len(xyz)
    if is_branches or (attributes.has("class") and attributes.has("degree")):
        from ...core.points.null import CLUSTERED_BY_NATURE

        run.warn(CLUSTERED_BY_NATURE)
    windows = read_set_windows(run, frame)
    _check_names(windows, sets)

    def of(name: str) -> core.PointPattern:
        if name == ALL:
            return points
        members = points.where(lambda some: some.marks[_GROUP] == sets.number_of(name))
        return members.within(windows[name]) if name in windows else members

    return Patterns(frame, "points", _names(sets), of, lambda some: attributes[some.marks[_ROW]])


def _names(sets: core.Sets) -> list[str]:
    return sets.row_names[1:] or [ALL]


def _check_names(windows: Mapping[str, core.Window], sets: core.Sets) -> None:
    for name in windows:
        sets.number_of(name)

"""A trace map in its window, with its topology and sets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Bools, Ints, rows
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import counted, rounded
from ..geometry.clip import clip
from ..geometry.coverage import hull_warnings
from ..geometry.lines import Lines
from ..geometry.points import Origin, PointPattern
from ..geometry.surface import Smoother
from ..geometry.vectors import azimuth_of, norm, require_finite
from ..geometry.window import Window
from .abutting_shuffle import abutting_lines
from .continuations import is_fragmented
from .meetings import Meetings, meetings
from .movables import Movables
from .objects import Objects
from .set_surfaces import SetSurfaces
from .sets import ALL, Sets
from .shuffle import shuffled_lines
from .topology import Nodes, Topology, build_topology

_FRAGMENTED = (
    "Many lines continue one another, as in automatic tracing, so join the segments "
    "into traces first: until then, the counts, lengths, sets and centres of traces "
    "describe the pieces, while P21, nodes and branches are right."
)


@dataclass(frozen=True, eq=False)
class Network:
    """A trace map in its window. Make one with `from_lines`."""

    window: Window
    tolerance: float
    topology: Topology
    #: For each trace: the input line that it is a visible piece of, and its set.
    source: Ints
    sets: Sets
    #: What the user should know about the input, as sentences.
    warnings: tuple[str, ...] = ()
    #: Whether the tolerance was left to us, so that other lines would get another.
    has_default_tolerance: bool = False

    @classmethod
    def from_lines(
        cls,
        lines: Lines | Iterable[Any],
        window: Any = None,
        *,
        tolerance: float | None = None,
        sets: str | Sequence[Any] | NDArray = "auto",
        progress: Progress = silent,
    ) -> Network:
        """Clip lines to a window and find their nodes, branches and sets.

        Parameters
        ----------
        lines
            Sequences of (x, y) vertices, or shapely LineStrings. They are not modified.
        window
            A `Window` or shapely polygons. Without it, the convex hull is used, with a warning.
        tolerance
            Ends, crossings and touches this close form one node. The default is a thousandth of
            the median length of the visible traces.
        sets
            `auto`, `none`, ranges such as `N50:35-75, 160-20`, or one label for each line.
        """
        given = lines if isinstance(lines, Lines) else Lines.from_arrays(lines)
        require_finite(given.xy, "A line")
        if not isinstance(sets, str) and len(sets) != len(given):
            raise FracPatternError("Sets given as labels need one label for each line.")
        drawn, source = given.without_repeats()
        if not len(drawn):
            raise FracPatternError("There are no traces: the input holds no line with any length.")
        has_window = window is not None
        window, warnings = Window.given_or_hull(window, drawn.xy)
        visible, piece_of, is_cut = _visible(drawn, window, stage(progress, 0, 0.2))
        is_default, tolerance = tolerance is None, _checked_tolerance(tolerance, visible)
        topology, kept = build_topology(visible, is_cut, window, tolerance, stage(progress, 0.2, 1))
        source = source[piece_of[kept]]
        if isinstance(sets, str):
            chord = topology.traces.last - topology.traces.first
            trace_sets = Sets.from_azimuths(sets, azimuth_of(chord), norm(chord))
        else:
            trace_sets = Sets.from_labels([sets[line] for line in source])
        if not has_window:
            tips = np.count_nonzero(topology.nodes.degree % 2)
            warnings += hull_warnings(drawn, window, tips / 2)
        warnings += _losses(len(given) - len(drawn), len(visible) - len(kept), topology)
        if is_fragmented(topology, tolerance + window.noise):
            warnings += (_FRAGMENTED,)
        return cls(window, tolerance, topology, source, trace_sets, warnings, is_default)

    @property
    def nodes(self) -> Nodes:
        return self.topology.nodes

    @cached_property
    def traces(self) -> Objects:
        lines, censored_end = self.topology.traces, self.topology.censored_end
        return Objects(self, lines, lines.length, np.arange(len(lines)), censored_end, "traces")

    @cached_property
    def branches(self) -> Objects:
        found = self.topology
        on_boundary = (self.nodes.kind == "E")[found.end_node]
        return Objects(self, found.lines, found.length, found.trace, on_boundary, "branches")

    @cached_property
    def abutments(self) -> Meetings:
        """At each node of three branches: the trace that ends, and the one that runs on."""
        return meetings(self.topology, 3)

    def objects(self, kind: str) -> Objects:
        """Return the `traces` or the `branches`."""
        return {"traces": lambda: self.traces, "branches": lambda: self.branches}[kind]()

    @property
    def connections(self) -> NDArray[np.str_]:
        """For each branch, what it joins, such as `C - I`. C is a Y or an X node."""
        kind = self.nodes.kind
        ends = np.sort(((kind == "I") + 2 * (kind == "E"))[self.topology.end_node], axis=1)
        names = np.array([f"{a} - {b}" for a in "CIE" for b in "CIE"])
        return names[3 * ends[:, 0] + ends[:, 1]]

    def node_points(self, classes: str, *, on_set: str = ALL) -> PointPattern:
        """Return the nodes of some classes, such as `X` or `YX`, marked by `class` and `degree`.

        With `on_set`, only those where a branch of that set ends.
        """
        if not classes or not set(classes) <= set("IYXE"):
            raise FracPatternError(f"'{classes}' names no node class; they are I, Y, X and E.")
        nodes, topology = self.nodes, self.topology
        in_class = np.isin(nodes.kind, list(classes))
        keep = in_class
        if on_set != ALL:
            ends = topology.end_node[
                self.sets.index[topology.end_trace] == self.sets.number_of(on_set)
            ]
            keep = in_class & (np.bincount(ends, minlength=len(nodes)) > 0)
        return PointPattern(
            rows(nodes.xy, keep),
            self.window,
            {"class": nodes.kind[keep], "degree": nodes.degree[keep]},
            origin=Origin(self, lambda other: other.node_points(classes, on_set=on_set)),
            pool=rows(nodes.xy, nodes.kind != "V" if on_set == ALL else in_class),
        )

    def within(self, window: Window, progress: Progress = silent) -> Network:
        """Return the network in a part of the window, with the same sets."""
        part = self.window.intersection(window)
        visible, piece_of, is_cut = _visible(self.topology.traces, part, progress)
        return self._part(visible, is_cut, piece_of, part, progress)

    def of_traces(self, chosen: Ints, progress: Progress = silent) -> Network:
        """Return the network that some of the traces make, with the same sets."""
        lines, is_cut = self.topology.traces.take(chosen), self.topology.censored_end[chosen]
        return self._part(lines, is_cut, chosen, self.window, progress)

    def _part(
        self, lines: Lines, is_cut: Bools, trace: Ints, window: Window, progress: Progress
    ) -> Network:
        """Return the network of these lines, each of which is all or a piece of a `trace`."""
        topology, kept = build_topology(lines, is_cut, window, self.tolerance, progress)
        kept = trace[kept]
        return Network(window, self.tolerance, topology, self.source[kept], self.sets[kept])

    def shuffled(self, rng: np.random.Generator, progress: Progress = silent) -> Network:
        """Return the network that the same traces make at random positions."""
        traces, is_cut = self.topology.traces, self.topology.censored_end
        lines = shuffled_lines(traces, is_cut, self.window, rng, stage(progress, 0, 0.3))
        return self.redrawn(lines, stage(progress, 0.3, 1))

    def shuffled_with_trend(
        self, smoother: Smoother, rng: np.random.Generator, progress: Progress = silent
    ) -> Network:
        """Like `shuffled`, with each set's traces placed by its own intensity surface."""
        traces, is_cut = self.topology.traces, self.topology.censored_end
        surfaces = SetSurfaces(smoother, traces, is_cut, self.sets.index)
        lines = shuffled_lines(traces, is_cut, self.window, rng, stage(progress, 0, 0.3), surfaces)
        return self.redrawn(lines, stage(progress, 0.3, 1))

    def shuffled_with_abutment(
        self, rng: np.random.Generator, progress: Progress = silent
    ) -> Network:
        """Like `shuffled`, at positions where the traces abut and cross about as they did."""
        lines = abutting_lines(self._movables, self.window, rng, stage(progress, 0, 0.8))
        return self.redrawn(lines, stage(progress, 0.8, 1))

    @cached_property
    def _movables(self) -> Movables:
        return Movables.of(self.topology, 3 * (self.tolerance + self.window.noise))

    def redrawn(self, lines: Lines, progress: Progress = silent) -> Network:
        """Return the network with each trace moved. They must fit, and be cut at the same ends."""
        is_cut = self.topology.censored_end
        topology, kept = build_topology(lines, is_cut, self.window, self.tolerance, progress)
        return replace(self, topology=topology, source=self.source[kept], sets=self.sets[kept])


def _visible(lines: Lines, window: Window, progress: Progress) -> tuple[Lines, Ints, Bools]:
    visible, piece_of, is_cut = clip(lines, window, progress)
    if not len(visible):
        raise FracPatternError(
            "No trace lies inside the window, so check that both cover the same place."
        )
    return visible, piece_of, is_cut


def _checked_tolerance(tolerance: float | None, traces: Lines) -> float:
    median = float(np.median(traces.length))
    if tolerance is None:
        return median / 1000
    if not 0 <= tolerance < np.inf:
        raise FracPatternError("The tolerance must be a distance of zero or more.")
    if tolerance >= median:
        raise FracPatternError(
            f"The tolerance of {rounded(tolerance)} would swallow most traces, "
            f"whose median length is {rounded(median)}."
        )
    return float(tolerance)


def _losses(without_length: int, copies: int, topology: Topology) -> tuple[str, ...]:
    warnings = []
    if without_length:
        warnings.append(f"Left out: {counted(without_length, 'line')} of no length.")
    if topology.repeated > 0:
        warnings.append(
            f"A total length of {rounded(topology.repeated)} was drawn more than once, "
            "and counts once."
        )
    if copies:
        warnings.append(f"Left out: {counted(copies, 'trace')} repeating another from end to end.")
    return tuple(warnings)

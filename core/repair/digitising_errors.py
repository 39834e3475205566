"""A catalogue of digitising errors, and where a map has them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints, pairs_within, rows, run_starts
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..geometry.clip import clip
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import dot
from ..network.continuations import continued_ends
from ..network.network import Network
from .alongside import SideBySide, traces_side_by_side
from .near_misses import NearMisses, near_misses, search_distance

#: For each kind: what its size measures, and what to do.
KINDS = {
    "undershoot": ("gap", "If it should abut, repair the traces or raise the tolerance."),
    "overshoot": ("length beyond", "If it should abut, repair the traces or raise the tolerance."),
    "misses the boundary": (
        "gap",
        "If it runs on, repair the traces; now it counts as a free tip.",
    ),
    "duplicate": ("length", "It counts once. Repair removes it."),
    "overlap": ("length", "The stretch counts once. Repair cuts it from a line that ends in it."),
    "self-crossing": ("branches", "It makes a node. Redraw the line, or split it in two."),
    "repeated crossing": ("crossings", "Two traces seldom cross so often. One may be drawn twice."),
    "end-to-end join": ("ends", "If this is one fracture, join the lines; now they count as two."),
    "crowded junction": ("branches", "It counts as one node. Check that the traces really meet."),
    "spike": ("turn in degrees", "Move or delete the vertex. Repair removes small ones."),
    "no length": ("", "It is left out. Repair removes it."),
    "no geometry": ("", "It is left out. Repair removes it."),
    "side by side": ("length", "If this is one fracture traced twice, delete one; now both count."),
}
_SHARP_TURN = 100.0


@dataclass(frozen=True, eq=False)
class Faults:
    """A row for each error. `line` is the input line, or -1; `xy` is NaN if it lies nowhere."""

    kind: np.ndarray
    xy: Floats
    line: Ints
    size: Floats

    @classmethod
    def of(cls, kind: str, xy: Floats, line: Ints, size: np.ndarray | float) -> Faults:
        return cls(
            np.full(len(xy), kind, dtype=object), xy, line, np.broadcast_to(size, len(xy)) * 1.0
        )

    @classmethod
    def together(cls, *parts: Faults) -> Faults:
        return cls(
            *(np.concatenate([getattr(p, name) for p in parts]) for name in cls.__annotations__)
        )

    def __len__(self) -> int:
        return len(self.kind)

    def __getitem__(self, some: Ints | Bools) -> Faults:
        return Faults(self.kind[some], self.xy[some], self.line[some], self.size[some])

    def renumbered(self, numbers: Ints) -> Faults:
        """Return the same errors, with line k called `numbers[k]`."""
        return Faults(self.kind, self.xy, numbers[self.line], self.size)

    def counts(self) -> dict[str, int]:
        kinds = self.kind.tolist()
        return {kind: kinds.count(kind) for kind in KINDS if kind in kinds}


NO_FAULTS = Faults.of("", np.empty((0, 2)), np.empty(0, dtype=np.intp), 0.0)


def find_faults(
    lines: Lines, network: Network, distance: float | None = None, *, progress: Progress = silent
) -> Faults:
    """Check the lines that a network was made from. Near misses are sought within `distance`."""
    distance = checked_distance(distance, network)
    misses = near_misses(network, distance, stage(progress, 0, 0.5))
    beside = traces_side_by_side(network, distance, stage(progress, 0.5, 1))
    return catalogue(lines, network, misses, beside)


def catalogue(lines: Lines, network: Network, misses: NearMisses, beside: SideBySide) -> Faults:
    """List the near misses, the errors that need no search, and the lines side by side."""
    size = np.where(misses.overshoot > 0, misses.overshoot, misses.distance)
    drawn, left = lines.without_repeats()
    empty = np.setdiff1d(np.flatnonzero(lines.counts), left)
    copies, turn = copied_lines(lines, network), turns(drawn)
    spike = np.flatnonzero(turn > _SHARP_TURN)
    overlapping, shared = overlapping_traces(network)
    return Faults.together(
        Faults(misses.kind, misses.xy, network.source[misses.trace], size),
        Faults.of("duplicate", _middles(lines.take(copies)), copies, lines.length[copies]),
        Faults.of(
            "overlap",
            _shared_places(network, overlapping),
            network.source[overlapping],
            shared,
        ),
        *_at_nodes(network),
        Faults.of("spike", rows(drawn.xy, spike), left[drawn.vertex_line[spike]], turn[spike]),
        Faults.of("no length", rows(lines.xy, lines.offsets[empty]), empty, np.nan),
        Faults.of("side by side", beside.xy, network.source[beside.line], beside.length),
    )


def overlapping_traces(network: Network) -> tuple[Ints, Floats]:
    """Return the traces of which a stretch repeats another, and its length."""
    length = network.traces.length
    shared = length - network.topology.counted_length
    found = np.flatnonzero(shared > 2 * network.tolerance + 1e-9 * length)
    return found, shared[found]


def checked_distance(distance: float | None, network: Network) -> float:
    median = float(np.median(network.traces.length))
    if distance is not None and not 0 < distance < median:
        raise FracPatternError(
            f"The distance must lie between zero and the median trace length, {median:.3g}."
        )
    return search_distance(network) if distance is None else distance


def copied_lines(lines: Lines, network: Network) -> Ints:
    """Return the lines that enter the window but made no trace, since they copy another."""
    absent = np.setdiff1d(np.arange(len(lines)), network.source)
    drawn, left = lines.take(absent).without_repeats()
    return absent[left[np.unique(clip(drawn, network.window)[1])]]


def turns(lines: Lines) -> Floats:
    """Return the change of heading at each vertex, in degrees; 0 at the ends."""
    unit = lines.segments.vector / lines.segments.length[:, None]
    inner = np.flatnonzero(~run_starts(lines.segment_line))
    turn = np.zeros(len(lines.xy))
    turn[lines.segment_vertex[inner]] = np.degrees(
        np.arccos(dot(rows(unit, inner - 1), rows(unit, inner)).clip(-1, 1))
    )
    return turn


def _middles(lines: Lines) -> Floats:
    middle = lines.offsets[:-1] + (lines.counts - 1) // 2
    return (
        rows(lines.xy, middle) + rows(lines.xy, np.minimum(middle + 1, lines.offsets[1:] - 1))
    ) / 2


def _shared_places(network: Network, traces: Ints) -> Floats:
    """Return a place on each trace that another one's branch stands in for."""
    lines, branches = network.traces.lines.take(traces), network.branches
    probes, places = (lines.segments.start + lines.segments.end) / 2, _middles(lines)
    reach, segments = 2 * network.tolerance + network.window.noise, branches.lines.segments
    probe, near = near_pairs_between(Segments(probes, probes), segments, reach)
    with np.errstate(invalid="ignore"):
        on_it = segments[near].project(rows(probes, probe))[1] <= reach
    probe = probe[
        on_it
        & (branches.trace[branches.lines.segment_line[near]] != traces[lines.segment_line[probe]])
    ]
    places[lines.segment_line[probe]] = rows(probes, probe)
    return places


def _at_nodes(network: Network) -> Iterator[Faults]:
    nodes, topology, count = network.nodes, network.topology, len(network.traces)
    keys, ends = np.unique(
        topology.end_node.ravel() * count + topology.end_trace.ravel(), return_counts=True
    )
    node, trace = np.divmod(keys, count)

    def at(kind: str, chosen: Ints, size: np.ndarray) -> Faults:
        return Faults.of(kind, rows(nodes.xy, node[chosen]), network.source[trace[chosen]], size)

    looped = np.flatnonzero(ends > 2)
    yield at("self-crossing", looped, ends[looped])
    # Three lines that end at one place are no crowd: the edges of polygons meet so.
    degree, lines = nodes.degree[node], np.bincount(node)[node]
    crowded = np.flatnonzero(run_starts(node) & ((degree > 4) | ((degree == 4) & (lines > 2))))
    yield at("crowded junction", crowded, nodes.degree[node[crowded]])

    first, second = pairs_within(node)
    through = (ends[first] == 2) & (ends[second] == 2)
    _, one, crossings = np.unique(
        trace[first[through]] * count + trace[second[through]],
        return_index=True,
        return_counts=True,
    )
    yield at("repeated crossing", first[through][one[crossings > 2]], crossings[crossings > 2])

    continued, place = continued_ends(topology, network.tolerance + network.window.noise)
    _, one, meeting = np.unique(place, return_index=True, return_counts=True)
    # The two ends of a closed line leave nothing to join.
    owners = np.unique([place, continued // 2], axis=1)[0]
    several = np.unique(owners, return_counts=True)[1] > 1
    one, meeting = one[several], meeting[several]
    yield Faults.of(
        "end-to-end join",
        rows(network.traces.lines.ends, continued[one]),
        network.source[continued[one] // 2],
        meeting,
    )

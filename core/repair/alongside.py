"""The stretches over which one line keeps beside another."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints, run_ends, run_starts, sums
from ..base.progress import Progress, silent
from ..geometry.index import near_pairs
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import cross, dot
from ..network.network import Network

#: In search distances. Joints en echelon overlap by a few times their step, seldom by so many.
_SHORTEST_RUN = 8
#: A run of only this many will do, if it is that many times as long as its mean gap.
_SHORTEST_TIGHT_RUN, _TIGHT = 2, 50
#: Lines that draw together by more than this many degrees are not parallel: they abut, or cross.
WIDEST_WEDGE = 2.5


@dataclass(frozen=True, eq=False)
class Facing:
    """For pairs of segments, the part of the first that faces the second."""

    #: Where it starts and stops along the first, and the signed gap to the second at both places.
    span: Floats
    gap: Floats

    @classmethod
    def of(cls, own: Segments, other: Segments) -> Facing:
        """The segments must not be at right angles. A span that stops before it starts is empty."""
        unit = own.vector / own.length[:, None]
        ends = (other.start - own.start, other.end - own.start)
        (a, b), (u, v) = ([measure(unit, end) for end in ends] for measure in (dot, cross))
        span = np.array([np.maximum(np.minimum(a, b), 0), np.minimum(np.maximum(a, b), own.length)])
        return cls(span, u + (span - a) * (v - u) / (b - a))

    def between(self, low: Floats | float, high: Floats | float) -> Facing:
        """Return the part in which the gap lies between two bounds."""
        rise, length = self.gap[1] - self.gap[0], self.span[1] - self.span[0]
        rise = np.where(np.abs(rise) < 1e-200, 1e-200, rise)
        share = np.sort([(low - self.gap[0]) / rise, (high - self.gap[0]) / rise], axis=0).clip(
            0, 1
        )
        return Facing(self.span[0] + share * length, self.gap[0] + share * rise)


def are_aligned(own: Segments, other: Segments) -> Bools:
    """Say which pairs run within about 40° of each other, either way."""
    return np.abs(dot(own.vector, other.vector)) > 0.75 * own.length * other.length


def distance_along(lines: Lines) -> Floats:
    """Return how far along its line each segment starts."""
    length = lines.segments.length
    reached = np.cumsum(length) - length
    return reached - reached[run_starts(lines.segment_line)][lines.segment_line]


def is_shorter(lines: Lines, own: Ints, other: Ints) -> Bools:
    """Of two lines of one length, the later counts as the shorter."""
    length = lines.length
    return (length[own] < length[other]) | ((length[own] == length[other]) & (own > other))


def merged(group: Ints, span: Floats, slack: float) -> tuple[Ints, Ints, Floats]:
    """Merge the spans of each group that come within `slack` of each other into runs.

    Returns the run of each span, a span in each run, and where each run starts and stops.
    """
    # Sweeping over starts and stops, a run ends wherever no span is open.
    places, step = np.append(span[0], span[1] + slack), np.repeat([1, -1], len(group))
    order = np.lexsort((places, np.tile(group, 2)))
    closes = np.cumsum(step[order]) == 0
    opens, run = np.roll(closes, 1), np.empty(len(order), dtype=np.intp)
    run[order] = np.cumsum(opens) - 1
    first, last = order[opens], order[run_ends(opens)] - len(group)
    return run[: len(group)], first, np.array([span[0, first], span[1, last]])


@dataclass(frozen=True, eq=False)
class SideBySide:
    """A row for each pair of lines that may be one fracture traced twice."""

    #: The shorter line, the other, and a place on the shorter within the longest stretch.
    line: Ints
    other: Ints
    xy: Floats
    #: The length of that stretch, the mean gap, and whether it is all of the shorter line.
    length: Floats
    gap: Floats
    is_whole: Bools


def traces_side_by_side(
    network: Network, distance: float, progress: Progress = silent
) -> SideBySide:
    """Leave out the stretches that the network counts once, since those are overlaps."""
    found = side_by_side(network.traces.lines, distance, progress)
    shared = network.traces.length - network.topology.counted_length
    is_overlap = (shared[found.line] + shared[found.other] > found.length / 4) & (
        found.gap <= 2 * network.tolerance + network.window.noise
    )
    return SideBySide(*(values[~is_overlap] for values in vars(found).values()))


def side_by_side(lines: Lines, distance: float, progress: Progress = silent) -> SideBySide:
    """Find lines that stay within `distance` of each other, and run parallel."""
    long = np.flatnonzero(lines.length >= _SHORTEST_TIGHT_RUN * distance)
    lines = lines.take(long)
    segments, owner = lines.segments, lines.segment_line
    i, j = near_pairs(segments, distance, progress)
    apart = owner[i] != owner[j]
    i, j = i[apart], j[apart]
    aligned = are_aligned(segments[i], segments[j])
    i, j = i[aligned], j[aligned]
    i, j = np.where(is_shorter(lines, owner[i], owner[j]), [i, j], [j, i])
    facing = Facing.of(segments[i], segments[j]).between(-distance, distance)
    some = facing.span[1] > facing.span[0]
    i, j, local, gap = i[some], j[some], facing.span[:, some], facing.gap[:, some]
    span, pair = local + distance_along(lines)[i], owner[i] * len(lines) + owner[j]
    run, first, (start, stop) = merged(pair, span, distance)

    weight, count = span[1] - span[0], len(first)
    total = sums(run, weight, count)

    def mean(values: Floats) -> Floats:
        return sums(run, weight * values, count) / np.maximum(total, 1e-300)

    # The slope of the gap by least squares; within each span it changes evenly.
    place = span.mean(axis=0) - mean(span.mean(axis=0))[run]
    rise = mean(place * gap.mean(axis=0) + weight * (gap[1] - gap[0]) / 12)
    is_level = np.abs(rise) <= np.tan(np.radians(WIDEST_WEDGE)) * mean(place**2 + weight**2 / 12)
    beyond = np.maximum(start, lines.length[owner[i[first]]] - stop)
    is_whole = beyond <= np.minimum(distance, (stop - start) / _SHORTEST_RUN)
    width = mean(np.abs(gap).mean(axis=0))
    needed = (_TIGHT * width).clip(_SHORTEST_TIGHT_RUN * distance, _SHORTEST_RUN * distance)
    found = np.flatnonzero((np.minimum(stop - start, total) >= needed) & is_level)
    found = found[np.lexsort(((start - stop)[found], pair[first[found]]))]
    found = found[run_starts(pair[first[found]])]
    central = np.lexsort((np.abs(place), run))
    central = central[run_starts(run[central])][found]
    own = segments[i[central]]
    return SideBySide(
        line=long[owner[i[central]]],
        other=long[owner[j[central]]],
        xy=own.at(local[:, central].mean(axis=0) / own.length),
        length=(stop - start)[found],
        gap=width[found],
        is_whole=is_whole[found],
    )

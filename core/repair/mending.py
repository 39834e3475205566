"""Mend the digitising errors that can be mended without guessing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, offsets_of, rows, run_starts
from ..base.progress import Progress, silent, stage
from ..geometry.clusters import clusters
from ..geometry.cutting import Fragments
from ..geometry.index import near_pairs
from ..geometry.lines import Lines
from ..geometry.vectors import cross, dot, norm
from ..network.continuations import NEARLY_STRAIGHT
from ..network.network import Network
from ..network.strands import without_overlaps
from .digitising_errors import Faults, checked_distance, copied_lines, turns
from .joining import join_segments
from .near_misses import near_misses

_SPIKE_TURN = 135.0
#: In search distances, the longest loop that is a slip of the hand, and the longest extension.
_LONGEST_LOOP, _LONGEST_EXTENSION = 6, 3


@dataclass(frozen=True, eq=False)
class Repair:
    #: Whole, not clipped to the window, and the input line that each came from.
    lines: Lines
    source: Ints
    #: What was changed, with the size of each change.
    changes: Faults
    distance: float
    before: Network
    after: Network


def repair_traces(
    lines: Lines,
    network: Network,
    distance: float | None = None,
    *,
    join: bool = True,
    progress: Progress = silent,
) -> Repair:
    """Mend the lines that a network was made from, moving nothing much further than `distance`."""
    distance = checked_distance(distance, network)
    work = _Work(lines, network, distance)
    work.drop(_whole_copies(lines, network), "duplicate")
    work.drop_empty()
    work.cut_overlaps(stage(progress, 0, 0.2))
    work.flatten_spikes_and_loops(stage(progress, 0.2, 0.3))
    work.mend_tips(stage(progress, 0.3, 0.6))
    if join:
        work.join(stage(progress, 0.6, 0.7))
    after = work.network(stage(progress, 0.7, 1))
    return Repair(work.lines, work.source, Faults.together(*work.log), distance, network, after)


def _whole_copies(lines: Lines, network: Network) -> Ints:
    """Return the copies that are copies outside the window too."""
    drawn, left = lines.without_repeats()
    place = np.sort(clusters(drawn.ends, network.tolerance + network.window.noise).reshape(-1, 2))
    key, is_copy = (
        place[:, 0] * 2 * len(drawn) + place[:, 1],
        np.isin(left, copied_lines(lines, network)),
    )
    return left[is_copy & np.isin(key, key[~is_copy])]


class _Work:
    def __init__(self, lines: Lines, network: Network, distance: float) -> None:
        self.lines, self.source = lines, np.arange(len(lines))
        self.window, self.tolerance, self.distance = network.window, network.tolerance, distance
        self.log: list[Faults] = []

    def network(self, progress: Progress) -> Network:
        return Network.from_lines(
            self.lines, self.window, tolerance=self.tolerance, sets="none", progress=progress
        )

    def note(self, kind: str, xy: Floats, line: Ints, size: Any) -> None:
        self.log.append(Faults.of(kind, xy, self.source[line], size))

    def become(self, lines: Lines, origin: Ints | None = None) -> None:
        self.lines, left = lines.without_repeats()
        self.source = self.source[left if origin is None else origin[left]]

    def drop(self, some: Ints, kind: str) -> None:
        self.note(
            kind, rows(self.lines.xy, self.lines.offsets[some]), some, self.lines.length[some]
        )
        kept = np.setdiff1d(np.arange(len(self.lines)), some)
        self.lines, self.source = self.lines.take(kept), self.source[kept]

    def drop_empty(self) -> None:
        self.drop(np.flatnonzero((self.lines.length == 0) & (self.lines.counts > 0)), "no length")
        self.become(self.lines)

    def cut_overlaps(self, progress: Progress) -> None:
        noise = self.window.noise
        unique = without_overlaps(
            self.lines, near_pairs(self.lines.segments, 2 * noise, progress), noise, progress
        )
        if unique is not None:
            lost = self.lines.length - np.bincount(unique[1], unique[0].length, len(self.lines))
            cut = np.flatnonzero(lost > 1e-9 * self.lines.length)
            self.note("overlap", self.lines.first[cut], cut, lost[cut])
            self.become(unique[0], unique[1])

    def flatten_spikes_and_loops(self, progress: Progress) -> None:
        lines, segments = self.lines, self.lines.segments
        drop, before = np.zeros(len(lines.xy), dtype=bool), np.zeros(len(lines.xy))
        before[lines.segment_vertex + 1] = segments.length
        i, j = near_pairs(segments, 0.0, progress)
        own = (lines.segment_line[i] == lines.segment_line[j]) & (j > i + 1)
        hit, share, _ = segments[i[own]].crossings(segments[j[own]], self.window.noise)
        first, last = lines.segment_vertex[i[own][hit]] + 1, lines.segment_vertex[j[own][hit]]
        crossing, along, xy = segments[i[own][hit]].at(share), np.cumsum(before), lines.xy.copy()
        loop = along[last] - along[first] + norm(crossing - xy[first]) + norm(crossing - xy[last])
        small = np.flatnonzero(loop <= _LONGEST_LOOP * self.distance)
        for k in small:
            xy[first[k] : last[k] + 1] = crossing[k]
        self.note("self-crossing", crossing[small], lines.vertex_line[first[small]], loop[small])

        turn, moved = turns(lines), (xy != lines.xy).any(axis=1)
        spike = np.flatnonzero(
            (turn > _SPIKE_TURN)
            & ~moved
            & (np.minimum(before, np.roll(before, -1)) <= self.distance)
        )
        drop[spike] = True
        self.note("spike", rows(xy, spike), lines.vertex_line[spike], turn[spike])
        counts = np.bincount(lines.vertex_line[~drop], minlength=len(lines))
        self.become(Lines(rows(xy, ~drop), offsets_of(counts)))

    def mend_tips(self, progress: Progress) -> None:
        """Cut back or lengthen tips. The rest of a line stays put, since others may abut it."""
        network, lines = self.network(stage(progress, 0, 0.7)), self.lines
        misses = near_misses(network, self.distance, stage(progress, 0.7, 1))
        line = network.source[misses.trace]
        end = 2 * line + (norm(lines.last[line] - misses.xy) < norm(lines.first[line] - misses.xy))
        tip, over = rows(lines.ends, end), misses.overshoot > 0
        heading = tip - rows(lines.beside_ends, end)
        with np.errstate(divide="ignore", invalid="ignore"):
            slant, towards = cross(heading, misses.target.vector), misses.target.start - tip
            ahead, on_target = (
                cross(towards, misses.target.vector) / slant,
                cross(towards, heading) / slant,
            )
            goes_on = (
                (ahead > 0)
                & (ahead * norm(heading) <= _LONGEST_EXTENSION * self.distance)
                & (np.abs(on_target - 0.5) <= 0.5)
            )
        new_tip = np.where(
            goes_on[:, None], tip + np.where(goes_on, ahead, 0)[:, None] * heading, misses.foot
        )
        # Of two tips that miss each other, only one moves.
        facing = clusters(np.vstack([tip, new_tip]), self.tolerance).reshape(2, -1)
        short = ~over & ~(
            np.isin(facing[1], facing[0][~over])
            & np.isin(facing[0], facing[1][~over])
            & (facing[0] > facing[1])
        )
        # A hook to a parallel neighbour, or back along the line itself, would invent a node.
        step = new_tip - tip
        forwards = dot(step, heading) / np.maximum(norm(step) * norm(heading), 1e-300)
        is_parallel = np.abs(slant) < 0.17 * norm(heading) * misses.target.length
        short &= forwards > np.where(is_parallel, 0.7, -0.5)
        over &= np.bincount(line, misses.overshoot)[line] < 0.99 * lines.length[line]
        self.note("overshoot", tip[over], line[over], misses.overshoot[over])
        for kind, some in (
            ("undershoot", short & ~misses.at_boundary),
            ("misses the boundary", short & misses.at_boundary),
        ):
            self.note(kind, tip[some], line[some], norm(new_tip - tip)[some])

        ends, trim = lines.ends, np.zeros(2 * len(lines))
        ends[end[short]], trim[end[over]] = new_tip[short], misses.overshoot[over]
        places = np.column_stack([lines.offsets[:-1], lines.offsets[1:]]).ravel()
        self.become(
            Lines(
                np.insert(lines.xy, places, ends, axis=0),
                lines.offsets + 2 * np.arange(len(lines) + 1),
            )
        )
        self.become(*_trimmed(self.lines, trim.reshape(-1, 2), self.window.noise))

    def join(self, progress: Progress) -> None:
        joined = join_segments(
            self.lines,
            tolerance=self.tolerance,
            largest_bend=NEARLY_STRAIGHT,
            largest_corner=45,
            progress=progress,
        )
        self.note("end-to-end join", joined.joints, joined.joint_line, 2)
        order = np.argsort(joined.source, kind="stable")
        self.become(joined.lines.take(order), joined.source[order])


def _trimmed(lines: Lines, trim: Floats, noise: float) -> tuple[Lines, Ints]:
    """Cut so much from the start and the end of each line."""
    length, line = lines.segments.length, lines.segment_line
    reached = np.cumsum(length) - length
    reached -= reached[run_starts(line)][line]
    limits = np.column_stack([trim[:, 0], lines.length - trim[:, 1]])
    share = (limits[line] - reached[:, None]) / length[:, None]
    segment, side = np.nonzero((share > 0) & (share < 1) & (trim[line] > 0))
    fragments = Fragments.of(lines, segment, share[segment, side], noise)
    pieces = fragments.segments
    middle = reached[fragments.parent] + norm(
        (pieces.start + pieces.end) / 2 - rows(lines.segments.start, fragments.parent)
    )
    low, high = limits[fragments.line].T
    return fragments.assemble(
        ((middle >= low) | (trim[fragments.line, 0] == 0))
        & ((middle <= high) | (trim[fragments.line, 1] == 0))
    )[:2]

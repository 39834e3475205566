"""Reduce traces to the set of points that they cover, however they were drawn.

Stretches drawn twice are removed, and lines that meet exactly end to end are joined into strands.
The tolerance is applied to strands only, so that splitting a line cannot create a contact.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints, expand, in_blocks, offsets_of, rows, run_starts, sums
from ..base.progress import Progress, stage
from ..geometry.chains import Chains
from ..geometry.clusters import clusters
from ..geometry.cutting import Fragments
from ..geometry.index import near_pairs
from ..geometry.lines import Lines
from ..geometry.vectors import cross, dot


@dataclass(frozen=True, eq=False)
class Strands:
    lines: Lines
    #: The trace that each segment belongs to.
    segment_trace: Ints
    #: Pairs of segments that may lie within the tolerance of each other.
    near: tuple[Ints, Ints]
    #: For both ends of each strand: whether it is a real end, not one of an even number that meet.
    is_tip: Bools
    #: For both ends of each strand: whether the window cut it.
    is_cut: Bools
    #: The vertices at which two lines were joined.
    joints: Ints
    #: Per trace, the length that repeats another trace.
    repeated: Floats

    @classmethod
    def of(
        cls, traces: Lines, is_cut: Bools, reach: float, noise: float, progress: Progress
    ) -> Strands:
        lines, trace = traces, np.arange(len(traces))
        near = near_pairs(lines.segments, reach, stage(progress, 0, 0.6))
        repeated = np.zeros(len(traces))
        unique = without_overlaps(traces, near, noise, stage(progress, 0.6, 0.7))
        if unique is not None:
            lines, trace, trimmed = unique
            is_cut = is_cut[trace] & ~trimmed
            repeated = traces.length - sums(trace, lines.length, len(traces))
            near = near_pairs(lines.segments, reach, stage(progress, 0.7, 0.9))

        place = clusters(lines.ends, noise)
        progress(0.9)
        meeting = np.bincount(place)[place]
        any_cut = np.bincount(place, weights=is_cut.ravel())[place] > 0
        joined = np.flatnonzero((meeting == 2) & ~any_cut)
        joined = joined[np.argsort(place[joined], kind="stable")]
        chains = Chains.link(len(lines), joined[::2], joined[1::2])
        strands = chains.joined(lines)

        # Joining keeps every segment, so the near pairs only need their new numbers.
        counts = lines.counts[chains.piece] - 1
        first = (lines.offsets[:-1] - np.arange(len(lines)))[chains.piece]
        owner, old = expand(first, counts)
        old = np.where(chains.reverse[owner], (2 * first + counts - 1)[owner] - old, old)
        new = np.empty_like(old)
        new[old] = np.arange(len(old))
        outer = chains.outer_ends
        return cls(
            lines=strands,
            segment_trace=trace[chains.piece[owner]],
            near=(new[near[0]], new[near[1]]),
            is_tip=(meeting[outer] % 2 == 1) | any_cut[outer],
            is_cut=is_cut.ravel()[outer],
            joints=strands.segment_vertex[offsets_of(counts)[:-1][~chains.opens_chain]],
            repeated=repeated,
        )


def without_overlaps(
    lines: Lines, near: tuple[Ints, Ints], noise: float, progress: Progress
) -> tuple[Lines, Ints, Bools] | None:
    """Keep each stretch only in the longest line that covers it; None if nothing overlaps."""
    segments, vector, length = lines.segments, lines.segments.vector, lines.segments.length

    def is_parallel(some: slice) -> Bools:
        i, j = (side[some] for side in near)
        spanned = np.abs(cross(rows(vector, i), rows(vector, j)))
        return spanned <= 2 * noise * (length[i] + length[j])

    parallel = in_blocks(len(near[0]), is_parallel, dtype=bool)
    i, j = (side[parallel] for side in near)
    # The longer segment defines the line: rounding can turn a short one considerably.
    i, j = np.where(length[i] >= length[j], [i, j], [j, i])
    collinear = np.abs(segments[i].offsets(segments[j])).max(axis=0) <= noise
    i, j = i[collinear], j[collinear]
    progress(0.5)

    rank_i, rank_j = lines.length[lines.segment_line[i]], lines.length[lines.segment_line[j]]
    winner, loser = np.where((rank_i > rank_j) | ((rank_i == rank_j) & (i < j)), [i, j], [j, i])
    covered, cover = segments[loser], segments[winner]
    low, high = np.sort([covered.project(cover.start)[0], covered.project(cover.end)[0]], axis=0)
    real = (high - low) * length[loser] > 2 * noise
    if not real.any():
        return None
    loser, low, high = loser[real], low[real], high[real]

    fragments = Fragments.of(lines, np.tile(loser, 2), np.concatenate([low, high]), noise)
    first = np.flatnonzero(run_starts(fragments.parent))
    pair, fragment = expand(first[loser], np.bincount(fragments.parent)[loser])
    pieces, parent = fragments.segments[fragment], segments[loser[pair]]
    middle = dot((pieces.start + pieces.end) / 2 - parent.start, parent.vector) / parent.length**2
    keep = np.ones(len(fragments.parent), dtype=bool)
    keep[fragment[(middle > low[pair]) & (middle < high[pair])]] = False
    return fragments.assemble(keep)

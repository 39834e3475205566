"""Remove what was drawn twice, where that splits no line."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, run_starts, sums
from ..base.progress import Progress
from ..geometry.clusters import clusters
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.vectors import dot, rounding_noise
from ..network.network import Network
from .alongside import Facing, are_aligned, distance_along, is_shorter, merged, side_by_side
from .digitising_errors import Faults, copied_lines, overlapping_traces
from .draft import Draft


def cut_overlaps(
    draft: Draft, drawn: Lines, numbers: Ints, network: Network, progress: Progress
) -> None:
    """Remove lines that others cover, and cut back ends that run along another line.

    `network` is that of the `drawn` lines, and `numbers` has the input line of each of those.
    Where it counts a stretch once, lines need agree only within its tolerance; elsewhere, exactly.
    """
    tolerance, noise = network.tolerance, max(network.window.noise, rounding_noise(drawn.xy))
    slack, overlapping = 2 * (tolerance + noise), network.source[overlapping_traces(network)[0]]
    loose = np.concatenate(
        [
            numbers[copied_lines(drawn, network)],
            numbers[overlapping],
            draft.source[_look_alike(draft.lines, tolerance + noise)],
        ]
    )
    # The network knows nothing of what lies outside the window.
    unseen = drawn.length - sums(network.source, network.traces.length, len(drawn))
    suspects = np.append(loose, numbers[unseen > slack])

    # The shorter line gives way if it can. If the stretch lies in its middle, the longer may.
    for shorter_first in (True, False):
        lines, is_loose = draft.lines, np.isin(draft.source, loose)
        i, j = _neighbours(lines, np.isin(draft.source, suspects), slack, progress)
        if not len(i):
            return
        own, other = lines.segment_line[i], lines.segment_line[j]
        gives_way = np.where(own == other, i > j, is_shorter(lines, own, other)) == shorter_first
        i, j, own, other = i[gives_way], j[gives_way], own[gives_way], other[gives_way]
        reach = noise + tolerance * (is_loose[own] | is_loose[other])
        trim = _covered_ends(lines, i, j, reach, slack)[0]
        # A copy may stray a little beyond the tolerance here and there.
        wide, cover = _covered_ends(lines, i, j, np.where(is_loose[own], slack, reach), slack)

        is_covered = (wide.sum(axis=1) >= lines.length - slack) & wide.any(axis=1)
        gone = np.flatnonzero(is_covered)
        kind = _kind_of_cover(lines, gone, cover[gone], 2 * slack)
        remains = ~is_covered & (trim.sum(axis=1) < lines.length - slack)
        end = np.flatnonzero((trim > slack) & remains[:, None])
        draft.cut_back("overlap", end, trim.ravel()[end], noise)
        draft.remove(Faults(kind, lines.first[gone], gone, lines.length[gone]))


def remove_twins(
    draft: Draft, visible: Ints, distance: float, tolerance: float, progress: Progress
) -> None:
    """Remove those of the `visible` input lines that lie wholly alongside a longer one."""
    lines, found = draft.lines, side_by_side(draft.lines, distance, progress)
    whole = found.is_whole & np.isin(draft.source[found.line], visible)
    # Of three in a row, the outer two may be well apart, so the line that stands in must stay.
    row = np.flatnonzero(whole & ~np.isin(found.other, found.line[whole]))
    gone, one = np.unique(found.line[row], return_index=True)
    row = row[one]
    kind = _kind_of_cover(lines, gone, found.other[row], 4 * tolerance)
    kind[found.gap[row] > tolerance] = "side by side"
    draft.remove(Faults(kind, found.xy[row], gone, lines.length[gone]))


def _kind_of_cover(lines: Lines, covered: Ints, cover: Ints, slack: float) -> np.ndarray:
    is_copy = np.abs(lines.length[cover] - lines.length[covered]) <= slack
    return np.where(is_copy, "duplicate", "overlap").astype(object)


def _look_alike(lines: Lines, reach: float) -> Ints:
    """Return the lines that have the ends and the length of another."""
    low, high = np.sort(clusters(lines.ends, reach).reshape(-1, 2), axis=1).T
    order = np.lexsort((lines.length, high, low))
    alike = ~run_starts(low[order], high[order])[1:] & (np.diff(lines.length[order]) <= 2 * reach)
    return np.append(order[1:][alike], order[:-1][alike])


def _neighbours(lines: Lines, chosen: Bools, reach: float, progress: Progress) -> tuple[Ints, Ints]:
    """Return, both ways round, the near and aligned segments of which one is on a chosen line."""
    segments, is_chosen = lines.segments, chosen[lines.segment_line]
    some = np.flatnonzero(is_chosen)
    i, j = near_pairs_between(segments[some], segments, reach, progress)
    i = some[i]
    once = ((i < j) | ~is_chosen[j]) & are_aligned(segments[i], segments[j])
    # A line covers itself only by turning back.
    once &= (lines.segment_line[i] != lines.segment_line[j]) | (
        dot(segments[i].vector, segments[j].vector) < 0
    )
    return np.append(i[once], j[once]), np.append(j[once], i[once])


def _covered_ends(
    lines: Lines, i: Ints, j: Ints, reach: Floats, slack: float
) -> tuple[Floats, Ints]:
    """Return how far segments `j` cover segments `i` from both ends of each line, and by which."""
    owner = lines.segment_line
    facing = Facing.of(lines.segments[i], lines.segments[j])
    # Where two segments cross and then part, only the side on which they keep together counts.
    is_near = np.abs(facing.gap) <= reach
    kept = np.where(is_near, facing.gap, 0.0)
    low, high = np.minimum(kept.min(axis=0), 0), np.maximum(kept.max(axis=0), 0)
    span = np.where(is_near.all(axis=0), facing.span, facing.between(low, high).span)
    some = (span[1] > span[0]) & (is_near.all(axis=0) | (facing.gap.prod(axis=0) < 0))
    i, j, span = i[some], j[some], span[:, some]
    run, first, (start, stop) = merged(owner[i], span + distance_along(lines)[i], slack)
    line, trim = owner[i[first]], np.zeros((len(lines), 2))
    covered = sums(run, span[1] - span[0], len(first))
    for side, (free, length) in enumerate(
        [(start, stop), (lines.length[line] - stop, lines.length[line] - start)]
    ):
        at_end = (free <= slack) & (covered > length / 2)
        trim[line[at_end], side] = length[at_end]
    cover, by_length = np.arange(len(lines)), np.argsort(span[1] - span[0])
    cover[owner[i[by_length]]] = owner[j[by_length]]  # the longest span is written last
    return trim, cover

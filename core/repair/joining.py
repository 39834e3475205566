"""Join segments into traces, by the straightest continuation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, pairs_within, rows, run_ends
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..geometry.chains import Chains, best_pairs
from ..geometry.clusters import clusters
from ..geometry.lines import Lines
from ..geometry.vectors import dot, require_finite, rounding_noise, unit

#: A bend is the mean of the turn at the junction, and that over this many median segments.
_LOOK_AHEAD = 2


@dataclass(frozen=True, eq=False)
class Joined:
    lines: Lines
    #: For each: the longest input line in it, and how many it was made from.
    source: Ints
    pieces: Ints
    #: Where lines were joined, and one of the input lines there.
    joints: Floats
    joint_line: Ints


def join_segments(
    lines: Lines,
    *,
    tolerance: float | None = None,
    largest_bend: float = 60.0,
    largest_corner: float = 100.0,
    progress: Progress = silent,
) -> Joined:
    """Join lines whose ends meet within the tolerance, by default a thousandth of their median.

    Two ends alone are joined unless they turn by more than `largest_corner` degrees. At a junction,
    the straightest pairs are joined in turn, up to `largest_bend`.
    """
    require_finite(lines.xy, "A line")
    lines, source = lines.without_repeats()
    if not len(lines):
        raise FracPatternError("There are no traces: the input holds no line with any length.")
    median = float(np.median(lines.length))
    tolerance = median / 1000 if tolerance is None else tolerance
    if not 0 <= tolerance < median:
        raise FracPatternError(
            f"The tolerance must be from zero to the median length, {median:.3g}."
        )
    place = clusters(lines.ends, tolerance + rounding_noise(lines.xy))
    ends, meeting = np.argsort(place, kind="stable"), np.bincount(place)
    progress(0.3)

    first, second = ends[meeting[place[ends]] == 2].reshape(-1, 2).T
    gentle = _bend(_headings(lines, 0.0), first, second) <= largest_corner
    first, second = first[gentle], second[gentle]
    strands = Chains.link(len(lines), first, second)
    whole, outer = strands.joined(lines), strands.outer_ends.ravel()
    near, far = np.zeros((2, 2 * len(lines), 2))
    near[outer] = _headings(whole, 0.0)
    # Just short, so that rounding does not choose the vertex where segments are of one length.
    far[outer] = _headings(whole, (_LOOK_AHEAD - 1e-4) * float(np.median(lines.segments.length)))
    progress(0.6)

    ends = ends[meeting[place[ends]] > 2]
    a, b = (ends[side] for side in pairs_within(place[ends]))
    bend = (_bend(near, a, b) + _bend(far, a, b)) / 2
    order = np.argsort(bend, kind="stable")[: np.count_nonzero(bend <= largest_bend)]
    a, b = best_pairs(a[order], b[order], 2 * len(lines))
    first, second = np.append(first, a), np.append(second, b)
    chains = Chains.link(len(lines), first, second)
    # A ring is left open at one of its joints.
    first = first[~np.isin(first, chains.outer_ends)]
    longest = np.lexsort((lines.length[chains.piece], chains.chain))[run_ends(chains.opens_chain)]
    return Joined(
        chains.joined(lines),
        source[chains.piece[longest]],
        np.bincount(chains.chain),
        rows(lines.ends, first),
        source[first // 2],
    )


def _headings(lines: Lines, distance: float) -> Floats:
    """Return unit vectors from each end towards the first vertex at least `distance` along."""
    along = np.zeros(len(lines.xy))
    along[lines.segment_vertex + 1] = lines.segments.length
    along, first, last = np.cumsum(along), lines.offsets[:-1], lines.offsets[1:] - 1
    forwards = along.searchsorted(along[first] + distance).clip(first + 1, last)
    backwards = (along.searchsorted(along[last] - distance, "right") - 1).clip(first, last - 1)
    away = rows(lines.xy, np.column_stack([forwards, backwards]).ravel()) - lines.ends
    return unit(away)


def _bend(heading: Floats, first: Ints, second: Ints) -> Floats:
    return np.degrees(np.arccos(np.clip(-dot(rows(heading, first), rows(heading, second)), -1, 1)))

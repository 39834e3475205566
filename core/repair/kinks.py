"""Flatten the loops and spikes that are small enough to be slips of the hand."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, expand, offsets_of, rows, run_starts, sums
from ..geometry.index import near_pairs
from ..geometry.lines import Lines
from ..geometry.vectors import norm
from .alongside import distance_along
from .digitising_errors import Faults, turns
from .draft import Draft

#: A little over 135°, so that rounding does not decide on maps that were traced on pixels.
SPIKE_TURN = 135.01
#: In search distances.
_LONGEST_LOOP = 6


def flatten_loops(draft: Draft, distance: float, tolerance: float) -> None:
    """Draw each small loop together, to where the line crosses or touches itself."""
    turning = sums(draft.lines.vertex_line, turns(draft.lines), len(draft.lines))
    curled = np.flatnonzero(turning > 179)
    lines = draft.lines.take(curled)
    segments, owner = lines.segments, lines.segment_line
    i, j = near_pairs(segments, tolerance)
    own = (owner[i] == owner[j]) & (j > i + 1)
    i, j = i[own], j[own]
    a, b = segments[i], segments[j]
    hit, share, _ = a.crossings(b, 0.0)
    places = np.array([a.start, a.end, b.start, b.end])
    gaps = np.array([one.project(xy)[1] for one, xy in zip((b, b, a, a), places)])
    place, meets = places[gaps.argmin(axis=0), np.arange(len(i))], gaps.min(axis=0) <= tolerance
    place[hit] = a[hit].at(share)
    along = distance_along(lines)
    loop = along[j] - along[i + 1] + norm(place - a.end) + norm(place - b.start)
    # Vertices that are closer together than the tolerance make no loop.
    meets &= loop > 4 * tolerance
    meets[hit] = True
    small = np.flatnonzero(meets & (loop <= _LONGEST_LOOP * distance))
    small = small[np.lexsort((-j[small], i[small]))]
    # A loop that starts within another waits for the next round.
    small = small[i[small] >= np.append(0, np.maximum.accumulate(j[small]))[:-1]]
    first, last = lines.segment_vertex[i[small]] + 1, lines.segment_vertex[j[small]]
    which, vertex = expand(first, last - first + 1)
    xy = lines.xy.copy()
    xy[vertex] = place[small][which]
    changes = Faults.of("self-crossing", place[small], owner[i[small]], loop[small])
    _apply(draft, curled, Lines(xy, lines.offsets), changes, tolerance)


def flatten_spikes(draft: Draft, distance: float, tolerance: float) -> None:
    """Drop the vertex of each spike that has a short side, and unfold retraced stretches."""
    lines, turn = draft.lines, turns(draft.lines)
    vertex = np.flatnonzero(turn > SPIKE_TURN)
    xy = rows(lines.xy, vertex)
    before, after = (norm(rows(lines.xy, vertex + step) - xy) for step in (-1, 1))
    follows = np.diff(vertex, prepend=-2) == 1
    # Back and on again: the middle stroke of three lies on both of the others.
    is_fold = follows & (before <= np.minimum(np.roll(before, 1), after))
    opening = np.sin(np.radians(np.minimum(turn[vertex], turn[vertex - 1])))
    is_fold &= before * (opening - 1e-6) <= tolerance
    is_linked = follows & ((before <= distance) | is_fold)
    small = (np.minimum(before, after) <= distance) | is_linked | np.roll(is_linked, -1)
    vertex, xy, is_linked = vertex[small], xy[small], is_linked[small]

    # Spikes that follow each other closely become one vertex, since the line may also bend there.
    group = np.cumsum(~is_linked) - 1
    size = np.bincount(group)
    offset = xy - xy[~is_linked][group]
    mean = np.column_stack([sums(group, axis, len(size)) / size for axis in offset.T])
    moved, keep = lines.xy.copy(), np.ones(len(lines.xy), dtype=bool)
    moved[vertex] = (xy[~is_linked] + mean)[group]
    # Dropping two neighbours at once would cut off the long stroke between them.
    alone = size[group] == 1
    waits = alone & (np.diff(vertex, prepend=-2) == 1)
    keep[vertex[alone & ~waits]] = False
    line = lines.vertex_line[vertex]
    changes = Faults.of("spike", xy, line, turn[vertex])[~waits]
    _apply(draft, np.arange(len(lines)), _with_only(moved, keep, lines), changes, tolerance)


def _with_only(xy: Floats, keep: Bools, lines: Lines) -> Lines:
    return Lines(rows(xy, keep), offsets_of(keep)[lines.offsets])


def _apply(draft: Draft, position: Ints, shapes: Lines, changes: Faults, tolerance: float) -> None:
    """Make the changes, which come line by line, unless next to nothing would remain."""
    if len(changes):
        changes = changes[shapes.length[changes.line] > 2 * tolerance]
        changed = changes.line[run_starts(changes.line)]
        draft.reshape(changes.renumbered(position), shapes.take(changed))

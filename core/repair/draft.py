"""Lines under repair, and the record of what was done to them."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, rows, sums
from ..geometry.cutting import Fragments
from ..geometry.lines import Lines
from ..geometry.vectors import norm
from .alongside import distance_along
from .digitising_errors import NO_FAULTS, Faults
from .joining import Joined


class Draft:
    """Lines can be reshaped, removed or joined, but not split, and never without a record.

    The `line` of a change that is handed in is a position in `lines`.
    """

    def __init__(self, lines: Lines) -> None:
        #: `source` is the input line that each came from. It only ever rises.
        self.lines, self.source = lines.without_repeats()
        empty = np.setdiff1d(np.flatnonzero(lines.counts), self.source)
        self.changes, self.length_change = NO_FAULTS, np.zeros(0)
        self._record(
            Faults.of("no length", rows(lines.xy, lines.offsets[empty]), empty, 0.0),
            np.zeros(len(empty)),
        )

    def position(self, source: Ints) -> Ints:
        """Return where some input lines, which must still be there, now stand."""
        return self.source.searchsorted(source)

    def remove(self, changes: Faults) -> None:
        if len(changes):
            self._note(changes, changes.line, -self.lines.length)
            kept = np.setdiff1d(np.arange(len(self.lines)), changes.line)
            self.lines, self.source = self.lines.take(kept), self.source[kept]

    def reshape(self, changes: Faults, shapes: Lines) -> None:
        """`shapes` has a line of some length for each line that is changed, in their order."""
        if len(changes):
            lines, shapes = self.lines, shapes.without_repeats()[0]
            changed, shape = np.unique(changes.line, return_inverse=True)
            self._note(changes, shape, shapes.length - lines.length[changed])
            chosen = np.arange(len(lines))
            chosen[changed] = len(lines) + np.arange(len(changed))
            self.lines = lines.followed_by(shapes).take(chosen)

    def cut_back(self, kind: str, end: Ints, length: Floats, noise: float) -> None:
        """Cut so much from some ends. Line k has the ends 2k and 2k + 1."""
        if len(end):
            changed, line = np.unique(end // 2, return_inverse=True)
            trim = np.zeros((len(changed), 2))
            trim[line, end % 2] = length
            shapes, left = _trimmed(self.lines.take(changed), trim, noise)
            # With no tolerance, rounding can leave all of a line, or none.
            shorter = shapes.length < self.lines.length[changed[left]]
            changes = Faults.of(kind, rows(self.lines.ends, end), end // 2, length)
            done = np.isin(line, left[shorter])
            self.reshape(changes[done], shapes.take(np.flatnonzero(shorter)))

    def join(self, joined: Joined) -> None:
        if len(joined.joints):
            # Ends that were only within the tolerance of each other move a little.
            gained = np.array([joined.lines.length.sum() - self.lines.length.sum()])
            changes = Faults.of("end-to-end join", joined.joints, joined.joint_line, 2)
            self._note(changes, np.zeros(len(changes), dtype=np.intp), gained)
            order = np.argsort(joined.source)
            self.lines = joined.lines.take(order).without_repeats()[0]
            self.source = self.source[joined.source[order]]

    def _note(self, changes: Faults, group: Ints, gained: Floats) -> None:
        """Share the length that each group gained among its changes, by their sizes."""
        share = changes.size / sums(group, changes.size, 0)[group]
        self._record(changes.renumbered(self.source), gained[group] * share)

    def _record(self, changes: Faults, length_change: Floats) -> None:
        self.changes = Faults.together(self.changes, changes)
        self.length_change = np.append(self.length_change, length_change)


def _trimmed(lines: Lines, trim: Floats, noise: float) -> tuple[Lines, Ints]:
    """Cut so much from the start and the end of each line; also return which lines are left."""
    length, line, reached = lines.segments.length, lines.segment_line, distance_along(lines)
    limits = np.column_stack([trim[:, 0], lines.length - trim[:, 1]])
    share = (limits[line] - reached[:, None]) / length[:, None]
    segment, side = np.nonzero((share > 0) & (share < 1) & (trim[line] > 0))
    # A crumb beside a vertex would give the new end a heading that is mere rounding.
    fragments = Fragments.of(lines, segment, share[segment, side], noise + 1e-9 * length.max())
    pieces = fragments.segments
    middle = reached[fragments.parent] + norm(
        (pieces.start + pieces.end) / 2 - rows(lines.segments.start, fragments.parent)
    )
    low, high = limits[fragments.line].T
    return fragments.assemble(
        ((middle >= low) | (trim[fragments.line, 0] == 0))
        & ((middle <= high) | (trim[fragments.line, 1] == 0))
    )[:2]

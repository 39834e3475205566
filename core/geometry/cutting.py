"""Cut polylines at positions on their segments."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints, run_ends, run_starts
from .lines import Lines
from .segments import Segments


@dataclass(frozen=True, eq=False)
class Fragments:
    """The segments of some lines after cutting, in their order along the lines."""

    segments: Segments
    #: The uncut segment that each fragment is part of.
    parent: Ints
    line: Ints

    @classmethod
    def of(cls, lines: Lines, segment: Ints, fraction: Floats, noise: float) -> Fragments:
        """Cut at a share of some segments, except within `noise` of a vertex or another cut."""
        whole = lines.segments
        order = np.lexsort((fraction, segment))
        segment, fraction = segment[order], fraction[order]
        length = whole[segment].length
        distinct = run_starts(segment)
        distinct[1:] |= np.diff(fraction) * length[1:] > noise
        distinct &= np.minimum(fraction, 1 - fraction) * length > noise
        segment, fraction = segment[distinct], fraction[distinct]

        parent = np.repeat(np.arange(len(whole)), np.bincount(segment, minlength=len(whole)) + 1)
        pieces = whole[parent]
        before = segment + np.arange(len(segment))
        pieces.end[before] = pieces.start[before + 1] = whole[segment].at(fraction)
        return cls(pieces, parent, lines.segment_line[parent])

    def assemble(self, keep: Bools) -> tuple[Lines, Ints, Bools]:
        """Join the kept fragments again.

        Returns the new lines, the line that each came from, and for both ends of each whether
        something was removed there.
        """
        kept = np.flatnonzero(keep)
        opens = run_starts(self.line[kept], kept - np.arange(len(kept)))
        was_first = run_starts(self.line)
        cut = ~np.column_stack([was_first[kept[opens]], run_ends(was_first)[kept[run_ends(opens)]]])
        return Lines.from_segments(self.segments[kept], opens), self.line[kept[opens]], cut

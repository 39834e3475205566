"""Polylines as flat arrays."""

from __future__ import annotations

import struct
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import (
    Bools,
    Floats,
    Ints,
    expand,
    for_each_block,
    in_blocks,
    offsets_of,
    owners,
    put_rows,
    rows,
    run_ends,
    run_starts,
    sums,
)
from ..base.errors import FracPatternError
from .segments import Segments
from .vectors import norm


@dataclass(frozen=True, eq=False)
class Lines:
    """Polylines: line k has the vertices `xy[offsets[k]:offsets[k + 1]]`."""

    xy: Floats
    offsets: Ints

    @classmethod
    def from_arrays(cls, lines: Iterable[Any]) -> Lines:
        """Build from sequences of (x, y) or (x, y, z) vertices, or from shapely LineStrings."""
        arrays = [_vertices(line, number) for number, line in enumerate(lines, start=1)]
        counts = np.array([len(vertices) for vertices in arrays], dtype=np.intp)
        return cls(np.vstack([np.empty((0, 2)), *arrays]), offsets_of(counts))

    @classmethod
    def from_ends(cls, start: Floats, end: Floats) -> Lines:
        """Build straight lines."""
        return cls(np.hstack([start, end]).reshape(-1, 2), 2 * np.arange(len(start) + 1))

    @classmethod
    def from_segments(cls, segments: Segments, opens_line: Bools) -> Lines:
        """Build from consecutive segments, starting a new line wherever `opens_line`."""
        line = np.cumsum(opens_line) - 1
        slot = np.arange(len(segments)) + line
        closes_line = run_ends(opens_line)
        xy = np.empty((len(segments) + np.count_nonzero(opens_line), 2))
        put_rows(xy, slot, segments.start)
        put_rows(xy, slot[closes_line] + 1, rows(segments.end, closes_line))
        return cls(xy, np.append(slot[opens_line], len(xy)))

    @classmethod
    def concatenated(cls, groups: Iterable[Lines]) -> Lines:
        groups = [cls.from_arrays([]), *groups]
        counts = np.concatenate([one.counts for one in groups])
        return cls(np.vstack([one.xy for one in groups]), offsets_of(counts))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def to_arrays(self) -> list[Floats]:
        """Return one array of vertices per line."""
        return [self.xy[a:b] for a, b in zip(self.offsets[:-1], self.offsets[1:])]

    def to_wkb(self) -> bytes:
        """Return one MultiLineString, which shapely reads far sooner than an array per line."""
        heads = np.empty(len(self), [("order", "u1"), ("type", "<u4"), ("count", "<u4")])
        heads["order"], heads["type"], heads["count"] = 1, 2, self.counts
        is_head = np.zeros(heads.nbytes + 16 * len(self.xy), dtype=bool)
        starts = 16 * self.offsets[:-1] + heads.itemsize * np.arange(len(self))
        is_head[starts[:, None] + np.arange(heads.itemsize)] = True
        body = np.empty(len(is_head), np.uint8)
        body[is_head] = heads.view(np.uint8)
        body[~is_head] = np.ascontiguousarray(self.xy, "<f8").view(np.uint8).ravel()
        return struct.pack("<BII", 1, 5, len(self)) + body.tobytes()

    @property
    def counts(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def first(self) -> Floats:
        return rows(self.xy, self.offsets[:-1])

    @property
    def last(self) -> Floats:
        return rows(self.xy, self.offsets[1:] - 1)

    @property
    def ends(self) -> Floats:
        """The first and last vertex of line k, in rows 2k and 2k + 1."""
        return np.hstack([self.first, self.last]).reshape(-1, 2)

    @property
    def beside_ends(self) -> Floats:
        """The vertex next to each of `ends`."""
        return rows(self.xy, np.column_stack([self.offsets[:-1] + 1, self.offsets[1:] - 2]).ravel())

    @cached_property
    def vertex_line(self) -> Ints:
        """The line that each vertex belongs to."""
        return owners(self.offsets)

    @cached_property
    def segment_vertex(self) -> Ints:
        """The vertex at which each segment starts."""
        return np.flatnonzero(self.vertex_line[1:] == self.vertex_line[:-1])

    @cached_property
    def segment_line(self) -> Ints:
        """The line that each segment belongs to."""
        return self.vertex_line[self.segment_vertex]

    @cached_property
    def segments(self) -> Segments:
        return Segments(rows(self.xy, self.segment_vertex), rows(self.xy, self.segment_vertex + 1))

    @cached_property
    def length(self) -> Floats:
        """Length along each line."""

        def measured(some: slice) -> Floats:
            offsets = self.offsets[some.start : some.stop + 1]
            xy, line = self.xy[offsets[0] : offsets[-1]], owners(offsets - offsets[0])
            steps = norm(xy[1:] - xy[:-1])
            steps[line[1:] != line[:-1]] = 0.0
            return sums(line[1:], steps, len(offsets) - 1)

        return in_blocks(len(self), measured)

    def samples(self, step: float) -> tuple[Floats, Floats, Ints]:
        """Return points at most `step` apart, the length that each stands for, and its line."""
        segments = self.segments
        counts = np.maximum(np.ceil(segments.length / step), 1).astype(np.intp)
        segment, number = expand(0 * counts, counts)
        xy = segments[segment].at((number + 0.5) / counts[segment])
        return xy, (segments.length / counts)[segment], self.segment_line[segment]

    def take(self, index: Ints, *, reverse: Bools | None = None) -> Lines:
        """Return the chosen lines, each turned round where `reverse`."""
        first, stop = rows(self.offsets[:-1], index), rows(self.offsets[1:], index)
        offsets = offsets_of(stop - first)
        xy = np.empty((offsets[-1], 2))

        def fill(some: slice) -> None:
            owner, vertex = expand(first[some], stop[some] - first[some])
            if reverse is not None:
                turned = np.flatnonzero(reverse[some].take(owner))
                vertex[turned] = (first[some] + stop[some] - 1)[owner[turned]] - vertex[turned]
            xy[offsets[some.start] : offsets[some.stop]] = self.xy.take(vertex, axis=0)

        for_each_block(len(index), fill)
        return Lines(xy, offsets)

    def followed_by(self, other: Lines) -> Lines:
        return Lines.concatenated([self, other])

    def shifted(self, shift: Floats) -> Lines:
        """Return the lines moved by one vector, or by one vector per line."""
        per_vertex = shift if shift.ndim == 1 else rows(shift, self.vertex_line)
        return Lines(self.xy + per_vertex, self.offsets)

    def joined(self, opens_line: Bools) -> Lines:
        """Append each line to the one before, in place of its last vertex, unless `opens_line`."""
        if opens_line.all():
            return self
        keep = np.ones(len(self.xy), dtype=bool)
        keep[self.offsets[1:][~run_ends(opens_line)] - 1] = False
        offsets = offsets_of(keep)[self.offsets]
        return Lines(rows(self.xy, keep), offsets[np.append(opens_line, True)])

    def without_repeats(self) -> tuple[Lines, Ints]:
        """Drop repeated vertices and lines of no length; also return which lines are left."""
        keep = run_starts(self.vertex_line, self.xy[:, 0], self.xy[:, 1])
        counts = np.bincount(self.vertex_line[keep], minlength=len(self))
        keep &= counts[self.vertex_line] > 1
        left = np.flatnonzero(counts > 1)
        return Lines(rows(self.xy, keep), offsets_of(counts[left])), left


def _vertices(line: Any, number: int) -> Floats:
    try:
        vertices = np.array(getattr(line, "coords", line), dtype=float)
        return vertices[:, [0, 1]] if vertices.size else np.empty((0, 2))
    except (TypeError, ValueError, IndexError, NotImplementedError):
        raise FracPatternError(
            f"Line {number} is neither a sequence of (x, y) vertices nor a single LineString."
        ) from None

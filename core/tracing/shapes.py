"""Directions, smoothing and simplification of lines that have a vertex at about every pixel."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, batches, expand, offsets_of, rows, run_starts
from ..geometry.lines import Lines
from ..geometry.vectors import dot, norm, unit

_BATCH = 2**18


def inward(lines: Lines, ends: Ints, steps: np.ndarray | int) -> Ints:
    """Return the vertex so many steps from each end, or else the other end."""
    first, last = lines.offsets[ends // 2], lines.offsets[ends // 2 + 1] - 1
    steps = np.minimum(steps, last - first).astype(np.intp)
    return np.where(ends % 2, last - steps, first + steps)


def course(lines: Lines, ends: Ints, near: np.ndarray, far: np.ndarray) -> tuple[Floats, Floats]:
    """Fit a line between two numbers of steps from each end: its middle, and its way inwards."""
    middle, slope = np.zeros((2, len(ends), 2))
    shares = np.linspace(0, 1, 9)
    for share in shares:
        xy = rows(lines.xy, inward(lines, ends, np.round(near + share * (far - near))))
        middle += xy / len(shares)
        slope += (share - 0.5) * xy
    return middle, unit(slope)


def with_only(lines: Lines, keep: Bools) -> Lines:
    return Lines(rows(lines.xy, keep), offsets_of(keep)[lines.offsets])


def with_ends(lines: Lines, ends: Ints, xy: Floats) -> Lines:
    """Return the lines with one more vertex beyond some of their ends."""
    order = np.argsort(ends)
    ends, added = ends[order], np.bincount(ends // 2, minlength=len(lines))
    longer = np.insert(lines.xy, lines.offsets[(ends + 1) // 2], xy[order], axis=0)
    return Lines(longer, lines.offsets + offsets_of(added))


def tidied(lines: Lines, tolerance: Floats, blur: float) -> Lines:
    """Smooth over about `blur` pixels, and drop the vertices that say nothing. Ends stay."""
    parts = []
    for some in batches(lines.counts, _BATCH):
        part = lines.take(np.arange(some.start, some.stop))
        parts.append(_simplified(_smoothed(part, blur), tolerance[some]))
    return Lines.concatenated(parts)


def _smoothed(lines: Lines, blur: float) -> Lines:
    xy, ends = lines.xy.copy(), np.append(lines.offsets[:-1], lines.offsets[1:] - 1)
    for _ in range(round(1.5 * blur**2)):
        xy[1:-1] = (xy[:-2] + xy[1:-1] + xy[2:]) / 3
        xy[ends] = lines.xy[ends]
    return Lines(xy, lines.offsets)


def _simplified(lines: Lines, tolerance: Floats) -> Lines:
    """Douglas and Peucker's method, on all lines at once."""
    keep = np.zeros(len(lines.xy), dtype=bool)
    first, last = lines.offsets[:-1], lines.offsets[1:] - 1
    keep[first] = keep[last] = True
    while (is_open := last > first + 1).any():
        first, last, tolerance = first[is_open], last[is_open], tolerance[is_open]
        span, vertex = expand(first + 1, last - first - 1)
        start = rows(lines.xy, first)
        chord = rows(rows(lines.xy, last) - start, span)
        offset = rows(lines.xy, vertex) - rows(start, span)
        share = (dot(offset, chord) / np.maximum(dot(chord, chord), 1e-12)).clip(0, 1)
        gap = norm(offset - share[:, None] * chord)
        widest = np.maximum.reduceat(gap, offsets_of(last - first - 1)[:-1])
        at = np.flatnonzero(gap >= widest[span] - 1e-9)
        far = widest > tolerance
        split = vertex[at[run_starts(span[at])]][far]
        keep[split] = True
        first, last = np.append(first[far], split), np.append(split, last[far])
        tolerance = np.tile(tolerance[far], 2)
    return with_only(lines, keep)

"""Find where strands cross, abut or touch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints, in_blocks, rows
from ..base.progress import Progress
from ..base.threads import in_threads
from ..geometry.lines import Lines
from ..geometry.segments import crossings_of
from ..geometry.vectors import dot, norm
from .strands import Strands

_BATCH = 2**16


@dataclass(frozen=True, eq=False)
class Contacts:
    """Pairs of places on the strands that belong to one node.

    A place is a vertex and a share, in [0, 1), of the way to the next vertex. Both arrays have one
    row per contact and one column per side.
    """

    vertex: Ints
    fraction: Floats


def find_contacts(strands: Strands, tolerance: float, noise: float, progress: Progress) -> Contacts:
    lines = strands.lines
    is_end, is_tip = np.zeros((2, len(lines.xy)), dtype=bool)
    is_end[lines.offsets[:-1]] = is_end[lines.offsets[1:] - 1] = True
    is_tip[lines.offsets[:-1]], is_tip[lines.offsets[1:] - 1] = strands.is_tip.T
    neighbours, segments, starts = _neighbours(lines), lines.segments, lines.segment_vertex

    def search(some: slice, progress: Progress) -> list[tuple[Ints, Floats]]:
        i, j = (side[some] for side in strands.near)
        # Consecutive segments share a vertex and, with overlaps gone, nothing else.
        apart = np.abs(starts.take(i) - starts.take(j)) > 1
        i, j = i[apart], j[apart]
        a, b, i, j = segments[i], segments[j], starts.take(i), starts.take(j)
        offsets = (*b.offsets(a), *a.offsets(b))
        hit, along_a, along_b = crossings_of(offsets, noise / 2)
        found = [(np.column_stack([i[hit], j[hit]]), np.column_stack([along_a, along_b]))]

        ends = ((i, j, b), (i + 1, j, b), (j, i, a), (j + 1, i, a))
        for (vertex, other, target), offset in zip(ends, offsets):
            near = np.flatnonzero(np.abs(offset) <= tolerance + 4 * noise)
            fraction, distance = target[near].project(rows(lines.xy, vertex[near]))
            # Ends at one place become a node anyway, and maps of short edges have little else.
            meets = (distance == 0) & is_end[vertex[near]] & is_end[other[near] + (fraction == 1)]
            close = (distance <= tolerance + noise) & ~(meets & (fraction % 1 == 0))
            near, fraction = near[close], fraction[close]
            vertices = np.column_stack([vertex[near], other[near] + (fraction == 1)])
            fractions = np.zeros(vertices.shape)
            fractions[:, 1] = np.where(fraction == 1, 0.0, fraction)
            real = _is_contact(lines, neighbours, is_tip, vertices, fractions[:, 1], noise)
            found.append((vertices[real], fractions[real]))
        return found

    jobs = [slice(k, k + _BATCH) for k in range(0, len(strands.near[0]) + 1, _BATCH)]
    found = [one for some in in_threads(search, jobs, progress) for one in some]
    vertices, fractions = (np.vstack(column) for column in zip(*found))
    return Contacts(vertices, fractions)


def positions(lines: Lines, vertex: Ints, fraction: Floats) -> Floats:
    """Return the coordinates of places on lines."""

    def place(some: slice) -> Floats:
        here, share = rows(lines.xy, vertex[some]), fraction[some]
        return here + share[:, None] * (rows(lines.xy, vertex[some] + (share > 0)) - here)

    return in_blocks(len(vertex), place, 2)


def _neighbours(lines: Lines) -> tuple[Ints, Ints]:
    """Return the vertex before and after each vertex; at an end, the vertex itself."""
    before, after = np.arange(len(lines.xy)), np.arange(len(lines.xy))
    before[lines.segment_vertex + 1] -= 1
    after[lines.segment_vertex] += 1
    return before, after


def _is_contact(
    lines: Lines,
    neighbours: tuple[Ints, Ints],
    is_tip: Bools,
    vertices: Ints,
    fraction: Floats,
    noise: float,
) -> Bools:
    """Say which near misses of a vertex and a place on a line count.

    A tip counts at the nearest place of the line. Any other vertex counts only where the two lines
    come closest, so the extra vertices near a shallow crossing make no extra nodes.
    """
    vertex, target = vertices.T
    point, foot = rows(lines.xy, vertex), positions(lines, target, fraction)
    gap = point - foot
    distance = norm(gap)

    def leads_away(origin: Ints, direction: Floats) -> Bools:
        away = np.ones(len(origin), dtype=bool)
        for neighbour in neighbours:
            step = rows(lines.xy, neighbour[origin]) - rows(lines.xy, origin)
            away &= dot(step, direction) >= -noise * (distance + norm(step))
        return away

    nearest_on_target = (fraction > 0) | leads_away(target, -gap)
    closest_approach = is_tip[vertex] | leads_away(vertex, gap)
    return (vertex != target) & ((distance <= noise) | (nearest_on_target & closest_approach))

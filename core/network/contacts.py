"""Find where strands cross, abut or touch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, rows
from ..geometry.lines import Lines
from ..geometry.vectors import dot, norm
from ..progress import Progress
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
    is_tip = np.zeros(len(lines.xy), dtype=bool)
    is_tip[lines.offsets[:-1]], is_tip[lines.offsets[1:] - 1] = strands.is_tip.T
    neighbours = _neighbours(lines)
    found = [(np.empty((0, 2), dtype=np.intp), np.empty((0, 2)))]
    for start in range(0, len(strands.near[0]), _BATCH):
        progress(start / len(strands.near[0]))
        i, j = (side[start : start + _BATCH] for side in strands.near)
        # Consecutive segments share a vertex and, with overlaps gone, nothing else.
        apart = np.abs(lines.segment_vertex[i] - lines.segment_vertex[j]) > 1
        i, j = i[apart], j[apart]
        a, b = lines.segments[i], lines.segments[j]
        i, j = lines.segment_vertex[i], lines.segment_vertex[j]
        hit, along_a, along_b = a.crossings(b, noise / 2)
        found.append((np.column_stack([i[hit], j[hit]]), np.column_stack([along_a, along_b])))

        for own, other, target in ((i, j, b), (j, i, a)):
            for vertex in (own, own + 1):
                fraction, distance = target.project(rows(lines.xy, vertex))
                close = np.flatnonzero(distance <= tolerance + noise)
                on_vertex = fraction[close] == 1
                vertices = np.column_stack([vertex[close], other[close] + on_vertex])
                fractions = np.zeros(vertices.shape)
                fractions[:, 1] = np.where(on_vertex, 0.0, fraction[close])
                real = _is_contact(lines, neighbours, is_tip, vertices, fractions[:, 1], noise)
                found.append((vertices[real], fractions[real]))
    vertices, fractions = (np.vstack(column) for column in zip(*found))
    return Contacts(vertices, fractions)


def positions(lines: Lines, vertex: Ints, fraction: Floats) -> Floats:
    """Return the coordinates of places on lines."""
    here = rows(lines.xy, vertex)
    return here + fraction[:, None] * (rows(lines.xy, vertex + (fraction > 0)) - here)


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

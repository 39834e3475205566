"""Move rough lines onto the fractures that they follow, by the path of least cost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, expand, rows, run_starts
from ..base.errors import FracPatternError
from ..base.progress import Progress
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import cross, dot, norm, unit
from .branches import Branches
from .centre_lines import cross_sections
from .filters import around
from .finishing import first_hits
from .marks import Marks
from .shapes import inward, tidied, with_ends, with_only
from .thinning import thinned
from .tiles import ROW, Tile

#: In pixels: how far a click may be from its fracture.
CLICK = 12.0
#: Midway between two clicks, the fracture may stray by this share of their distance, to a limit.
_STRAY, _WIDEST_STRAY = 0.2, 100.0
#: A step on a centre line costs about 1, beside it twice that, and on plain rock this much.
_ROCK = 25.0
#: A path that picks its way through plain rock can gather this much evidence.
_FAINT = 0.3
_MOST_PIXELS = 4_000_000


@dataclass(frozen=True, eq=False)
class Clues:
    """The pixels that hold any sign of a fracture, in order."""

    key: NDArray[np.int64]
    evidence: NDArray[np.float16]
    #: Zero except on a centre line.
    width: NDArray[np.float16]

    @classmethod
    def of(cls, tile: Tile, marks: Marks, sides: Floats) -> Clues:
        centre = thinned(marks.mask)[0]
        evidence = np.where(centre, around(marks.evidence), marks.evidence)
        row, column = np.nonzero((centre | (evidence > 0.15))[tile.core])
        row, column = row + tile.core[0].start, column + tile.core[1].start
        width, on = np.zeros(len(row), np.float16), centre[row, column]
        width[on] = cross_sections(marks, row[on], column[on], sides)[0]
        key = (row.astype(np.int64) + tile.top) * ROW + column + tile.left
        return cls(key, evidence[row, column].astype(np.float16), width)

    @classmethod
    def together(cls, parts: Sequence[Clues]) -> Clues:
        parts = [cls(np.array([2**62]), *np.zeros((2, 1), np.float16)), *parts]
        key, evidence, width = map(np.concatenate, zip(*(vars(one).values() for one in parts)))
        order = np.argsort(key, kind="stable")
        return cls(key[order], evidence[order], width[order])

    def at(self, key: Ints) -> tuple[Floats, Floats]:
        place = self.key.searchsorted(key)
        found = (self.key[place] == key).astype(float)
        return self.evidence[place] * found, self.width[place] * found


def corridors(guides: Lines) -> tuple[Floats, Floats]:
    """Return the corners of a box around each leg, which holds all that a path may reach."""
    legs = guides.segments
    reach = (CLICK + np.minimum(_STRAY * legs.length, _WIDEST_STRAY) + 2)[:, None]
    return np.minimum(legs.start, legs.end) - reach, np.maximum(legs.start, legs.end) + reach


def followed(guides: Lines, clues: Clues, sides: Floats, progress: Progress) -> Branches:
    """Return a trace for each guide. A width is NaN where no fracture was seen."""
    rough, paths = guides.to_arrays(), [np.empty((0, 2))] * len(guides)
    width, evidence = np.full((2, len(guides)), np.nan)
    low, high = np.full((2, len(guides), 2), np.nan)
    # The longest choose first, and keep the others off their fractures.
    for done, one in enumerate(np.argsort(-guides.length, kind="stable")):
        progress(done / len(guides))
        clicks, reach = rough[one], CLICK + _WIDEST_STRAY
        is_near = (low < clicks.max(axis=0) + reach) & (high > clicks.min(axis=0) - reach)
        taken = [(paths[k], np.fmax(width[k], 1)) for k in np.flatnonzero(is_near.all(axis=1))]
        paths[one], seen, widths = _path(clicks, clues, sides, taken)
        low[one], high[one] = paths[one].min(axis=0), paths[one].max(axis=0)
        evidence[one] = seen.mean()
        if evidence[one] > _FAINT and (widths > 0).any():
            width[one] = np.median(widths[widths > 0])
    lines = _snapped(Lines.from_arrays(paths), np.fmax(width, 1))
    return Branches(lines, np.arange(2 * len(lines)).reshape(-1, 2), width, evidence)


def _corridor(clicks: Floats, sides: Floats) -> tuple[Ints, Floats, Floats]:
    """Return the pixels that a path may use, their centres, and how far out each is, up to 1."""
    legs = Segments(clicks[:-1], clicks[1:])
    stray = np.minimum(_STRAY * legs.length, _WIDEST_STRAY)
    if 2 * (CLICK + stray) @ legs.length > _MOST_PIXELS:
        raise FracPatternError("A guide is too long to follow at once, so draw it in parts.")
    keys, outs = [], []
    for start, end, most in zip(legs.start, legs.end, stray):
        # Row by row, the span that lies near the leg.
        reach, (across, down) = CLICK + most, end - start
        low, high = np.minimum(start, end) - reach, np.maximum(start, end) + reach
        row = np.arange(int(low[1] / sides[1]), int(high[1] / sides[1]) + 1, dtype=np.int64)
        either = np.array([[-reach], [reach]])
        shares = ((row + 0.5) * sides[1] - start[1] + either) / (down or 1e-9)
        x = np.sort(start[0] + shares.clip(0, 1) * across, axis=0) + either
        first, last = np.floor(x / sides[0]).astype(np.intp)
        line, column = expand(first, last - first + 1)
        xy = (np.column_stack([column, row[line]]) + 0.5) * sides
        share, gap = Segments(start[None], end[None]).project(xy)
        out = gap / (CLICK + most * np.sqrt(4 * share * (1 - share)))
        keys.append((row[line] * ROW + column)[out <= 1])
        outs.append(out[out <= 1])
    key, out = np.concatenate(keys), np.concatenate(outs)
    order = np.lexsort((out, key))
    order = order[run_starts(key[order])]
    row, column = np.divmod(key[order] + ROW // 2, ROW)
    return key[order], (np.column_stack([column - ROW // 2, row]) + 0.5) * sides, out[order]


def _path(
    clicks: Floats, clues: Clues, sides: Floats, taken: Sequence[tuple[Floats, float]]
) -> tuple[Floats, Floats, Floats]:
    """Return the cheapest way along a guide, with the evidence and the width at each pixel.

    `taken` has the paths of other guides, each with its width.
    """
    chord = norm(clicks[-1:] - clicks[:1])[0]
    if len(clicks) > 2 and chord < min(4 * CLICK, norm(np.diff(clicks, axis=0)).sum() / 2):
        # The cheapest way round a ring would be not to go round.
        half = len(clicks) // 2
        parts = [_path(some, clues, sides, taken) for some in (clicks[: half + 1], clicks[half:])]
        xy, evidence, width = (np.concatenate(both) for both in zip(*parts))
        return xy, evidence, width
    key, xy, out = _corridor(clicks, sides)
    evidence, width = clues.at(key)
    cost = np.where(width > 0, 1, 2) / (2 / _ROCK + evidence**1.5) * (1 + 1.5 * out**2)
    for other_path, breadth in taken:
        gap = cKDTree(other_path).query(xy, distance_upper_bound=breadth / 2 + 2)[0]
        cost[np.isfinite(gap)] = np.maximum(cost[np.isfinite(gap)], _ROCK / 3)
    count = len(key)
    edges: list[tuple[np.ndarray, ...]] = []
    for down, right in ((0, 1), (1, -1), (1, 0), (1, 1), (1, -2), (1, 2), (2, -1), (2, 1)):
        other = np.minimum(key.searchsorted(key + down * ROW + right), count - 1)
        own = np.flatnonzero(key[other] == key + down * ROW + right)
        length = np.hypot(right * sides[0], down * sides[1])
        edges.append((own, other[own], length * (cost[own] + cost[other[own]]) / 2))
    for node, click, beside in ((count, *clicks[:2]), (count + 1, *clicks[:-3:-1])):
        # An end moves sideways for next to nothing, but along the guide only to avoid plain rock.
        near = np.flatnonzero(norm(xy - click) <= min(CLICK, max(chord / 2.5, sides.max())))
        way, offset = unit(np.array([beside - click])), xy[near] - click
        fee = _ROCK / 3 * np.abs(dot(offset, way)) + 0.3 * np.abs(cross(offset, way))
        edges.append((np.full(len(near), node), near, fee + 1e-6))
    first, second, weight = map(np.concatenate, zip(*edges))
    graph = coo_matrix((weight, (first, second)), shape=(count + 2, count + 2)).tocsr()
    before = dijkstra(graph, directed=False, indices=count + 1, return_predecessors=True)[1]
    path = [before[count]]
    while 0 <= path[-1] < count:
        path.append(before[path[-1]])
    if len(path) < 3:
        return clicks[[0, -1]], np.zeros(2), np.zeros(2)
    return xy[path[:-1]], evidence[path[:-1]], width[path[:-1]]


def _snapped(paths: Lines, width: Floats) -> Lines:
    """Cut back each end that reaches or passes another path, then make it end on that path."""
    ends, tree = np.arange(2 * len(paths)), cKDTree(paths.xy)
    zone = np.minimum(int(CLICK), (paths.counts.repeat(2) - 2) // 3)
    end, step = expand(0 * zone, zone)
    gap, other = tree.query(rows(paths.xy, inward(paths, end, step)), k=8, distance_upper_bound=2.5)
    other = np.minimum(other, tree.n - 1)
    host, own = paths.vertex_line[other], end[:, None] // 2
    # Of two paths that end on each other, the later gives way.
    from_end = np.minimum(other - paths.offsets[host], paths.offsets[host + 1] - 1 - other)
    meets = (np.isfinite(gap) & (host != own) & ((from_end > CLICK) | (host < own))).any(axis=1)
    cut = np.zeros(len(ends), dtype=np.intp)
    np.maximum.at(cut, end[meets], step[meets] + 1)
    keep = np.ones(len(paths.xy), dtype=bool)
    keep[inward(paths, end, step)[step < cut[end]]] = False
    lines = tidied(with_only(paths, keep), 0.7 + 0.08 * width, 2.5)

    some, xy = first_hits(lines, ends, np.full(len(ends), CLICK + width.max() / 2), lines.segments)
    lines, missed = with_ends(lines, some, xy), np.setdiff1d(np.flatnonzero(cut), some)
    feet = []
    for one in missed:
        others = lines.segments[lines.segment_line != one // 2]
        share, distance = others.project(lines.ends[one][None])
        feet.append(others.at(share)[distance.argmin()])
    return with_ends(lines, missed, np.reshape(feet, (-1, 2)))


def are_free(lines: Lines) -> Bools:
    """Say which ends touch no other line."""
    ends, is_free = lines.ends, np.ones(2 * len(lines), dtype=bool)
    end, near = near_pairs_between(Segments(ends, ends), lines.segments, 1e-3)
    with np.errstate(invalid="ignore"):
        touches = lines.segments[near].project(ends[end])[1] < 1e-3
    is_free[end[touches & (lines.segment_line[near] != end // 2)]] = False
    return is_free

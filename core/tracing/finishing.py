"""Make traces a map that needs no repair: inside its window, and meeting at shared vertices."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, offsets_of, pairs_within, rows, run_starts
from ..base.progress import Progress, stage
from ..geometry.chains import Chains
from ..geometry.clip import clip
from ..geometry.index import near_pairs, near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import dot, norm, rounding_noise, unit
from ..geometry.window import Window
from ..network.network import Network
from ..repair.digitising_errors import NO_FAULTS, Faults, turns
from ..repair.mending import repair_traces
from ..repair.near_misses import search_distance
from .shapes import with_ends

#: In degrees. A little more, and a check would take the turn for a slip of the pen.
_SHARP_TURN = 95.0
_JOIN, _MOST_ROUNDS = "end-to-end join", 3


def first_hits(lines: Lines, ends: Ints, reach: Floats, targets: Segments) -> tuple[Ints, Floats]:
    """Carry ends straight on. Return which of them meet a target within reach, and where."""
    tip = rows(lines.ends, ends)
    rays = Segments(tip, tip + reach[:, None] * unit(tip - rows(lines.beside_ends, ends)))
    ray, target = near_pairs_between(rays, targets, 0.0)
    hit, share, _ = rays[ray].crossings(targets[target], 0.0)
    order = np.lexsort((share, ray[hit]))
    order = order[run_starts(ray[hit][order])]
    return ray[hit][order], rays[ray[hit][order]].at(share[order])


def reaching_out(lines: Lines, tips: Ints, reach: Floats, window: Window) -> Lines:
    """Carry the tips that stop just short of the boundary across it."""
    inside = window.contains(rows(lines.ends, tips))
    tips, reach = tips[inside], reach[inside]
    some, xy = first_hits(lines, tips, reach, window.rings.segments)
    return with_ends(lines, tips[some], xy + unit(xy - rows(lines.ends, tips[some])) / 2)


def _blunted(lines: Lines, size: float) -> Lines:
    """Spread each very sharp turn over two new vertices. The old one stays, for what ends on it."""
    sharp = np.flatnonzero(turns(lines) > _SHARP_TURN)
    xy = rows(lines.xy, sharp)
    before, after = xy - rows(lines.xy, sharp - 1), rows(lines.xy, sharp + 1) - xy
    reach = np.minimum(np.minimum(norm(before), norm(after)) / 4, size)
    step = reach[:, None] * unit(unit(before) + unit(after))
    places = np.column_stack([sharp, sharp + 1]).ravel()
    added = 2 * np.bincount(lines.vertex_line[sharp], minlength=len(lines))
    xy = np.insert(lines.xy, places, np.hstack([xy - step, xy + step]).reshape(-1, 2), axis=0)
    return Lines(xy, lines.offsets + offsets_of(added))


def finished(
    lines: Lines, window: Window, pixel: float, progress: Progress
) -> tuple[Lines, Ints, Faults]:
    """Return the map, the given line that each trace came from, and what a check still finds."""
    lines, source = lines.without_repeats()
    if len(lines):
        lines, piece, is_cut = clip(
            _blunted(lines, pixel / 2).without_repeats()[0], window, stage(progress, 0, 0.1)
        )
        # A trace that runs along the boundary leaves crumbs.
        kept = np.flatnonzero((lines.length >= 3 * pixel) | ~is_cut.reshape(-1, 2).any(axis=1))
        lines, source = lines.take(kept), source[piece[kept]]
    if not len(lines):
        return lines, source, NO_FAULTS
    for done in range(_MOST_ROUNDS):
        share = stage(progress, 1 - 0.9 * 0.5**done, 1 - 0.45 * 0.5**done)
        network = Network.from_lines(lines, window, sets="none", progress=stage(share, 0, 0.2))
        # Lines that are this close cannot be told apart in the picture, so they are one.
        are_one = search_distance(network) <= 3 * pixel
        repair = repair_traces(
            lines, network, remove_side_by_side=are_one, progress=stage(share, 0.2, 1)
        )
        lines, source, left = repair.lines, source[repair.source], repair.left
        del network, repair
        if done == _MOST_ROUNDS - 1 or not np.isin(left.kind, ("spike", _JOIN)).any():
            break
        lines, longest = _joined_at(lines, left.xy[left.kind == _JOIN], pixel / 100)
        lines, source = _blunted(lines, pixel / 2), source[longest]
    return _noded(lines), source, left


def _joined_at(lines: Lines, places: Floats, reach: float) -> tuple[Lines, Ints]:
    """Join the straightest two ends at each place. Also return the longest line in each."""
    gap, place = cKDTree(places).query(lines.ends, distance_upper_bound=reach)
    ends = np.flatnonzero(np.isfinite(gap))
    ends = ends[np.argsort(place[ends], kind="stable")]
    a, b = (ends[side] for side in pairs_within(place[ends]))
    way = unit(lines.beside_ends - lines.ends)
    order = np.lexsort((dot(way[a], way[b]), place[a]))
    order = order[run_starts(place[a[order]])]
    chains = Chains.link(len(lines), a[order], b[order])
    longest = np.lexsort((-lines.length[chains.piece], chains.chain))[chains.opens_chain]
    return chains.joined(lines).without_repeats()[0], chains.piece[longest]


def _noded(lines: Lines) -> Lines:
    """Give both traces a vertex wherever one abuts on the other or crosses it."""
    lines = lines.without_repeats()[0]
    segments, ends, noise = lines.segments, lines.ends, 4 * rounding_noise(lines.xy)
    end, host = near_pairs_between(Segments(ends, ends), segments, noise)
    touches = segments[host].project(rows(ends, end))[1] <= noise
    i, j = near_pairs(segments, 0.0)
    hit, share, _ = segments[i].crossings(segments[j], noise)
    crossing = segments[i[hit]].at(share)
    host = np.concatenate([host[touches], i[hit], j[hit]])
    xy = np.vstack([rows(ends, end[touches]), crossing, crossing])
    along = norm(xy - rows(segments.start, host))
    new = np.flatnonzero((along > noise) & (norm(xy - rows(segments.end, host)) > noise))
    new = new[np.lexsort((along[new], host[new]))]
    added = np.bincount(lines.segment_line[host[new]], minlength=len(lines))
    xy = np.insert(lines.xy, lines.segment_vertex[host[new]] + 1, xy[new], axis=0)
    return Lines(xy, lines.offsets + offsets_of(added)).without_repeats()[0]

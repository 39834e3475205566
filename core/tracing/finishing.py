"""Make traces a map that needs no repair: inside its window, and meeting at shared vertices."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, offsets_of, rows, run_starts
from ..base.progress import Progress, stage
from ..geometry.clip import clip
from ..geometry.index import near_pairs, near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import norm, rounding_noise
from ..geometry.window import Window
from ..network.network import Network
from ..repair.digitising_errors import NO_FAULTS, Faults
from ..repair.mending import repair_traces
from .shapes import unit, with_ends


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


def finished(
    lines: Lines, window: Window, shortest: float, progress: Progress
) -> tuple[Lines, Ints, Faults]:
    """Return the map, the given line that each trace came from, and what a check still finds."""
    lines, source = lines.without_repeats()
    if len(lines):
        lines, piece, is_cut = clip(lines, window, stage(progress, 0, 0.1))
        # A trace that runs along the boundary leaves crumbs.
        kept = np.flatnonzero((lines.length >= shortest) | ~is_cut.reshape(-1, 2).any(axis=1))
        lines, source = lines.take(kept), source[piece[kept]]
    if not len(lines):
        return lines, source, NO_FAULTS
    network = Network.from_lines(lines, window, sets="none", progress=stage(progress, 0.1, 0.3))
    repair = repair_traces(lines, network, progress=stage(progress, 0.3, 0.9))
    return _noded(repair.lines), source[repair.source], repair.left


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

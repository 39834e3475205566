"""Last of all, some free tips grow on until they abut, which lets old traces end on young ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, run_starts
from ..geometry.window import Window
from .grids import SegmentGrid
from .outcrop import FREE, OWED, Outcrop
from .paths import FLATTEST
from .plane import Points, as_rows, unit

#: In units of 1 / P21. Where most tips close, each may have to go far.
_NEAREST, _FURTHEST = 1.5, 10.0


class Closings(NamedTuple):
    tip: Ints
    start: Points
    vector: Points
    #: The segment abutted, counting on through these closings, and the share along it.
    host: Ints
    along_host: Floats


def closings(
    outcrop: Outcrop, shares: Floats, rng: np.random.Generator, closed_ground: Window | None
) -> Closings:
    """Close each generation's share of the free tips, taking those near a long trace first."""
    grid, site = outcrop.grid, outcrop.rock.site
    place, generation = outcrop.rock.tips, np.tile(outcrop.generation, 2)
    is_owed = outcrop.host.ravel() == OWED
    generation[is_owed], shares = len(shares), np.append(shares, 1.0)
    is_free = ((outcrop.host.ravel() == FREE) | is_owed) & site.contains(place)
    if closed_ground:
        is_free &= ~closed_ground.locator.contains(as_rows(place))
    wanted = shares * np.bincount(generation[is_free], minlength=len(shares))
    tip = np.flatnonzero(is_free & (shares.take(generation) > 0))
    place, generation = place.take(tip), generation.take(tip)
    segment, outwards = outcrop.tip_segments(tip)
    reach = (_NEAREST + (_FURTHEST - _NEAREST) * shares**2).take(generation) / site.p21
    ray = outwards * reach

    hits = grid.hits(place, ray)
    hits = hits.where(hits.segment != segment.take(hits.ray))
    hits = hits.where(run_starts(hits.ray))
    hits = hits.where(
        np.abs((unit(ray[hits.ray]).conj() * unit(grid.vector[hits.segment])).imag) > FLATTEST
    )
    if closed_ground:
        for share in (0.5, 1.0):
            reached = place[hits.ray] + share * hits.along_ray * ray[hits.ray]
            hits = hits.where(~closed_ground.locator.contains(as_rows(reached)))
    host = outcrop.segment_trace.take(hits.segment)
    size = np.abs(outcrop.rock.last.take(host) - outcrop.rock.first.take(host)) * site.p21
    hits = hits.where(np.argsort(generation.take(hits.ray) + np.sqrt(hits.along_ray) / (1 + size)))
    group = generation.take(hits.ray)
    rank = np.arange(len(group)) - group.searchsorted(group)
    hits = hits.where(rank < np.floor(wanted + rng.random(len(wanted))).take(group))
    vector = ray.take(hits.ray) * hits.along_ray
    found = Closings(tip[hits.ray], place[hits.ray], vector, hits.segment, hits.along_segment)
    return _without_crossings(found, outcrop)


def _without_crossings(found: Closings, outcrop: Outcrop) -> Closings:
    """Where two closings would cross, the one that arrives later abuts the other."""
    site = outcrop.rock.site
    grid = SegmentGrid(site.window, site.cell)
    grid.add(found.start, found.vector)
    hits, length = grid.hits(found.start, found.vector), np.abs(found.vector)
    is_later = hits.along_ray * length[hits.ray] > hits.along_segment * length[hits.segment]
    hits = hits.where(is_later & (hits.ray != hits.segment))
    end = np.ones(len(length))
    host, along_host = found.host.copy(), found.along_host.copy()
    for k in np.argsort(hits.along_ray * length[hits.ray]).tolist():
        ray, segment, along_ray, along_segment = (values[k] for values in hits)
        if end[ray] > along_ray and end[segment] > along_segment:
            end[ray], along_host[ray] = along_ray, along_segment
            host[ray] = len(outcrop.segment_trace) + segment
    on_closing = host >= len(outcrop.segment_trace)
    along_host[on_closing] /= end[host[on_closing] - len(outcrop.segment_trace)]
    return Closings(found.tip, found.start, found.vector * end, host, along_host)

"""Turn a grown outcrop into lines, as rough as the map's, that share a vertex at each abutment."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, expand, offsets_of, run_ends, run_starts, sums
from ..geometry.lines import Lines
from .closing import Closings
from .outcrop import Outcrop
from .plane import Points, as_rows, unit

_MOST_PIECES = 12
#: No vertex moves by more than this share of the way to its neighbours.
_LARGEST_PULL = 0.4


def drawn(
    outcrop: Outcrop,
    closed: Closings,
    detail: Floats,
    roughness: Floats,
    kink: float,
    rng: np.random.Generator,
) -> Lines:
    """`detail` and `roughness` are given for each trace, and angles in degrees."""
    count, own = len(outcrop.rock), outcrop.segment_trace
    start = np.append(outcrop.grid.start, closed.start)
    vector = np.append(outcrop.grid.vector, closed.vector)
    # Vertices are put in order by a number that rises along each trace, and from trace to trace.
    ends = offsets_of(np.bincount(own)) + 4 * np.arange(count + 1)
    tip_order = np.append(ends[:-1], ends[1:] - 4).astype(float)
    outwards = np.where(closed.tip < count, -1.0, 1.0)
    order = np.append(np.arange(len(own)) + 4 * own, tip_order.take(closed.tip))
    sense = np.append(np.ones(len(own)), outwards)
    trace = np.append(own, closed.tip % count)

    host, along = outcrop.host.ravel().copy(), outcrop.along_host.ravel().copy()
    host[closed.tip], along[closed.tip] = closed.host, closed.along_host
    tip_order[closed.tip] += outwards
    tips = outcrop.rock.tips
    abutting = np.flatnonzero(host >= 0)
    host, along = host.take(abutting), along.take(abutting)
    tips[abutting] = start.take(host) + along * vector.take(host)

    bends = np.flatnonzero(~run_starts(own))
    keys = np.concatenate([tip_order, order.take(host) + along * sense.take(host), order[bends]])
    places = np.concatenate([tips, tips.take(abutting), start.take(bends)])
    owner = np.concatenate([np.tile(np.arange(count), 2), trace.take(host), own.take(bends)])
    ranked = np.argsort(keys, kind="stable")
    rank = np.empty_like(ranked)
    rank[ranked] = np.arange(len(ranked))
    places, owner = places.take(ranked), owner.take(ranked)
    tip_at, pin_at = rank.take(abutting), rank[2 * count : 2 * count + len(abutting)]
    _pull(places, tip_at, pin_at, abutting < count, np.radians(kink))
    return _roughened(places, owner, detail, np.radians(roughness), rng)


def _pull(places: Points, tip: Ints, pin: Ints, is_first: Bools, kink: float) -> None:
    """Draw each host towards the trace that abuts it, so that it turns by `kink` there."""
    node = places.take(pin)
    inwards = places.take(tip + np.where(is_first, 1, -1)) - node
    before, after = (np.abs(places.take(pin + side) - node) for side in (-1, 1))
    shift = kink * before * after / np.maximum(before + after, 1e-300)
    room = _LARGEST_PULL * np.minimum(np.abs(inwards), np.minimum(before, after))
    places[tip] = places[pin] = node + unit(inwards) * np.minimum(shift, room)


def _roughened(
    places: Points, owner: Ints, detail: Floats, roughness: Floats, rng: np.random.Generator
) -> Lines:
    """Put a random walk between each two vertices."""
    side = np.diff(places, append=0) * ~run_ends(run_starts(owner))
    slope = roughness.take(owner)
    pieces = np.abs(side) / detail.take(owner) + rng.random(len(side))
    pieces = np.where(slope > 0, pieces, 1).clip(1, _MOST_PIECES).astype(np.intp)
    vertex, piece = expand(0 * pieces, pieces)
    steps = rng.standard_normal(len(vertex))
    steps -= (sums(vertex, steps, len(side)) / pieces).take(vertex)
    walk = (np.cumsum(steps) - steps) * slope.take(vertex) * (piece > 0)
    xy = places.take(vertex) + (side / pieces).take(vertex) * (piece + 1j * walk)
    return Lines(as_rows(xy), offsets_of(np.bincount(owner.take(vertex))))

"""The paths of proposed traces, and what they meet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints, run_starts
from .outcrop import FREE, Outcrop
from .parts import Shape
from .plane import Points
from .rock import Batch, Contacts

#: A tip that is to abut may stop from this share of its length to that one.
SHORTEST, LONGEST = 0.6, 1.5
_EARLIEST = 0.3
_MOST_STEPS, _MOST_SAMPLES = 24, 48
#: Some traces are far straighter than others: the deviation of the logarithm of their bending.
_VARIETY = 0.7
#: The sine of the least angle at which a trace abuts. Flatter ones would run along their hosts.
FLATTEST = 0.07


def bent_paths(length: Floats, shape: Shape, typical: float, rng: np.random.Generator) -> Points:
    """Return rows of vertices that start at zero and run east, in equal steps."""
    steps = int(np.clip(round(typical / shape.step), 1, _MOST_STEPS))
    if steps == 1 or not shape.wander:
        return np.outer(length, np.linspace(0j, 1, steps + 1))
    memory = max(1 - (shape.turn / shape.wander) ** 2 / 2, 0.0)
    lags = np.abs(np.subtract.outer(np.arange(steps), np.arange(steps)))
    mixing = np.linalg.cholesky(min(memory, 0.99) ** lags).T
    mixing -= mixing.mean(axis=1, keepdims=True)
    mixing *= np.radians(shape.wander) / np.sqrt((mixing**2).sum() / steps)
    slope = rng.standard_normal((len(length), steps)) @ mixing
    slope *= rng.lognormal(-(_VARIETY**2), _VARIETY, (len(length), 1))
    moves = (1 + 1j * slope) / np.sqrt(1 + slope**2) * (length / steps)[:, None]
    return np.hstack([np.zeros((len(length), 1)), moves.cumsum(axis=1)])


def places_on(paths: Points, row: Ints, share: Floats) -> Points:
    steps = paths.shape[1] - 1
    step = np.minimum((share * steps).astype(np.intp), steps - 1)
    flat, at = paths.ravel(), row * (steps + 1) + step
    before = flat.take(at)
    return before + (share * steps - step) * (flat.take(at + 1) - before)


@dataclass(frozen=True, eq=False)
class Proposals:
    paths: Points
    #: The share of each path at which its trace ends.
    end: Floats
    #: For the first tips, and below for the last: the segment abutted, and the share along it.
    host: Ints
    along_host: Floats
    batch: Batch
    #: Whether each tip that was to abut found a host, and the share of the length in the window.
    is_possible: Bools
    seen: Floats

    def segments(self, chosen: Ints) -> tuple[Points, Points, Ints]:
        """Return the start and the vector of each, and its place in `chosen`."""
        steps = self.paths.shape[1] - 1
        used = self.end.take(chosen)[:, None] * steps - np.arange(steps)
        trace, step = np.nonzero(used > 1e-9)
        row = chosen.take(trace)
        start = self.paths[row, step]
        return start, (self.paths[row, step + 1] - start) * np.minimum(used[trace, step], 1), trace


def followed(
    paths: Points,
    first_host: tuple[Ints, Floats],
    abuts_last: Bools,
    stopping: float,
    sample_step: float,
    outcrop: Outcrop,
    rng: np.random.Generator,
) -> Proposals:
    """Follow paths through the older traces.

    Those that `abuts_last` are `LONGEST` times too long. Any may stop early at a trace that it
    meets, with the chance `stopping`.
    """
    count, steps, site = len(paths), paths.shape[1] - 1, outcrop.rock.site
    vector = np.diff(paths, axis=1).ravel()
    hits = outcrop.grid.hits(paths[:, :-1].ravel(), vector)
    row, step = np.divmod(hits.ray, steps)
    share = (step + hits.along_ray) / steps
    host, along_host = np.full((2, count), FREE), np.zeros((2, count))
    host[0], along_host[0] = first_host
    end = np.where(abuts_last, 1 / LONGEST, 1.0)
    meeting = vector.take(hits.ray).conj() * outcrop.grid.vector.take(hits.segment)
    is_new = hits.segment != host[0].take(row)
    is_steep = is_new & (np.abs(meeting.imag) > FLATTEST * np.abs(meeting))
    stop = _stops(row, share / end.take(row), is_steep, abuts_last, rng.random(len(row)) < stopping)
    stopped = row.take(stop)
    end[stopped], host[1, stopped] = share.take(stop), hits.segment.take(stop)
    along_host[1, stopped] = hits.along_segment.take(stop)

    length = np.abs(vector[::steps]) * steps * end
    samples = int(np.clip(np.ceil(length.mean() / sample_step), 1, _MOST_SAMPLES))
    sampled = np.repeat(np.arange(count), samples)
    at = (np.arange(samples) + rng.random((count, 1))) * (end / samples)[:, None]
    crossing = np.flatnonzero((share < end.take(row)) & is_new)
    places = places_on(
        paths,
        np.concatenate([np.arange(count), np.arange(count), row.take(crossing), sampled]),
        np.concatenate([np.zeros(count), end, share.take(crossing), at.ravel()]),
    )
    inside, met = site.contains(places), 2 * count + len(crossing)
    segment = np.append(host, hits.segment.take(crossing))
    real = np.flatnonzero(inside[:met] & (segment >= 0))
    trace = np.concatenate([np.arange(count), np.arange(count), row.take(crossing)]).take(real)
    hosts = outcrop.segment_trace.take(segment.take(real))
    shown = np.flatnonzero(inside[met:])
    sampled = sampled.take(shown)
    batch = Batch(
        places[:count],
        places[count : 2 * count],
        inside[:count].astype(np.intp) + inside[count : 2 * count],
        places[met:].take(shown),
        sampled,
        length.take(sampled) / samples,
        Contacts(trace, hosts, places.take(real), real < 2 * count),
    )
    is_possible = ~abuts_last | (host[1] >= 0) | ~inside[count : 2 * count]
    seen = np.bincount(sampled, minlength=count) / samples
    return Proposals(paths, end, host, along_host, batch, is_possible, seen)


def _stops(row: Ints, share: Floats, is_steep: Bools, abuts: Bools, is_final: Bools) -> Ints:
    """Return the hit at which each path stops, if any. `share` is of its intended length.

    It is the first that `is_final`, or else, if it `abuts`, the nearest to that length.
    """
    is_final = is_final & (share > _EARLIEST)
    some = np.flatnonzero(is_steep & (is_final | (abuts.take(row) & (share > SHORTEST))))
    share = share.take(some)
    cost = np.where(is_final.take(some) & (share < 1), share / 10, 0.2 + np.abs(np.log(share)) / 2)
    some = some.take(np.argsort(row.take(some) + cost))
    return some[run_starts(row.take(some))]

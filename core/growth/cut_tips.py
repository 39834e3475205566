"""The tips at which a gap cuts mapped traces, and how far each trace may run on under it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, run_starts
from ..geometry.chains import best_pairs
from ..geometry.clip import fits
from ..geometry.lines import Lines
from ..geometry.vectors import azimuth_difference
from ..geometry.window import Window
from ..network.network import Network
from .grids import SegmentGrid
from .model import FittedModel
from .parts import Generation
from .plane import Points, as_points, as_rows, heading, unit
from .proposing import drawn_lengths

_PARTNERS, _LENGTHS = 8, 24
#: In degrees: the least doubt about where a trace is heading.
_LEAST_DOUBT = 1.0
#: No account of a trace is ruled out: the least chance that it ends, or runs on, in the gap.
_LEAST_CHANCE = 1e-3


class Plan(NamedTuple):
    """What becomes of the cut tips in one realisation."""

    #: The pairs that are joined across the gap.
    first: Ints
    second: Ints
    #: The others, how far each runs on, and the generation that this makes it.
    single: Ints
    length: Floats
    generation: Ints


class CutTips:
    def __init__(self, network: Network, generation: Ints, model: FittedModel, gap: Window) -> None:
        lines, is_cut = network.traces.lines, network.topology.censored_end.ravel()
        ends = np.flatnonzero(is_cut)
        ends = ends[gap.near_boundary(lines.ends[ends], 2 * network.tolerance)]
        self._generations, self.trace = model.generations, ends // 2
        self.place = as_points(lines.ends[ends])
        self._own = generation[self.trace]
        self._family = np.array([one.family for one in model.generations])[self._own]
        # The chord of a short stub says little, so it is drawn towards the strike.
        chord = self.place - as_points(lines.ends[ends ^ 1])
        strike = heading(np.array([one.strike for one in model.families])[self._family])
        chord += strike * np.sign((chord * strike.conj()).real) * 0.1 / model.p21
        last = unit(self.place - as_points(lines.beside_ends[ends]))
        enters = gap.locator.contains(as_rows(self.place + unit(chord) * 0.02 / model.p21))
        self.heading = np.where(enters, unit(chord), last)
        self._seen, self._is_open = lines.length[self.trace], is_cut[ends ^ 1]
        self._pools = [_pool(model.generations, number) for number in range(len(model.families))]
        #: How far each can run straight on before it reaches mapped ground again.
        self.room = _room(self.place, self.heading, network, gap.diameter, 4 / model.p21)
        self._pairs, self._odds = self._likely_pairs(model, network, gap)

    def plan(self, rng: np.random.Generator) -> Plan:
        score = self._odds + rng.logistic(size=len(self._odds))
        order = np.argsort(-score)[: np.count_nonzero(score > 0)]
        first, second = best_pairs(self._pairs[0, order], self._pairs[1, order], len(self.place))
        single = np.setdiff1d(np.arange(len(self.place)), np.append(first, second))
        # One that is joined to none must end in the gap, or its other part would be on the map.
        length = rng.uniform(0.2, 0.9, len(single)) * np.minimum(self.room[single], 1e300)
        generation = self._own[single]
        for k, tip in enumerate(single.tolist()):
            rest, weight, own = self._rests(tip)
            if self._is_open[tip]:
                rest = rest * rng.random(len(rest))
            weight = weight * (rest < 0.95 * self.room[tip])
            if weight.any():
                pick = np.cumsum(weight).searchsorted(rng.random() * weight.sum(), "right")
                length[k], generation[k] = rest[pick], own[pick]
            elif np.isinf(self.room[tip]):
                length[k] = self._seen[tip] * rng.exponential()
        return Plan(first, second, single, length, generation)

    def _rests(self, tip: int) -> tuple[Floats, Floats, Ints]:
        """Return the lengths that may lie hidden, their weights and their generations."""
        lengths, weight, generation = self._pools[self._family[tip]]
        rest = np.maximum(lengths - self._seen[tip], 0)
        return rest, weight * (rest if self._is_open[tip] else rest > 0), generation

    def _running_on(self, tip: int, distance: Floats) -> Floats:
        """Return the chance that a trace runs on for at least each distance."""
        rest, weight, _ = self._rests(tip)
        if not weight.any():
            return np.exp(-distance / self._seen[tip])
        share = distance[:, None] / np.maximum(rest, 1e-300 + 1e-9 * rest.max())
        return (
            (np.maximum(1 - share, 0) if self._is_open[tip] else share < 1) @ weight / weight.sum()
        )

    def _likely_pairs(
        self, model: FittedModel, network: Network, gap: Window
    ) -> tuple[Ints, Floats]:
        """Return pairs that may be one trace, and the logarithm of the odds against being two."""
        some = np.flatnonzero(np.isfinite(self.room))
        if len(self.place) < 2 or not len(some):
            return np.empty((2, 0), np.intp), np.empty(0)
        exits = as_rows(self.place[some] + self.room[some] * self.heading[some])
        near = cKDTree(as_rows(self.place)).query(exits, min(_PARTNERS, len(self.place)))[1]
        pairs = np.unique(np.sort([some.repeat(near.shape[1]), near.ravel()], axis=0), axis=1)
        link = np.diff(self.place[pairs], axis=0)[0]
        turn = np.angle(self.heading[pairs] * np.array([link, -link]).conj(), deg=True)
        keep = np.flatnonzero((np.abs(turn) < 60).all(axis=0) & (np.abs(link) > network.tolerance))
        inner = (
            as_rows(self.place[pairs[0, keep]] + share * link[keep]) for share in (0.001, 0.999)
        )
        keep = keep[fits(Lines.from_ends(*inner), gap)] if len(keep) else keep
        pairs, turn, distance = pairs[:, keep], turn[:, keep], np.abs(link[keep])

        running, ending = np.empty((2, *pairs.shape))
        for tip in np.unique(pairs).tolist():
            side, pair = np.nonzero(pairs == tip)
            chances = self._running_on(
                tip, np.append(distance[pair], min(self.room[tip], gap.diameter))
            )
            running[side, pair], ending[side, pair] = (
                chances[:-1],
                1 - chances[-1] * np.isfinite(self.room[tip]),
            )
        wander = np.array([one.shape.wander for one in model.generations])[self._own[pairs]]
        # A long stretch shows the heading better than its single steps do.
        steps = (
            self._seen[pairs]
            / np.array([one.shape.step for one in model.generations])[self._own[pairs]]
        )
        doubt = np.hypot(wander / np.sqrt(1 + np.minimum(steps, 3)), _LEAST_DOUBT)
        aiming = np.prod(0.37 / doubt * (1 + (turn / doubt) ** 2 / 3) ** -2, axis=0)  # Student's t
        # How often such a tip lies there anyway, per degree of its place and of its heading.
        spreads = np.array([_spread(model, number) for number in range(len(model.families))])
        p21s = np.array([1 / one.spacing for one in model.families])
        anyway = np.radians(distance) * (p21s * 0.4 / spreads)[self._family[pairs]].mean(axis=0)
        running, ending = (one.clip(_LEAST_CHANCE).prod(axis=0) for one in (running, ending))
        return pairs, np.log(np.sqrt(running) * aiming / (anyway * ending))


def _pool(generations: Sequence[Generation], family: int) -> tuple[Floats, Floats, Ints]:
    """Return whole lengths of a family's traces, how common each is, and its generation."""
    own = [number for number, one in enumerate(generations) if one.family == family]
    shares = (np.arange(_LENGTHS) + 0.5) / _LENGTHS
    lengths = np.concatenate([drawn_lengths(generations[k].lengths, shares) for k in own])
    p21 = np.repeat([generations[k].p21 for k in own], _LENGTHS)
    return lengths, p21 / lengths, np.repeat(own, _LENGTHS)


def _spread(model: FittedModel, family: int) -> float:
    azimuths = np.concatenate([one.azimuths for one in model.generations if one.family == family])
    return float(
        np.hypot(azimuth_difference(azimuths, model.families[family].strike).std(), _LEAST_DOUBT)
    )


def _room(place: Points, along: Points, network: Network, far: float, cell: float) -> Floats:
    window, room = network.window, np.full(len(place), np.inf)
    edges, grid = window.rings.segments, SegmentGrid(window, max(cell, far / 100))
    grid.add(as_points(edges.start), as_points(edges.vector))
    hits = grid.hits(place + 3 * (network.tolerance + window.noise) * along, far * along)
    # The window lies on the left of its edges.
    hits = hits.where((grid.vector[hits.segment].conj() * along[hits.ray]).imag > 0)
    hits = hits.where(run_starts(hits.ray))
    room[hits.ray] = far * hits.along_ray
    return room

"""The mapped traces around a gap, as part of the rock that the filling grows in."""

from __future__ import annotations

from typing import Callable

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints
from ..base.randomness import generator
from ..geometry.vectors import azimuth_difference
from ..geometry.window import Window
from ..network.network import Network
from ..network.sets import ALL, REST
from .corridor_bands import Bands, across, mapped_middles
from .grids import Crowding
from .history import whole_lengths
from .model import FittedModel
from .outcrop import FREE, HELD, Outcrop
from .plane import Points, as_points
from .rates import batch_of
from .rock import Contacts, InCorridors
from .site import Site
from .traits import sample_step

#: The mean over the whole map counts for as much as so many traces nearby.
_PRIOR_TRACES = 20
_NO_CONTACTS = Contacts(
    np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0, complex), np.empty(0, bool)
)


class Surroundings:
    def __init__(self, network: Network, model: FittedModel, gap: Window, site: Site) -> None:
        self._network, self._model = network, model
        #: The generation that each mapped trace is most like.
        self.generation = _generations(network, model)
        xy, length, trace = network.traces.lines.samples(1 / model.p21)
        self._near = np.unique(trace[site.contains(as_points(xy))])
        free = cKDTree(network.nodes.xy[network.nodes.kind == "I"])
        miss = free.query(
            network.traces.lines.ends, distance_upper_bound=2 * network.tolerance + 1e-300
        )[0]
        self._hosts = np.where(np.isfinite(miss), FREE, HELD).reshape(-1, 2).T
        mapped = network.window
        spread = as_points(mapped.sample(50_000, generator(0)))
        size = max(3 * gap.area / gap.polygon.length, 6 / model.p21)
        self._crowding = Crowding(mapped, size, spread)
        family = np.array([one.family for one in model.generations])[self.generation[trace]]
        #: For each family that has them: the map's corridors, which run on through the gap.
        self.corridors: list[InCorridors | None] = [None] * len(model.families)
        for number, one in enumerate(model.families):
            if rule := one.corridors:
                own = family == number
                traces, ground = (
                    across(at, one.strike, site) for at in (as_points(xy)[own], spread)
                )
                middles = mapped_middles(rule, traces, length[own], ground)
                self.corridors[number] = Bands(middles, rule.width, one.strike, site)

    def enter(self, outcrop: Outcrop, number: int) -> None:
        """Add the mapped traces of a generation."""
        own, rock = self._near[self.generation[self._near] == number], outcrop.rock
        if not len(own):
            return
        lines, family = self._network.traces.lines.take(own), self._model.generations[number].family
        step = sample_step(self._model.families[family], self._model.p21)
        batch = batch_of(lines, 0 * own, step, _NO_CONTACTS)
        inside = rock.site.contains(batch.samples)
        batch = batch._replace(
            samples=batch.samples[inside],
            sample_trace=batch.sample_trace[inside],
            sample_length=batch.sample_length[inside],
        )
        segments = (
            as_points(lines.segments.start),
            as_points(lines.segments.vector),
            lines.segment_line,
        )
        outcrop.add(number, family, batch, segments, self._hosts[:, own], np.zeros((2, len(own))))

    def abundance(self, number: int) -> Callable[[Points], Floats]:
        """Say how much more common than the model has them such traces are on the ground nearby.

        They are those of the family that are from a third to three times as long.
        """
        generations = self._model.generations
        sizes = np.log([np.median(one.lengths) for one in generations])
        is_alike = np.array([one.family == generations[number].family for one in generations])
        is_alike &= np.abs(sizes - sizes[number]) < np.log(3)
        p21, p20 = np.sum(
            [(one.p21, one.p20) for one, used in zip(generations, is_alike) if used], axis=0
        )
        lines = self._network.traces.lines.take(np.flatnonzero(is_alike[self.generation]))
        xy, length, _ = lines.samples(2 / self._model.p21)
        amounts = self._crowding.added(self._crowding.empty, as_points(xy), length)

        def at(points: Points) -> Floats:
            length, area = self._crowding.around(amounts, points)
            return (length / p21 + _PRIOR_TRACES / p20) / (area + _PRIOR_TRACES / p20)

        return at


def _generations(network: Network, model: FittedModel) -> Ints:
    """Choose by the set, then by the strike, and then by the length."""
    traces, families = network.traces, model.families
    labels = np.array([name or REST for name in network.sets.labels], dtype=object)
    strikes = np.array([one.strike for one in families])
    turn = np.abs(azimuth_difference(np.nan_to_num(traces.azimuth)[:, None], strikes))
    is_other = np.array([labels != (REST if one.set == ALL else one.set) for one in families]).T
    family = np.argmin(turn + 30 * is_other, axis=1)
    own = np.array([one.family for one in model.generations])
    sizes = np.log([np.median(one.lengths) for one in model.generations])
    unlike = np.abs(np.log(whole_lengths(network))[:, None] - sizes)
    return np.argmin(np.where(family[:, None] == own, unlike, np.inf), axis=1)

"""Fill the covered ground of a map, and leave what was mapped as it is (Shakiba et al. 2022)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry import Polygon
from shapely.ops import unary_union

from ..base.arrays import Floats, Ints, offsets_of, rows
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import generator
from ..geometry.lines import Lines
from ..geometry.window import Window, polygons_in
from ..network.network import Network
from ..network.sets import Sets
from ..simulation.traces import SimulatedTraces
from .continuing import Continuer, trespassing
from .cut_tips import CutTips
from .fit import fit_traces
from .growing import Local, add_chosen, chosen_traces
from .limits import check_size
from .model import FittedModel
from .outcrop import Outcrop
from .short_tips import ShortTips
from .surroundings import Surroundings

#: In units of 1 / P21: how much of the mapped ground the filling looks at.
_MARGIN = 3.0


@dataclass(frozen=True, eq=False)
class FilledMap:
    mapped: Network
    #: What lies in the gaps, which are its window.
    simulated: SimulatedTraces
    #: For each simulated line: the mapped trace that it carries on, or -1.
    continues: Ints
    #: The mapped ground and the gaps together.
    window: Window
    _short_tips: ShortTips

    @property
    def shortfall(self) -> Floats:
        """How far short of a gap each of those traces ends, that are taken as cut by it anyway."""
        return self._short_tips.shortfall

    @cached_property
    def lines(self) -> Lines:
        """The mapped traces, followed by the simulated ones, which reach back to their tips."""
        return self.mapped.traces.lines.followed_by(self._short_tips.met_by(self.simulated.lines))

    @cached_property
    def set(self) -> np.ndarray:
        """The name of each line's set, or None."""
        own = self.mapped.sets.labels
        return np.append(own, np.where(self.continues < 0, self.simulated.set, own[self.continues]))

    @cached_property
    def network(self) -> Network:
        return Network.from_lines(
            self.lines, self.window, tolerance=self.mapped.tolerance, sets=self.set
        )


def gaps_of(network: Network, target: Any = None) -> Window:
    """Return the part of `target` that was not mapped; without one, the holes in the window."""
    mapped = network.window.polygon
    if target is None:
        whole = unary_union([Polygon(part.exterior) for part in polygons_in(mapped)])
    else:
        whole = (target if isinstance(target, Window) else Window(target)).polygon
    # Outlines that were drawn twice leave slivers between them.
    least = 5 * (network.tolerance + network.window.noise)
    unmapped = [one for one in polygons_in(whole.difference(mapped)) if one.area]
    parts = [one for one in unmapped if one.area > least * one.length]
    if not parts and any(one.area > least * one.length / 5 for one in unmapped):
        raise FracPatternError(
            "There is no gap to fill that is ten times as wide as the snapping tolerance, so "
            "lower that."
        )
    if not parts:
        cause = "has no holes" if target is None else "covers all the ground to fill"
        raise FracPatternError(
            f"There is no gap to fill: the mapped area {cause}, so cut the covered ground "
            "out of it."
        )
    return Window(parts)


def check_gaps(network: Network, target: Any, count: int) -> Window:
    """Return the gaps, unless so many filled maps would be too large."""
    gap = gaps_of(network, target)
    if count < 1:
        raise FracPatternError("Ask for at least one realisation.")
    check_size(len(network.traces) * gap.area / network.window.area, count, len(network.traces))
    return gap


def fill_gaps(
    network: Network,
    target: Any = None,
    *,
    model: FittedModel | None = None,
    count: int = 1,
    seed: int = 1,
    progress: Progress = silent,
) -> list[FilledMap]:
    """Grow traces where a map has none because the ground was covered.

    Parameters
    ----------
    target
        A `Window` or shapely polygons. What they hold beyond the map's window is filled. By
        default, the holes in that window are.
    model
        By default, one is fitted to the map.
    """
    gap = check_gaps(network, target, count)
    if model is None:
        model = fit_traces(network, seed=seed, progress=stage(progress, 0, 0.95))
        progress = stage(progress, 0.95, 1)
    check_size(model.p20 * gap.area, count)
    filler = _Filler(network, model, gap)
    return [
        filler.filled(generator(seed, run), stage(progress, run / count, (run + 1) / count))
        for run in range(count)
    ]


class _Filler:
    """Traces grow over the gap and its surroundings as usual, and those in the gap are kept."""

    def __init__(self, network: Network, model: FittedModel, gap: Window) -> None:
        self._whole = Window(gap.polygon.buffer(4 * gap.noise, 1).union(network.window.polygon))
        self._short_tips = ShortTips.find(network, gap, self._whole)
        network, self._mapped_trace = self._short_tips.extended()
        self._network, self._model, self._gap = network, model, gap
        margin = min(_MARGIN / model.p21, max(one.lengths[-1] for one in model.generations))
        self._site = model.site(Window(gap.polygon.buffer(margin).simplify(margin / 10)))
        self._around = Surroundings(network, model, gap, self._site)
        self._locals = [
            Local(gap, self._around.abundance(k)) for k in range(len(model.generations))
        ]
        self._tips = CutTips(network, self._around.generation, model, gap)

    def filled(self, rng: np.random.Generator, progress: Progress) -> FilledMap:
        network, model, mapped = self._network, self._model, self._network.window
        outcrop, plan = Outcrop(self._site, rng), self._tips.plan(rng)
        outcrop.rock.corridors = self._around.corridors
        continuer = Continuer(self._tips, outcrop, mapped, network.tolerance, rng)
        known: list[int] = []
        # Bridges are certain, so all other traces must allow for them.
        bridged = self._around.generation[self._tips.trace[[plan.first, plan.second]]].min(axis=0)
        for number in np.unique(bridged).tolist():
            some = bridged == number
            continuer.bridge(plan.first[some], plan.second[some], number, model.generations[number])
        for number, generation in enumerate(model.generations):
            progress(number / len(model.generations))
            found, chosen, tilt = chosen_traces(generation, outcrop, rng, self._locals[number])
            chosen = chosen[~trespassing(found, chosen, mapped, 0.0)]
            add_chosen(outcrop, number, generation.family, found, chosen)
            if (some := plan.generation == number).any():
                continuer.extend(plan.single[some], plan.length[some], number, generation, tilt)
            before = len(outcrop.rock)
            self._around.enter(outcrop, number)
            known += range(before, len(outcrop.rock))

        new = np.setdiff1d(np.arange(len(outcrop.rock)), known)
        lines = _kept_out_of(model.finished(outcrop, rng, mapped).take(new), mapped)
        traces, source = model.visible(lines, outcrop.rock.family[new], self._gap)
        tip = np.array(
            [continuer.source.get(one, -1) for one in new[source].tolist()], dtype=np.intp
        )
        continues = np.append(self._mapped_trace[self._tips.trace], -1)[tip]
        given = self._short_tips.network
        return FilledMap(
            given, _in_sets(traces, given.sets), continues, self._whole, self._short_tips
        )


def _in_sets(traces: SimulatedTraces, sets: Sets) -> SimulatedTraces:
    """A model from another map has sets of its own, which must not stand beside this map's."""
    if sets.names and not sets.ranges:
        names = [one if one in sets.names else None for one in traces.set]
        return replace(traces, set=np.array(names, dtype=object))
    rule = sets.rule if sets.ranges else "none"
    return replace(traces, set=Sets.from_azimuths(rule, traces.azimuth, traces.lines.length).labels)


def _kept_out_of(lines: Lines, mapped: Window) -> Lines:
    """Drop the vertices that roughness has pushed over the edge of the gap."""
    keep = ~mapped.locator.contains(lines.xy)
    keep[lines.offsets[:-1]] = keep[lines.offsets[1:] - 1] = True
    return Lines(rows(lines.xy, keep), offsets_of(keep)[lines.offsets])

"""The curves of Bonneau and Stoyan (2022) that a whole analysis gives, at a bounded cost."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations
from typing import Any, Callable

import numpy as np

from ..base.progress import Progress, stage
from ..base.randomness import generator
from ..base.text import listed
from ..geometry.points import PointPattern
from ..geometry.window import Window
from ..network.network import Network
from ..network.samples import SQUARES, in_squares, thinned
from ..network.sets import ALL
from ..points.scales import Steps, default_bandwidth, distance_holding
from ..points.shuffles import has_many_abutments
from ..points.statistics import FEW_POINTS, K_TOLERANCE, g_question, k_question, mark_question
from ..points.study import Subject, fan

TRACE_CENTRES, BRANCH_CENTRES = "trace centres", "branch centres"
NODE_CLASSES = {"I": "I nodes", "YX": "connecting nodes"}
_MOST_SETS, _MOST_CROSSED_SETS = 8, 4
#: A curve ends where its points have about this many ordered pairs, within limits per point.
_PAIRS, _NEIGHBOURS = 150_000, (30, 400)
#: The most that a simulation holds: traces for their centres; vertices and nodes for a topology.
_MOST_TRACES, _MOST_ITEMS = 30_000, 120_000
#: For a test whose answer is known beforehand.
_MOST_FOREGONE_ITEMS = 25_000
#: A sample is not worth its loss if it would keep more of the map than this.
_LARGEST_SAMPLE = 1 / 1.2


def sets_with_curves(network: Network) -> tuple[list[str], list[str]]:
    """Return the sets that get curves of their own, the largest first, and notes on the rest."""
    size = {name: len(network.traces.in_set(name)) for name in network.sets.names}
    large = sorted((name for name in size if size[name] >= FEW_POINTS), key=lambda n: -size[n])
    notes = []
    if small := [name for name in size if name not in large]:
        notes.append(f"Sets of fewer than {FEW_POINTS} traces get no curves: {listed(small)}.")
    if len(large) > _MOST_SETS:
        notes.append(f"Only the {_MOST_SETS} largest sets get curves of their own.")
    if len(large) > _MOST_CROSSED_SETS:
        notes.append(f"Only the {_MOST_CROSSED_SETS} largest sets are compared with each other.")
    return large[:_MOST_SETS], notes


def subjects_of(
    network: Network,
    names: list[str],
    set_windows: Mapping[str, Window],
    seed: int,
    progress: Progress,
    skip_foregone: bool = False,
) -> tuple[list[Subject], list[str]]:
    """Return what to ask of the map and of these sets, and notes on the samples that are used."""
    network.window.overlap(0.0, stage(progress, 0, 0))
    whole, waiting = _Sample(network, seed, skip_foregone, progress), stage(progress, 1, 1)
    parts = {
        name: _Sample(network.within(window, waiting), seed, skip_foregone, waiting)
        for name, window in set_windows.items()
    }
    in_order = [name for name in network.sets.names if name in names]
    subjects = [*whole.of_set(ALL), *whole.of_nodes(), *whole.of_marks()]
    for pair in combinations([one for one in in_order if one in names[:_MOST_CROSSED_SETS]], 2):
        subjects.append(whole.between(*pair))
    for name in in_order:
        subjects += parts.get(name, whole).of_set(name)
    return subjects, whole.notes


class _Sample:
    """The map, or as much of it as a hundred simulations can hold."""

    def __init__(
        self, network: Network, seed: int, skip_foregone: bool, progress: Progress
    ) -> None:
        self._whole, rng = network, generator(seed, 0, 1)
        self._trace_share = _share(_MOST_TRACES, len(network.traces))
        items = _items_when_shuffled(network)
        is_wasted = items > _MOST_FOREGONE_ITEMS and has_many_abutments(network)
        self._tests_nodes = not (skip_foregone and is_wasted)
        self._item_share = _share(_MOST_ITEMS, items) if self._tests_nodes else 1.0
        self._for_traces = self._for_nodes = network
        if self._trace_share < 1:
            self._for_traces = thinned(network, self._trace_share, rng, stage(progress, 0, 0.3))
        if self._item_share < 1:
            self._for_nodes = in_squares(network, self._item_share, stage(progress, 0.3, 0.6))
        #: The maps whose nodes and branches a curve must be able to hold.
        self._maps = [self._for_nodes]
        if self._tests_nodes:
            self._maps.append(self._for_nodes.shuffled(rng, stage(progress, 0.6, 1)))

    @property
    def notes(self) -> list[str]:
        parts = []
        if self._trace_share < 1:
            parts.append(
                f"the curves of the trace centres use {len(self._for_traces.traces):,} traces "
                "drawn at random from the whole map"
            )
        if self._item_share < 1:
            area = self._for_nodes.window.area / self._whole.window.area
            parts.append(
                f"the curves of the nodes and branches use {SQUARES} squares spread over the whole "
                f"map, which cover {100 * area:.2g} % of it"
            )
        return [
            f"To save time, {', and '.join(parts)}. The single algorithms, such as the pair "
            "correlation, use all of it."
        ] * bool(parts)

    def of_set(self, name: str) -> Iterator[Subject]:
        strike = None if name == ALL else self._whole.traces.in_set(name).strike
        along_and_across = [] if strike is None else [strike, strike + 90]
        traces = self._traces(name)
        rings = self._trace_rings(name, 2 * _PAIRS)
        ask = partial(g_question, traces, azimuths=fan(strike or 0), **rings)
        yield Subject(TRACE_CENTRES, name, ask, strike)
        branches, steps = self._with_steps(lambda one: one.branches.in_set(name).centres())
        ask = partial(g_question, branches, azimuths=along_and_across, distances=steps)
        yield Subject(BRANCH_CENTRES, name, ask, strike, self._tests_nodes)
        # Sectors as narrow as those of g would hold too few pairs for a mean.
        directed = partial(mark_question, azimuths=along_and_across, azimuth_tolerance=K_TOLERANCE)
        ask = partial(directed, traces, "length", **self._trace_rings(name))
        yield Subject(TRACE_CENTRES, name, ask, strike)

    def of_nodes(self) -> Iterator[Subject]:
        for classes, name in NODE_CLASSES.items():
            nodes, steps = self._with_steps(partial(Network.node_points, classes=classes))
            ask = partial(k_question, nodes, distances=steps)
            yield Subject(name, ALL, ask, is_tested=self._tests_nodes)

    def of_marks(self) -> Iterator[Subject]:
        traces, rings = self._traces(ALL), self._trace_rings(ALL)
        for mark, statistic in (("length", "variogram"), ("azimuth", "parallelism")):
            ask = partial(mark_question, traces, mark, statistic=statistic, **rings)
            yield Subject(TRACE_CENTRES, ALL, ask)

    def between(self, first: str, second: str) -> Subject:
        points = {name: self._traces(name) for name in (first, second)}
        rings = self._trace_rings(max(points, key=lambda name: len(points[name])))
        rings["bandwidth"] = self._trace_rings(first)["bandwidth"]
        ask = partial(g_question, *points.values(), **rings)
        return Subject(TRACE_CENTRES, f"{first} × {second}", ask)

    def _with_steps(self, select: Callable[[Network], PointPattern]) -> tuple[PointPattern, Steps]:
        """Return some nodes or branch centres, and steps that a shuffle's can afford too.

        Where nearly every tip abuts, a shuffle has hundreds of times the map's free tips.
        """
        found = [select(one) for one in self._maps]
        return found[0], _steps(max(found, key=len))

    def _traces(self, name: str) -> PointPattern:
        return self._for_traces.traces.in_set(name).centres()

    def _trace_rings(self, name: str, pairs: float = _PAIRS) -> dict[str, Any]:
        """Return rings as fine as all the traces call for, though only a share of them is used."""
        every = self._whole.traces.in_set(name).centres()
        return {
            "distances": _steps(every, pairs / self._trace_share**2),
            "bandwidth": default_bandwidth(every) if len(every) else None,
        }


def _share(most: float, count: float) -> float:
    return most / count if most < _LARGEST_SAMPLE * count else 1.0


def _items_when_shuffled(network: Network) -> float:
    """Count the vertices, the tips, and the crossings of such traces at random azimuths."""
    traces = network.traces
    crossings = traces.length.sum() ** 2 / (np.pi * network.window.area)
    return len(traces.lines.xy) + 2 * len(traces) + crossings


def _steps(points: PointPattern, pairs: float = _PAIRS) -> Steps:
    """Return steps that the default rings cover without gaps."""
    if not len(points):
        return Steps()
    top = distance_holding(float(np.clip(pairs / len(points), *_NEIGHBOURS)), points)
    return Steps(top, int(np.clip(5 * np.ceil(top * np.sqrt(points.intensity) / 0.6), 30, 100)))

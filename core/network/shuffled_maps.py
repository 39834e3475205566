"""Shuffled copies of a network for tests, which get a topology only if one is asked for."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..base.arrays import rows
from ..base.progress import Progress, stage
from ..geometry.points import PointPattern
from .network import Network
from .objects import Objects
from .sets import ALL
from .shuffle import Positions, Shuffler
from .topology import Topology

#: How many random places each trace has to choose from, beside its own.
_STOCK = 19
#: The stock is drawn for about so many traces at a time.
_TRACES_AT_ONCE = 60_000


class ShuffledMap:
    """Gives points as the `Network` of the moved traces would."""

    def __init__(
        self, original: Network, shuffler: Shuffler, places: Positions, progress: Progress
    ) -> None:
        self.window, self.source, self.sets = original.window, original.source, original.sets
        self._original, self._progress = original, progress
        self._network: Network | None = None
        traces = original.traces
        self._traces = Objects(
            self,
            shuffler.lines(places),
            traces.length * places.scale,
            traces.trace,
            traces.censored_end,
            "traces",
        )

    @property
    def network(self) -> Network:
        if self._network is None:
            self._network = self._original.redrawn(self._traces.lines, self._progress)
        return self._network

    @property
    def topology(self) -> Topology:
        return self.network.topology

    def objects(self, kind: str) -> Objects:
        return self._traces if kind == "traces" else self.network.objects(kind)

    def node_points(self, classes: str, *, on_set: str = ALL) -> PointPattern:
        return self.network.node_points(classes, on_set=on_set)


class ShuffledMaps:
    def __init__(self, network: Network) -> None:
        self._network, traces = network, network.traces
        self._shuffler = Shuffler(traces.lines, traces.censored_end, network.window)

    def fresh(self, rng: np.random.Generator, progress: Progress) -> ShuffledMap:
        (places,) = self._shuffler.places(1, rng, progress)
        return ShuffledMap(self._network, self._shuffler, places, progress)

    def mixer(
        self, rng: np.random.Generator, progress: Progress
    ) -> Callable[[np.random.Generator, Progress], ShuffledMap]:
        """Return a way to draw maps in which each trace takes one of a few places, or its own.

        Under the null model a trace's own place is just one more random one, so the map is one more
        such draw, and a test stays exact. A pair of traces lies as mapped once in 400 draws.
        """
        count, stock = len(self._network.traces), [self._shuffler.as_given]
        while lacking := _STOCK + 1 - len(stock):
            copies = int(np.clip(_TRACES_AT_ONCE // count, 1, lacking))
            share = stage(progress, *((len(stock) - 1 + k) / _STOCK for k in (0, copies)))
            stock += self._shuffler.places(copies, rng, share)
        anchor, scale = map(np.concatenate, zip(*stock))

        def mixed(rng: np.random.Generator, progress: Progress) -> ShuffledMap:
            chosen = count * rng.integers(len(stock), size=count) + np.arange(count)
            places = Positions(rows(anchor, chosen), scale.take(chosen))
            return ShuffledMap(self._network, self._shuffler, places, progress)

        return mixed

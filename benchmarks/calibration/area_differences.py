"""How often areas cut from one even map are said to differ, and real differences are found."""

from __future__ import annotations

from functools import cache, partial
from typing import Callable

import numpy as np
from shapely.geometry import Point

from fracpattern import core
from fracpattern.core.areas.blocks import Blocks
from fracpattern.core.areas.differences import Differences, area_differences

from ..markdown import print_head, print_row
from ..sources import real_map
from . import known_zones as known
from .known_maps import known_network

RUNS = 60
Map = Callable[[int], core.Network]


def _drawn(draw: Callable[[np.random.Generator], core.Lines]) -> Map:
    return lambda seed: known.network(draw(np.random.default_rng(seed)))


def _shuffled(seed: int) -> core.Network:
    return real_map("Hornelen").shuffled(np.random.default_rng(seed))


EVEN: dict[str, Map] = {
    "Random": _drawn(lambda rng: known.sticks(known.scattered(2500, rng), rng)),
    "Clusters of 10, 1 m": _drawn(lambda rng: known.clustered(2500, rng, 10, 1.0)),
    "Clusters of 30, 2 m": _drawn(lambda rng: known.clustered(2500, rng, 30, 2.0)),
    "Swarms as long as the map": _drawn(lambda rng: known.with_long_traces(2000, rng, 5)),
    **{
        kind.capitalize(): partial(known_network, kind)
        for kind in ("Gilbert network", "corridors", "en echelon")
    },
    "Hornelen's traces, shuffled": _shuffled,
}


@cache
def circles(count: int, low: float, high: float) -> list[Blocks]:
    across = int(np.ceil(np.sqrt(count)))
    step = (high - low) / across
    centres = low + step * (np.column_stack(np.divmod(np.arange(count), across)) + 0.5)
    return [Blocks(core.Window(Point(xy).buffer(0.49 * step, 8))) for xy in centres]


def compared(network: core.Network, count: int) -> Differences:
    window = network.window
    return area_differences(network, circles(count, window.low[0], window.high[0]))


def false_alarms(runs: int) -> None:
    print_head("Even map", "2 areas", "13 areas", "200 areas")
    for name, draw in EVEN.items():
        found: dict[int, list[bool]] = {2: [], 13: [], 200: []}
        for seed in range(100, 100 + runs):
            network = draw(seed)
            for count, alarms in found.items():
                if count < 200 or seed % 10 == 0:  # they are slow
                    alarms.append(bool(compared(network, count).differs.any()))
        print_row(name, *(f"{sum(one)} of {len(one)}" for one in found.values()))


def power(runs: int) -> None:
    """The western third of nine random areas, each of some 200 traces, is denser."""
    print_head("Times as dense", f"Seen, of {runs}", "Grouped right")
    for ratio in (1.5, 2.0):
        seen = right = 0
        for seed in range(runs):
            rng = np.random.default_rng(seed)
            xy = known.scattered(2500 * ratio, rng)
            xy = xy[(xy[:, 0] < -10) | (rng.random(len(xy)) < 1 / ratio)]
            found = compared(known.network(known.sticks(xy, rng)), 9)
            seen += bool(found.differs.any())
            right += found.group.tolist() == [1] * 3 + [2] * 6
        print_row(ratio, seen, right)


def main(runs: str | int = RUNS) -> None:
    false_alarms(int(runs))
    power(int(runs))

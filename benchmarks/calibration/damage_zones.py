"""How well the width of a damage zone comes back, and how often even maps are given one."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from fracpattern import core
from fracpattern.core.geometry.vectors import direction_of
from fracpattern.core.profiles.features import Features
from fracpattern.core.profiles.profile import Measured
from fracpattern.core.profiles.zones import OPEN, ZONE, DamageZone

from ..markdown import percent, print_head, print_row
from ..sources import SMALL_MAPS, real_map
from . import known_zones as known

RUNS = 60
EVEN: dict[str, Callable[[np.random.Generator], core.Lines]] = {
    "Random, 300 traces": lambda rng: known.sticks(known.scattered(300, rng), rng, 2),
    "Random, 1,500 traces": lambda rng: known.sticks(known.scattered(1500, rng), rng),
    "With long traces along the fault": lambda rng: known.with_long_traces(800, rng),
    "With those in swarms of five": lambda rng: known.with_long_traces(800, rng, 5),
    "Clusters of ten": lambda rng: known.clustered(1500, rng, 10, 1.0),
}


def zones(network: core.Network, fault: Any, count: int | None = None) -> list[DamageZone]:
    """Read the zones as `distance_profile` does, without drawing the bands."""
    measured = Measured(network, Features(fault, network.window))
    return [measured.read(*key)[1] for key in measured.keys[:count]]


def widths(runs: int) -> None:
    print_head("Zone", "Traces", "Found", "Within 25 %", "Covered", "Bias")
    for name, shape in known.SHAPES.items():
        truth = known.true_width(shape)
        for count in (700, 3000):
            maps = (known.zoned(shape, count, np.random.default_rng(k)) for k in range(runs))
            found = [zones(known.network(lines), known.FAULT, 1)[0] for lines in maps]
            error = np.array([one.width for one in found]) / truth - 1
            covers = [one.lower <= truth and not one.upper < truth for one in found]
            shares = np.mean([np.isfinite(error), np.abs(error) <= 0.25, covers], axis=1)
            bias = f"{100 * np.nanmedian(error):+.0f} %"
            print_row(f"{name}, {truth:.1f} m", f"{count:,}", *map(percent, shares), bias)


def _print_alarms(name: str, runs: list[list[DamageZone]]) -> None:
    claims = [[one.verdict in (ZONE, OPEN) for one in run] for run in runs]
    print_row(name, *map(percent, np.mean([(run[0], any(run)) for run in claims], axis=0)))


def even_maps(runs: int) -> None:
    for name, draw in EVEN.items():
        maps = (known.network(draw(np.random.default_rng(seed))) for seed in range(runs))
        _print_alarms(name, [zones(network, known.FAULT) for network in maps])


def real_maps(runs: int) -> None:
    for name in SMALL_MAPS:
        network, rng = real_map(name), np.random.default_rng(1)
        window = network.window
        halves = window.diameter * direction_of(rng.uniform(0, 180, runs))
        faults = [[[at - half, at + half]] for at, half in zip(window.sample(runs, rng), halves)]
        _print_alarms(f"Lines at random on {name}", [zones(network, one) for one in faults])


def main(runs: str | int = RUNS) -> None:
    widths(int(runs))
    print_head("Map without a zone", "One is claimed for all traces", "In any row")
    even_maps(int(runs))
    real_maps(int(runs))

"""Maps with a known damage zone about a fault along the y axis, and even maps of several kinds."""

from __future__ import annotations

from typing import Callable

import numpy as np

from fracpattern import core
from fracpattern.core.base.arrays import Floats
from fracpattern.core.geometry.vectors import direction_of

HALF = 30.0
WINDOW = core.Window.rectangle(-HALF, -HALF, HALF, HALF)
FAULT = [[(0.0, -HALF), (0.0, HALF)]]
#: The density of traces over the background's, by distance.
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "step": lambda d: 1 + 3.0 * (d < 5),
    "exponential": lambda d: 1 + 6 * np.exp(-d / 2),
    "power law": lambda d: np.maximum((np.maximum(d, 0.4) / 8) ** -0.8, 1),
}
_PAD = 8.0


def sticks(centres: Floats, rng: np.random.Generator, median: float = 1.0) -> core.Lines:
    """Draw two sets, at 20° and 110°, with lognormal lengths."""
    count = len(centres)
    azimuth = rng.choice([20.0, 110.0], count) + rng.normal(0, 7, count)
    half = direction_of(azimuth) * rng.lognormal(np.log(median), 0.5, (count, 1)) / 2
    return core.Lines.from_ends(centres - half, centres + half)


def scattered(count: float, rng: np.random.Generator) -> Floats:
    """Draw random points in and around the window, about `count` of them inside it."""
    side = HALF + _PAD
    return rng.uniform(-side, side, (rng.poisson(count * (side / HALF) ** 2), 2))


def zoned(shape: Callable[[Floats], Floats], count: float, rng: np.random.Generator) -> core.Lines:
    top = float(shape(np.zeros(1))[0])
    xy = scattered(count * top, rng)
    return sticks(xy[rng.random(len(xy)) * top < shape(np.abs(xy[:, 0]))], rng)


def true_width(shape: Callable[[Floats], Floats]) -> float:
    """Return where the expected P21 falls to 1.2 backgrounds. The traces' lengths blur a shape."""
    rng = np.random.default_rng(0)
    lines = sticks(np.zeros((20_000, 2)), rng)
    offset = lines.last[:, 0] * rng.uniform(-1, 1, len(lines))
    distances = np.arange(0, 15, 0.02)
    p21 = [np.average(shape(np.abs(d + offset)), weights=lines.length) for d in distances]
    return float(distances[np.argmax(np.array(p21) < 1.2)])


def clustered(count: float, rng: np.random.Generator, members: float, size: float) -> core.Lines:
    parents = scattered(count / members, rng)
    xy = np.repeat(parents, rng.poisson(members, len(parents)), axis=0)
    return sticks(xy + rng.normal(0, size, xy.shape), rng)


def with_long_traces(count: float, rng: np.random.Generator, swarm: int = 1) -> core.Lines:
    """Add some 40 traces along the fault, many as long as the map, alone or in swarms."""
    xy = np.repeat(scattered(40 / swarm, rng), swarm, axis=0)
    xy += rng.normal(0, 0.4, xy.shape)
    half = direction_of(rng.normal(0, 0.5, len(xy))) * rng.uniform(10, 50, (len(xy), 1))
    return sticks(scattered(count, rng), rng).followed_by(
        core.Lines.from_ends(xy - half, xy + half)
    )


def network(lines: core.Lines) -> core.Network:
    return core.Network.from_lines(lines, WINDOW, sets="A:155-65, B:65-155")

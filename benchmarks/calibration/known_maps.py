"""Trace maps whose truth is known, and what a portrait must say of each."""

from __future__ import annotations

import runpy
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, Callable

import numpy as np
from scipy.spatial.distance import cdist
from shapely.affinity import affine_transform
from shapely.geometry import Polygon, box

from fracpattern import core
from fracpattern.core.base.arrays import Floats
from fracpattern.core.geometry.vectors import direction_of

from ..sources import from_tests

SIDE = 40.0
SQUARE = box(0, 0, SIDE, SIDE)
CONCAVE = Polygon([(0, 0), (40, 0), (40, 40), (28, 40), (26, 16), (14, 18), (12, 40), (0, 40)])


@dataclass(frozen=True)
class SetTruth:
    strike: float
    #: The verdicts that are right.
    across: tuple[str, ...] = ("random",)
    along: tuple[str, ...] = ("none",)
    #: By default, one over the set's P21 on its own ground.
    spacing: float | None = None
    width: float | None = None
    period: float | None = None
    step_azimuth: float | None = None
    age_rank: int | None = None
    #: Where the set is dense, if it has a domain of its own.
    domain: Any = None


@dataclass(frozen=True)
class Truth:
    sets: tuple[SetTruth, ...] = (SetTruth(30), SetTruth(120))
    window: Any = field(default_factory=lambda: SQUARE)
    #: High over low, and the way in which it rises.
    trend: tuple[float, float] | None = None
    empty: Any = None
    #: Where all the traces are dense.
    domain: Any = None
    fabric: str | None = None
    #: Whether its sets abut each other alike.
    abuts: bool = False


@dataclass(frozen=True)
class Kind:
    draw: Callable[[int], list[Floats]]
    truth: Truth = field(default_factory=Truth)


@dataclass(frozen=True)
class Placed:
    """A map that was turned, scaled and moved at random."""

    network: core.Network
    truth: Truth
    turn: float
    scale: float
    move: Callable[[Any], Any]


def placed(kind: Kind, seed: int) -> Placed:
    rng = np.random.default_rng([13, seed])
    turn, scale = rng.uniform(0, 360), 10 ** rng.uniform(-2, 2)
    shift = rng.uniform(-1e3, 1e3, 2) * scale
    matrix = scale * direction_of(np.array([turn + 90, turn]))

    def move(shape: Any) -> Any:
        return affine_transform(shape, [*matrix.T.ravel(), *shift])

    lines = [line @ matrix + shift for line in kind.draw(seed)]
    network = core.Network.from_lines(lines, move(kind.truth.window))
    return Placed(network, kind.truth, turn, scale, move)


@cache
def _shared_generators() -> dict[str, Any]:
    return runpy.run_path(from_tests("field_data").shared("truth_maps.py"))


def _shared(name: str, **options: float) -> Callable[[int], list[Floats]]:
    return lambda seed: _shared_generators()[name](seed, **options)[0]


def _scattered(
    count: int = 700,
    density: Callable[[Floats, np.random.Generator], Floats] | None = None,
    *,
    strikes: tuple[float, ...] = (30, 120),
    power_law: bool = False,
    bend: float = 0,
) -> Callable[[int], list[Floats]]:
    """About `count` traces, whose centres are kept with the chance that `density` gives."""

    def draw(seed: int) -> list[Floats]:
        rng, pad = np.random.default_rng([14, seed]), 15
        wanted = count * (1 + 2 * pad / SIDE) ** 2
        centre = rng.uniform(-pad, SIDE + pad, (rng.poisson(20 * wanted), 2))
        chance = density(centre, rng) if density else np.ones(len(centre))
        centre = centre[rng.random(len(centre)) < chance / chance.mean() / 20]
        length = rng.lognormal(np.log(1.8), 0.5, len(centre))
        if power_law:
            length = np.minimum(0.7 * (1 + rng.pareto(1.4, len(centre))), 2 * pad)
        azimuth = rng.choice(strikes, len(centre)) + rng.normal(
            0, 2 + 3 * (len(strikes) > 1), len(centre)
        )
        turns = np.cumsum(rng.normal(0, bend, (len(centre), 8 if bend else 1)), axis=1)
        headings = azimuth[:, None] + turns - turns.mean(axis=1, keepdims=True)
        steps = direction_of(headings.ravel()).reshape(len(centre), -1, 2)
        path = np.pad(np.cumsum(steps, axis=1), [(0, 0), (1, 0), (0, 0)]) / turns.shape[1]
        return list(centre[:, None] + length[:, None, None] * (path - path[:, -1:] / 2))

    return draw


def _rising(xy: Floats, _: np.random.Generator) -> Floats:
    return 1 + 3 * np.clip(xy[:, 0] / SIDE, 0, 1)


def _banded(xy: Floats, rng: np.random.Generator, at_random: bool = False) -> Floats:
    """Four fifths of the traces lie in bands along 30 that are 1 wide, and 6 apart."""
    middles = np.arange(-10, 11) * 6 + rng.uniform(0, 6) + rng.normal(0, 0.2, 21)
    middles = rng.uniform(-63, 63, 21) if at_random else middles
    across = (xy - SIDE / 2) @ direction_of(np.array([120]))[0]
    return 1 + 24 * (np.abs(across[:, None] - middles) < 0.5).any(axis=1)


def _clumped(xy: Floats, rng: np.random.Generator, count: int = 250, size: float = 0.7) -> Floats:
    parents = rng.uniform(-15, SIDE + 15, (count, 2))
    return np.exp(-cdist(xy, parents, "sqeuclidean") / (2 * size**2)).sum(axis=1)


_LINED_UP = ("none", "aligned")
_CORRIDORS = SetTruth(30, ("corridors",), _LINED_UP, width=1, period=6)
_IN_CORRIDORS = Truth((_CORRIDORS,))
_RISING = Truth(trend=(4, 90))
_TOO_FEW = ("random", "undecided")
_DISC = Polygon(np.array([16, 22]) + 11 * direction_of(np.arange(0, 360, 5)))

NINE_KINDS = {
    "random": Kind(_shared("poisson")),
    "gradient": Kind(_shared("gradient"), _RISING),
    "Gilbert network": Kind(_shared("gilbert"), Truth(abuts=True)),
    "ladder": Kind(
        _shared("ladder"),
        Truth(
            (
                SetTruth(30, ("regular",), spacing=1.5, age_rank=1),
                SetTruth(120, age_rank=2),
            ),
            fabric="ladder",
        ),
    ),
    "corridors": Kind(_shared("corridors"), _IN_CORRIDORS),
    "en echelon": Kind(
        _shared("echelon"),
        Truth((SetTruth(30, ("random", "clustered"), ("en echelon",), step_azimuth=50),)),
    ),
    "polygons": Kind(_shared("voronoi"), Truth((), fabric="polygonal")),
    "covered patch": Kind(_shared("covered"), Truth(empty=box(8, 17, 24, 31))),
    "two domains": Kind(
        _shared("domains"),
        Truth((SetTruth(30, domain=box(0, 0, 20, 40)), SetTruth(80, domain=box(20, 0, 40, 40)))),
    ),
}
HARDER = {
    "random, curved": Kind(_scattered(bend=8)),
    "random, power-law lengths": Kind(_scattered(power_law=True)),
    "random, 40 traces": Kind(
        _scattered(40), Truth((SetTruth(30, ("undecided",)), SetTruth(120, ("undecided",))))
    ),
    "random, 150 traces": Kind(
        _scattered(150), Truth((SetTruth(30, _TOO_FEW), SetTruth(120, _TOO_FEW)))
    ),
    "random, 5,000 traces": Kind(_scattered(5000)),
    "random, concave window": Kind(_scattered(), Truth(window=CONCAVE)),
    "gradient, curved": Kind(_scattered(700, _rising, bend=8), _RISING),
    "gradient, power-law lengths": Kind(_scattered(700, _rising, power_law=True), _RISING),
    "gradient, 150 traces": Kind(
        _scattered(150, _rising),
        replace(_RISING, sets=(SetTruth(30, _TOO_FEW), SetTruth(120, _TOO_FEW))),
    ),
    "gradient, 5,000 traces": Kind(_scattered(5000, _rising), _RISING),
    "corridors, curved": Kind(_scattered(700, _banded, strikes=(30,), bend=8), _IN_CORRIDORS),
    "corridors, power-law lengths": Kind(
        _scattered(700, _banded, strikes=(30,), power_law=True), _IN_CORRIDORS
    ),
    "corridors, 150 traces": Kind(_scattered(150, _banded, strikes=(30,)), _IN_CORRIDORS),
    "corridors, 5,000 traces": Kind(_scattered(5000, _banded, strikes=(30,)), _IN_CORRIDORS),
    "corridors, concave window": Kind(_shared("corridors"), replace(_IN_CORRIDORS, window=CONCAVE)),
    "corridors with a trend": Kind(
        _scattered(700, lambda *both: _banded(*both) * _rising(*both), strikes=(30,)),
        replace(_IN_CORRIDORS, trend=(4, 90)),
    ),
    "corridors 0.5 wide, every 4": Kind(
        _shared("corridors", spacing=4.0, width=0.5),
        Truth((replace(_CORRIDORS, width=0.5, period=4),)),
    ),
    "corridors 2.5 wide, every 9": Kind(
        _shared("corridors", spacing=9.0, width=2.5),
        Truth((replace(_CORRIDORS, width=2.5, period=9),)),
    ),
    "corridors at random, so no period": Kind(
        _scattered(700, partial(_banded, at_random=True), strikes=(30,)),
        Truth((replace(_CORRIDORS, period=None),)),
    ),
    "round clusters, so no corridors": Kind(
        _scattered(700, _clumped, strikes=(30,)), Truth((SetTruth(30, ("clustered",)),))
    ),
    "twenty large clusters, so no domain or patch": Kind(
        _scattered(700, partial(_clumped, count=60, size=1.7), strikes=(30,)),
        Truth((SetTruth(30, ("clustered",)),)),
    ),
    "ladder, concave window": Kind(
        _shared("ladder"), replace(NINE_KINDS["ladder"].truth, window=CONCAVE)
    ),
    "a disc three times as dense": Kind(
        _scattered(700, lambda xy, _: 1 + 2.0 * (np.hypot(*(xy - (16, 22)).T) < 11)),
        Truth(domain=_DISC),
    ),
}


def known_network(kind: str, seed: int) -> core.Network:
    """Return one of the nine kinds where it was drawn, neither turned nor scaled."""
    return core.Network.from_lines(NINE_KINDS[kind].draw(seed), SQUARE)

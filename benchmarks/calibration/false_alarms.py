"""Measure how often each test rejects data that do come from its null model."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

import numpy as np
from scipy.stats import binom
from shapely.geometry import Polygon, box

from fracpattern import core
from fracpattern.core.geometry.vectors import direction_of

from ..markdown import print_head, print_row
from ..parts import chosen

WINDOW = core.Window(Polygon([(0, 0), (30, 2), (28, 26), (15, 20), (2, 28)]) - box(8, 8, 13, 12))
STEPS = core.Steps(6, 20)
DATA_SETS, SIMULATIONS = 400, 39


def _points(seed: int) -> core.PointPattern:
    rng = np.random.default_rng([seed, 1])
    return core.PointPattern.from_points(WINDOW.sample(150, rng), WINDOW)


def _marked_clusters(seed: int) -> core.PointPattern:
    """Clustered points, so that only the marks are random."""
    rng = np.random.default_rng([seed, 1])
    xy = np.repeat(WINDOW.sample(40, rng), 5, axis=0) + rng.normal(0, 1, (200, 2))
    marks = {"length": rng.lognormal(0, 1, 200), "azimuth": rng.uniform(0, 180, 200)}
    return core.PointPattern.from_points(xy, WINDOW, marks=marks)


def _network(seed: int) -> core.Network:
    traces = core.simulate_traces(WINDOW, p20=0.2, length=5, seed=seed)
    return core.Network.from_lines(traces.lines, WINDOW, tolerance=1e-6, sets=traces.set)


def _rising(xy: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Keep four times as many in the east as in the west."""
    return rng.uniform(0, 4, len(xy)) < 1 + 3 * np.clip(xy[:, 0] / 30, 0, 1)


def _points_on_gradient(seed: int) -> core.PointPattern:
    rng = np.random.default_rng([seed, 1])
    xy = WINDOW.sample(800, rng)
    return core.PointPattern.from_points(xy[_rising(xy, rng)], WINDOW)


def _sets_on_gradients(seed: int) -> core.Network:
    """One set rises fourfold to the east, and the other to the north."""
    rng, names = np.random.default_rng([seed, 1]), []
    lines: list[Any] = []
    for azimuth, axes in ((30, [0, 1]), (120, [1, 0])):
        xy = rng.uniform(-10, 40, (1500, 2))
        xy = xy[_rising(xy[:, axes], rng)]
        half = rng.lognormal(0, 0.5, (len(xy), 1)) * direction_of(rng.normal(azimuth, 5, len(xy)))
        lines += zip(xy - half, xy + half)
        names += [azimuth] * len(xy)
    return core.Network.from_lines(lines, WINDOW, tolerance=1e-6, sets=names)


def _two_sets_on_gradients(seed: int) -> list[core.PointPattern]:
    traces = _sets_on_gradients(seed).traces
    return [traces.in_set(name).centres() for name in traces.sets.names]


def _line(seed: int) -> core.Scanline:
    empty = core.Scanline.from_positions([], 0, 50, gaps=[(10, 14), (30, 31)])
    return core.Scanline(
        empty.observed.sample(80, np.random.default_rng([seed, 1])), empty.observed
    )


def _two_groups(seed: int) -> list[core.PointPattern]:
    points = _marked_clusters(seed)
    return [
        points.where(lambda p: p.marks["length"] > 1),
        points.where(lambda p: p.marks["length"] <= 1),
    ]


def _independent_clusters(seed: int) -> list[core.PointPattern]:
    return [_marked_clusters(2 * seed + k) for k in (0, 1)]


def _two_sets(seed: int) -> list[core.PointPattern]:
    traces = _network(seed).traces
    return [traces.in_set(name).centres() for name in ("N0", "N90")]


def _case(
    estimator: Callable[..., core.Curves], data: Callable[[int], Any], **options: Any
) -> Callable[[int, int], float]:
    def p_value(seed: int, simulations: int) -> float:
        patterns = data(seed)
        patterns = patterns if isinstance(patterns, list) else [patterns]
        return estimator(
            *patterns, distances=STEPS, simulations=simulations, seed=seed, **options
        ).p_value

    return p_value


_MODEL = core.TraceModel.simple(WINDOW.area, p20=0.2, lengths=[5.0])
_variogram = partial(core.mark_correlation, statistic="variogram")
_parallelism = partial(core.mark_correlation, mark="azimuth", statistic="parallelism")
_with_trend = partial(_case, null_model=core.NullModel.KEEP_TREND)
#: For each test, the p-value of one null data set, given a seed and a number of simulations.
CASES = {
    "K, random points": _case(core.k_function, _points),
    "K with area weights, random points": _case(core.k_function, _points, correction="area"),
    "g, random points": _case(core.pair_correlation, _points),
    "family of g in 36 directions, random points": _case(
        core.pair_correlation, _points, azimuths=core.fan()
    ),
    "mark correlation, random labelling": _case(core.mark_correlation, _marked_clusters),
    "mark variogram, random labelling": _case(_variogram, _marked_clusters),
    "parallelism, random labelling": _case(_parallelism, _marked_clusters),
    "cross g, random labelling": _case(
        core.pair_correlation, _two_groups, null_model="random labelling"
    ),
    "cross g of clustered groups, shifted": _case(core.pair_correlation, _independent_clusters),
    "cross g of two sets, shifted and shuffled": _case(core.pair_correlation, _two_sets),
    "K of X nodes, shuffled traces": _case(core.k_function, lambda s: _network(s).node_points("X")),
    "g of branch centres, shuffled traces": _case(
        core.pair_correlation, lambda seed: _network(seed).branches.centres()
    ),
    "K of even points, trend kept": _with_trend(core.k_function, _points),
    "K on a gradient, trend kept": _with_trend(core.k_function, _points_on_gradient),
    "g on a gradient, trend kept": _with_trend(core.pair_correlation, _points_on_gradient),
    "K of traces on gradients, shuffled with the trend kept": _with_trend(
        core.k_function, lambda seed: _sets_on_gradients(seed).traces.centres()
    ),
    "cross g of sets on gradients, shuffled with the trend kept": _with_trend(
        core.pair_correlation, _two_sets_on_gradients
    ),
    "K of X nodes on gradients, shuffled with the trend kept": _with_trend(
        core.k_function, lambda seed: _sets_on_gradients(seed).node_points("X")
    ),
    "K along a scanline with gaps": lambda seed, simulations: (
        core.scanline_k([_line(seed)], simulations=simulations, seed=seed)[0].k.p_value
    ),
    "Kuiper's V along that scanline": lambda seed, simulations: (
        core.spacing_statistics(_line(seed), simulations=simulations, seed=seed).kuiper_p_value
    ),
    "family of a model's statistics": lambda seed, simulations: (
        core.compare_with_model(_network(seed), _MODEL, simulations=simulations, seed=seed).p_value
    ),
    "family of local K, exact": lambda seed, _: float(core.local_k(_points(seed)).q_value.min()),
}


def is_slow(name: str) -> bool:
    """Say whether each simulation builds a topology."""
    return "shuffled" in name or "model" in name


def main(*only: str) -> None:
    low, high = np.array(binom.interval(0.95, DATA_SETS, 0.05)) / DATA_SETS
    print(
        f"{DATA_SETS} data sets each. An exact test rejects {low:.1%} to {high:.1%}, "
        "19 times in 20."
    )
    print_head("Test", "Rejects")
    for name in chosen(CASES, only):
        simulations = 19 if is_slow(name) else SIMULATIONS
        rate = np.mean([CASES[name](seed, simulations) <= 0.05 for seed in range(DATA_SETS)])
        print_row(name, f"{100 * rate:.1f} %")

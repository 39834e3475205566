"""What the null models that keep abutment and the trend do keep, and what they let a test find."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial
from typing import Any, Callable

import numpy as np

from fracpattern import core

from ..markdown import percent, print_head, print_row
from ..parts import chosen
from ..sources import SMALL_MAPS, from_tests, real_map
from .known_maps import known_network

patterns = from_tests("patterns")
SQUARE = core.Window.rectangle(0, 0, 40, 40)
DATA_SETS, SIMULATIONS, STEPS = 40, 19, core.Steps(6, 20)
_ON_GRADIENT = "Likewise, on a fourfold gradient, with inhomogeneous curves"
POINTS = {
    "Y nodes": lambda network: network.node_points("Y"),
    "I nodes": lambda network: network.node_points("I"),
    "branch centres": lambda network: network.branches.centres(),
}


def _grown(seed: int, **options: Any) -> core.Network:
    return patterns.abutting(SQUARE, seed, **options)


def _figures(network: core.Network) -> list[float]:
    return [*map(network.nodes.count, "IYX"), core.summarise(network)[0].p21]


def _copies(shuffle: Callable[..., core.Network]) -> tuple[list[core.Network], float]:
    start, rng = time.process_time(), np.random.default_rng(0)
    return [shuffle(rng) for _ in range(20)], time.process_time() - start


def counts() -> None:
    change_of_length, time_taken = "Change of length: median, 90 %", "Time over a plain shuffle"
    print_head("Map", *"IYX", "P21", change_of_length, time_taken)
    networks = {name: real_map(name) for name in SMALL_MAPS}
    networks |= {kind: known_network(kind, 0) for kind in ("ladder", "Gilbert network", "polygons")}
    for name, network in networks.items():
        copies, seconds = _copies(network.shuffled_with_abutment)
        both = zip(np.mean([_figures(one) for one in copies], axis=0), _figures(network))
        cells = [f"{a:,.{n}f} ({b:,.{n}f})" for (a, b), n in zip(both, (0, 0, 0, 3))]
        change = np.abs(copies[0].traces.length / network.traces.length - 1)
        cells.append(", ".join(map(percent, np.quantile(change, [0.5, 0.9]))))
        print_row(name, *cells, f"{seconds / _copies(network.shuffled)[1]:.1f}")


def _verdicts(network: core.Network, seed: int, **options: Any) -> dict[str, list[bool]]:
    """Say for each kind of point whether K rejects, whether g does, and if K says `clustered`."""
    subjects = [
        core.Subject(name, "all", partial(ask, of(network), distances=STEPS, **options))
        for name, of in POINTS.items()
        for ask in (core.k_question, core.g_question)
    ]
    parts = core.study(subjects, simulations=SIMULATIONS, seed=seed).parts
    return {
        k.subject.points: [
            *(one.curves[0].p_value <= 0.05 for one in (k, g)),
            "clustered" in k.curves[0].verdict,
        ]
        for k, g in zip(parts[::2], parts[1::2])
        if k.curves[0].envelope
    }


def abutment() -> None:
    print(f"\nOf {DATA_SETS} maps: rejected by K, by g, and called clustered by K.")
    print_head("Maps", "Points", "Abutment kept", "Shuffled traces")
    rising = core.Density.over((0, 0), (40, 40), np.linspace(1, 4, 40)[:, None])
    maps: dict[str, Callable[[int], core.Network]] = {
        "Gilbert": partial(known_network, "Gilbert network"),
        "Traces stop at every older one": _grown,
        "They stop at 6 in 10": partial(_grown, abutment=0.6),
        "Likewise, from clustered centres": partial(
            _grown, abutment=0.6, placement=core.Clustered(5, 1.5)
        ),
        _ON_GRADIENT: partial(_grown, abutment=0.6, density=rising),
    }
    for name, draw in maps.items():
        found = [
            [
                _verdicts(draw(seed), seed, null_model=model, inhomogeneous=name == _ON_GRADIENT)
                for seed in range(DATA_SETS)
            ]
            for model in (core.NullModel.KEEP_ABUTMENT, core.NullModel.SHUFFLED_TRACES)
        ]
        for points in found[0][0]:
            tested = ([one[points] for one in some if points in one] for some in found)
            cells = [", ".join(map(str, np.sum(one, axis=0))) if one else "–" for one in tested]
            print_row(name, points, *cells)


def trend() -> None:
    print(f"\nOf {DATA_SETS} patterns of about 1,000 points, rejected by K.")
    print_head("Intensity", "Trend kept", "At half the scale", "Random points")
    kept = {"null_model": core.NullModel.KEEP_TREND}
    for name, (share, children) in {
        "Fourfold gradient": (lambda x: (1 + 3 * x / 40) / 4, 0),
        "Tenfold, exponential": (lambda x: 10 ** (x / 40 - 1), 0),
        "Fourfold step": (lambda x: np.where(x > 20, 1, 0.25), 0),
        "Fourfold gradient, in clusters": (lambda x: (1 + 3 * x / 40) / 4, 2),
    }.items():
        rejected, count = np.zeros(3, dtype=int), round(1000 / share(np.arange(0.5, 40)).mean())
        for seed in range(DATA_SETS):
            rng = np.random.default_rng([seed, 2])
            points = core.PointPattern(SQUARE.sample(count, rng), SQUARE)
            if children:
                points = patterns.thomas(SQUARE, count / SQUARE.area / children, children, 0.7, rng)
            points = replace(points, xy=points.xy[rng.random(len(points)) < share(points.xy[:, 0])])
            test = partial(
                core.k_function, points, distances=STEPS, simulations=SIMULATIONS, seed=seed
            )
            rejected += [
                test(**one).p_value <= 0.05 for one in (kept, {**kept, "trend_scale": 4}, {})
            ]
        print_row(name, *rejected)


def main(*only: str) -> None:
    tables = {"counts": counts, "abutment": abutment, "trend": trend}
    for name in chosen(tables, only):
        tables[name]()

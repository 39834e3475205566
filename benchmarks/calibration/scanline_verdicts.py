"""How often simulated scanlines of each kind get the right verdict, and the right sizes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np

from fracpattern import core

from ..markdown import percent, print_head, print_row

Generator = np.random.Generator


@dataclass(frozen=True)
class Truth:
    """Positions from 0 to 1, and what should be read from them."""

    x: np.ndarray
    net: str
    #: High over low, between the outer twentieths. The frequency rises with x.
    trend: float = np.nan
    width: float = np.nan
    period: float = np.nan


def random(rng: Generator, count: int) -> Truth:
    return Truth(rng.random(count), "random" if count >= 45 else "undecided")


def rounded(rng: Generator, count: int) -> Truth:
    return Truth(np.round(rng.random(count) * 2 * count) / (2 * count), "random")


def regular(rng: Generator, count: int) -> Truth:
    shape = rng.uniform(0.1, 0.5) ** -2
    x = np.cumsum(rng.gamma(shape, size=count + 1))
    return Truth(x[:-1] / x[-1], "regular")


def _around(rng: Generator, count: int, centres: np.ndarray, width: float) -> np.ndarray:
    """Put 70 to 90 % of the fractures in clusters, and the rest anywhere."""
    inside = round(count * rng.uniform(0.7, 0.9))
    x = rng.choice(centres, inside) + width * rng.uniform(-0.5, 0.5, inside)
    return np.append(x[(x > 0) & (x < 1)], rng.random(count - inside))


def clusters(rng: Generator, count: int) -> Truth:
    number = int(rng.integers(5, 16))
    width = rng.uniform(0.05, 0.2) / number
    return Truth(_around(rng, count, rng.random(number), width), "clustered", width=width)


def periodic(rng: Generator, count: int, drift: float = 0.0) -> Truth:
    period = 1 / rng.uniform(6, 15)
    steps = np.cumsum(rng.normal(1, drift, 25)) - 2 - rng.random() + rng.normal(0, 0.03, 25)
    centres, width = period * steps, period * rng.uniform(0.1, 0.3)
    centres = centres[(centres > -width / 2) & (centres < 1 + width / 2)]
    return Truth(_around(rng, count, centres, width), "clustered", width=width, period=period)


def with_trend(kind: Callable[..., Truth], rng: Generator, count: int) -> Truth:
    """Make the frequency rise four- to tenfold: along a line, an exponential or a power."""
    grid, ratio = np.linspace(0, 1, 2001), rng.uniform(4, 10)
    level = (1 + (ratio - 1) * grid, ratio**grid, (1 - grid * (1 - ratio**-2)) ** -0.5)[
        rng.integers(3)
    ]
    size = level[-100:].mean() / level[:100].mean()
    if kind is regular:
        x = np.interp(kind(rng, count).x, np.cumsum(level) / level.sum(), grid)
        return Truth(x, "regular", size)
    base = kind(rng, round(count * level.max() / level.mean()))
    kept = rng.random(len(base.x)) * level.max() < np.interp(base.x, grid, level)
    return Truth(base.x[kept], base.net, size, base.width, base.period)


def small_clusters(rng: Generator, count: int) -> Truth:
    width = 1 / count
    return Truth(_around(rng, count, rng.random(count // 4), width), "clustered", width=width)


KINDS: dict[str, Callable[[Generator, int], Truth]] = {
    "Random": random,
    "Random, rounded to half the mean spacing": rounded,
    "Regular, Cv 0.1 to 0.5": regular,
    "5 to 15 clusters at random places": clusters,
    "6 to 15 regularly spaced clusters": periodic,
    "The same, each step varying by 15 %": partial(periodic, drift=0.15),
    "Trend, otherwise random": partial(with_trend, random),
    "Trend, otherwise regular": partial(with_trend, regular),
    "Trend with many small clusters": partial(with_trend, small_clusters),
    "Trend with regularly spaced clusters": partial(with_trend, periodic),
    "Trend with 5 to 15 clusters at random places": partial(with_trend, clusters),
}


def trial(kind: str, count: int, seed: int) -> dict[str, float]:
    """Read one line, of any scale and either direction. Every other one has two gaps."""
    rng = np.random.default_rng([seed, count])
    truth = KINDS[kind](rng, count)
    scale, is_turned = 10 ** rng.uniform(-1, 3), bool(rng.integers(2))
    start = scale * rng.uniform(-5, 5)
    gaps = start + scale * (rng.uniform(0.05, 0.9, (2 * (seed % 2), 1)) + np.array([0, 0.04]))
    x = start + scale * (1 - truth.x if is_turned else truth.x)
    found = core.scanline_arrangement(
        core.Scanline.from_positions(x, start, start + scale, gaps=gaps)
    )
    trend, has_trend = found.trend, bool(np.isfinite(truth.trend))
    is_trend_right = (trend.rises != is_turned and has_trend) if trend else not has_trend
    has_period = bool(np.isfinite(truth.period))
    return {
        "right": is_trend_right and found.net == truth.net and bool(found.repeat) == has_period,
        "claim": found.verdict not in ("random", "undecided"),
        "trend": bool(trend),
        "period": bool(found.repeat),
        "trend error": abs(trend.ratio / truth.trend - 1) if trend else np.nan,
        "width error": abs(found.width / scale / truth.width - 1),
        "period error": abs(found.period / scale / truth.period - 1),
    }


def main(line_count: str | int = 400) -> None:
    def over(kind: str, count: int, name: str) -> np.ndarray:
        return np.array([run[name] for run in runs[kind, count]])

    lines, counts = int(line_count), (60, 240, 2000)
    runs = {(k, n): [trial(k, n, seed) for seed in range(lines)] for k in KINDS for n in counts}
    print_head(
        f"Of {lines} lines", "Right: 60", "240", "2,000", "A trend", "A period", "Median error"
    )
    for kind in KINDS:
        shares = [over(kind, n, "right").mean() for n in counts]
        shares += [over(kind, 240, name).mean() for name in ("trend", "period")]
        errors = [
            f"{name} {percent(np.nanmedian(error))}"
            for name in ("trend", "width", "period")
            if np.isfinite(error := over(kind, 240, f"{name} error")).any()
        ]
        print_row(kind, *map(percent, shares), ", ".join(errors))
    print_head(f"Fractures on each of {5 * lines} random lines", "Any claim")
    for count in (10, 25, *counts):
        claims = np.mean([trial("Random", count, seed)["claim"] for seed in range(5 * lines)])
        print_row(count, f"{100 * claims:.1f} %")

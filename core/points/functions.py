"""K, g and the mark statistics of one pattern, each in one call.

They share their arguments:

distances
    A list, or `Steps`. By default 50 steps, up to a maximum that suits the window and the points.
azimuths, azimuth_tolerance
    Each azimuth adds a curve of the pairs whose line lies within the tolerance of it.
null_model
    A `NullModel` or its value, such as `random points`. See there for the default.
inhomogeneous, intensity
    For K and g: weight each pair by one over the intensities at its points. They are estimated,
    unless `intensity` gives them per unit area: as values at the points, or as a function of the
    arrays x and y, which a test needs. A cross statistic takes a pair. A given intensity implies
    `inhomogeneous`, and so does the null model that keeps the trend.
trend_scale
    The standard deviation of the kernel that estimates the intensity. By default, a fifth of the
    root of the window's area.
simulations, seed
    How often the null model is simulated for the envelopes (0 for none), and from which seed.
"""

from __future__ import annotations

from typing import Any

from ..base.progress import Progress, silent, stage
from ..geometry.points import PointPattern
from .curves import Curves
from .monte_carlo import answer
from .statistics import g_question, k_question, mark_question


def k_function(
    points: PointPattern,
    other: PointPattern | None = None,
    *,
    simulations: int = 0,
    seed: int = 1,
    progress: Progress = silent,
    **options: Any,
) -> Curves:
    """Estimate Ripley's K, or cross K with `other`, which must share no point with `points`.

    `correction` is `translation` (the default), `area` or `none`. The azimuth tolerance is 15.
    """
    question = k_question(points, other, progress=stage(progress, 0, 0), **options)
    return answer([question], simulations=simulations, seed=seed, progress=progress)[0]


def pair_correlation(
    points: PointPattern,
    other: PointPattern | None = None,
    *,
    simulations: int = 0,
    seed: int = 1,
    progress: Progress = silent,
    **options: Any,
) -> Curves:
    """Estimate g, or cross g with `other`, which must share no point with `points`.

    `bandwidth` is the ring's half-width (by default 0.1 over the root of the intensity), or
    (below t, above t, t). The azimuth tolerance is 5.
    """
    question = g_question(points, other, progress=stage(progress, 0, 0), **options)
    return answer([question], simulations=simulations, seed=seed, progress=progress)[0]


def mark_correlation(
    points: PointPattern,
    mark: str = "length",
    *,
    simulations: int = 0,
    seed: int = 1,
    progress: Progress = silent,
    **options: Any,
) -> Curves:
    """Estimate how the marks of two points relate, against their distance.

    `statistic` is `correlation` (the default), `variogram`, or `parallelism` for azimuths. Points
    with a NaN or None mark are left out and counted. Other options are those of g.
    """
    question = mark_question(points, mark, progress=stage(progress, 0, 0), **options)
    return answer([question], simulations=simulations, seed=seed, progress=progress)[0]

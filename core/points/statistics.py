"""Check a request for K, g or a mark statistic, fill in its defaults, and make it a `Question`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent
from ..base.text import counted
from ..geometry.points import PointPattern
from .curves import CORRELATION, PARALLELISM, VARIOGRAM, G, K, NullModel
from .estimators import AreaWeightedK, Estimator, PairDensity, Patterns
from .hypothesis import Question
from .mark_means import MarkMean
from .null_models import chosen_null
from .scales import Bandwidth, Distances, resolve_azimuths, resolve_bandwidth, resolve_distances
from .trends import EstimatedTrend, GivenTrend, Trend

CORRECTIONS = ("translation", "area", "none")
MARK_STATISTICS = {one.key: one for one in (CORRELATION, VARIOGRAM, PARALLELISM)}
K_TOLERANCE, G_TOLERANCE = 15.0, 5.0
_FEWEST_POINTS, FEW_POINTS = 3, 30


def k_question(
    points: PointPattern,
    other: PointPattern | None = None,
    *,
    distances: Distances = None,
    azimuths: Sequence[float] = (),
    azimuth_tolerance: float = K_TOLERANCE,
    correction: str = "translation",
    null_model: NullModel | str | None = None,
    inhomogeneous: bool = False,
    intensity: Any = None,
    trend_scale: float | None = None,
    progress: Progress = silent,
) -> Question:
    if correction not in CORRECTIONS:
        raise FracPatternError(f"The edge correction is one of {', '.join(CORRECTIONS)}.")
    patterns, warnings = _checked(points, other)
    estimator = (AreaWeightedK if correction == "area" else PairDensity)(
        K,
        points.window,
        resolve_distances(distances, points),
        None,
        resolve_azimuths(azimuths, azimuth_tolerance),
        azimuth_tolerance,
        correction,
        progress,
    )
    estimator.trend = _trend(patterns, inhomogeneous, intensity, trend_scale)
    return _question(patterns, estimator, null_model, warnings, trend_scale)


def g_question(
    points: PointPattern,
    other: PointPattern | None = None,
    *,
    distances: Distances = None,
    azimuths: Sequence[float] = (),
    azimuth_tolerance: float = G_TOLERANCE,
    bandwidth: Bandwidth = None,
    null_model: NullModel | str | None = None,
    inhomogeneous: bool = False,
    intensity: Any = None,
    trend_scale: float | None = None,
    progress: Progress = silent,
) -> Question:
    patterns, warnings = _checked(points, other)
    r = resolve_distances(distances, points, for_rings=True)
    estimator = PairDensity(
        G,
        points.window,
        r,
        resolve_bandwidth(bandwidth, r, points),
        resolve_azimuths(azimuths, azimuth_tolerance),
        azimuth_tolerance,
        "translation",
        progress,
    )
    estimator.trend = _trend(patterns, inhomogeneous, intensity, trend_scale)
    return _question(patterns, estimator, null_model, warnings, trend_scale)


def mark_question(
    points: PointPattern,
    mark: str,
    *,
    statistic: str = "correlation",
    distances: Distances = None,
    azimuths: Sequence[float] = (),
    azimuth_tolerance: float = G_TOLERANCE,
    bandwidth: Bandwidth = None,
    null_model: NullModel | str | None = None,
    trend_scale: float | None = None,
    progress: Progress = silent,
) -> Question:
    if statistic not in MARK_STATISTICS:
        raise FracPatternError(f"The mark statistic is one of {', '.join(MARK_STATISTICS)}.")
    if mark not in points.marks:
        raise FracPatternError(f"The points have no mark '{mark}'.")
    marked = points.where(lambda some: np.isfinite(_numbers(some, mark)))
    if len(marked) < _FEWEST_POINTS <= len(points):
        raise TooFewPointsError(
            f"Too few points have a value for '{mark}': {len(marked)} of {len(points):,}."
        )
    patterns, warnings = _checked(marked, None)
    if len(marked) < len(points):
        warnings += (f"Left out: {counted(len(points) - len(marked), 'point')} with no '{mark}'.",)
    values = _numbers(marked, mark)
    if statistic == "correlation" and values.min() < 0:
        warnings += (f"'{mark}' has negative values, for which the variogram is easier to read.",)
    if statistic == "correlation" and abs(values.mean()) <= 1e-9 * np.abs(values).max():
        raise FracPatternError(
            f"The mean of '{mark}' is zero, so its correlation is undefined; use the variogram."
        )
    r = resolve_distances(distances, marked, for_rings=True)
    estimator = MarkMean(
        MARK_STATISTICS[statistic],
        points.window,
        r,
        resolve_bandwidth(bandwidth, r, marked),
        resolve_azimuths(azimuths, azimuth_tolerance),
        azimuth_tolerance,
        "translation",
        progress,
        mark,
    )
    return _question(patterns, estimator, null_model, warnings, trend_scale)


def _numbers(points: PointPattern, mark: str) -> Floats:
    try:
        return np.asarray(points.marks[mark], dtype=float)
    except (TypeError, ValueError):
        raise FracPatternError(f"The mark '{mark}' holds values that are not numbers.") from None


def require_points(count: int) -> None:
    if count < _FEWEST_POINTS:
        raise TooFewPointsError(
            f"Too few points: the window holds {count}, and at least {_FEWEST_POINTS} are needed."
        )


def _checked(points: PointPattern, other: PointPattern | None) -> tuple[Patterns, tuple[str, ...]]:
    patterns = (points,) if other is None else (points, other)
    fewest = min(map(len, patterns))
    require_points(fewest)
    if other is not None and not other.window.polygon.equals(points.window.polygon):
        raise FracPatternError("The two patterns of a cross statistic need the same window.")
    if fewest < FEW_POINTS:
        return patterns, (f"With only {fewest} points, the curves are very noisy.",)
    return patterns, ()


def _trend(
    patterns: Patterns, inhomogeneous: bool, intensity: Any, scale: float | None
) -> Trend | None:
    if intensity is not None:
        return GivenTrend(patterns, intensity)
    return EstimatedTrend(patterns, scale) if inhomogeneous else None


def _question(
    patterns: Patterns,
    estimator: Estimator,
    asked: NullModel | str | None,
    warnings: tuple[str, ...],
    trend_scale: float | None,
) -> Question:
    null = chosen_null(asked, patterns, estimator)
    # Plain K and g would measure little but how well the simulations copy the trend.
    if null.needs_trend and estimator.trend is None:
        estimator.trend = EstimatedTrend(patterns, trend_scale)
    if estimator.trend and estimator.is_inhomogeneous:
        warnings += estimator.trend.warnings()
    if trend_scale is not None and not isinstance(estimator.trend, EstimatedTrend):
        warnings += ("No trend is estimated with these settings, so its scale had no effect.",)
    warnings += null.suited_to(estimator).check(patterns, estimator)
    return Question(patterns, estimator, null.name, warnings)

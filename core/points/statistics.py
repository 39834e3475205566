"""Check a request for K, g or a mark statistic, fill in its defaults, and make it a `Question`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent
from ..base.text import counted
from ..geometry.points import PointPattern
from .curves import CORRELATION, PARALLELISM, VARIOGRAM, G, K, NullModel
from .estimators import AreaWeightedK, Estimator, MarkMean, PairDensity, Patterns
from .monte_carlo import Question
from .scales import Bandwidth, Distances, resolve_azimuths, resolve_bandwidth, resolve_distances

CORRECTIONS = ("translation", "area", "none")
MARK_STATISTICS = {one.key: one for one in (CORRELATION, VARIOGRAM, PARALLELISM)}
K_TOLERANCE, G_TOLERANCE = 15.0, 5.0
_FEWEST_POINTS, FEW_POINTS = 3, 30
CLUSTERED_BY_NATURE = (
    "Nodes and branch centres are clustered even in a wholly random network; "
    "only the lines, tested against shuffled traces, show whether the rock adds order."
)


def k_question(
    points: PointPattern,
    other: PointPattern | None = None,
    *,
    distances: Distances = None,
    azimuths: Sequence[float] = (),
    azimuth_tolerance: float = K_TOLERANCE,
    correction: str = "translation",
    null_model: NullModel | str | None = None,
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
    return _question(patterns, estimator, null_model, warnings)


def g_question(
    points: PointPattern,
    other: PointPattern | None = None,
    *,
    distances: Distances = None,
    azimuths: Sequence[float] = (),
    azimuth_tolerance: float = G_TOLERANCE,
    bandwidth: Bandwidth = None,
    null_model: NullModel | str | None = None,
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
    return _question(patterns, estimator, null_model, warnings)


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
    return _question(patterns, estimator, null_model, warnings)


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


def _null_model(asked: NullModel | str | None, patterns: Patterns, of_marks: bool) -> NullModel:
    """Default to the null model that asks whether the rock adds order."""
    from_traces = all(points.origin is not None for points in patterns)
    if asked is None:
        if of_marks:
            # A branch's length follows from where its neighbours lie, even in a random network.
            shuffle = _is_topological(patterns)
            return NullModel.SHUFFLED_TRACES if shuffle else NullModel.RANDOM_LABELLING
        if len(patterns) == 2 and not _is_topological(patterns):
            return NullModel.SHIFTED_GROUPS
        return NullModel.SHUFFLED_TRACES if from_traces else NullModel.RANDOM_POINTS
    try:
        model = NullModel(asked)
    except ValueError:
        names = ", ".join(one.value for one in NullModel)
        raise FracPatternError(f"The null model is one of {names}.") from None
    if model is NullModel.SHUFFLED_TRACES and not from_traces:
        raise FracPatternError("Shuffled traces need the traces, so give a line layer as input.")
    if model is NullModel.SHIFTED_GROUPS and len(patterns) < 2:
        raise FracPatternError("Shifted groups are for a cross statistic, between two groups.")
    pool = patterns[0].pool
    has_labels = (
        of_marks or len(patterns) == 2 or (pool is not None and len(pool) > len(patterns[0]))
    )
    if model is NullModel.RANDOM_LABELLING and not has_labels:
        raise FracPatternError(
            "Random labelling compares a group with all the points, so it needs two groups or more."
        )
    return model


def _is_topological(patterns: Patterns) -> bool:
    return any(points.origin and points.origin.is_topological for points in patterns)


def _question(
    patterns: Patterns,
    estimator: Estimator,
    asked: NullModel | str | None,
    warnings: tuple[str, ...],
) -> Question:
    model = _null_model(asked, patterns, isinstance(estimator, MarkMean))
    if model is NullModel.RANDOM_POINTS and _is_topological(patterns):
        warnings += (CLUSTERED_BY_NATURE,)
    return Question(patterns, estimator, model, warnings)

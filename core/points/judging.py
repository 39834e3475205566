"""Turn trials into tested curves."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress, stage
from ..inference.envelopes import envelopes, strongest_stretches
from . import overdispersion
from .curves import Curve, Curves, G, K
from .hypothesis import Question
from .trials import Trial


def extremes(trials: list[Trial]) -> Floats | None:
    """Return what `judged` compares the runs by, the data's first, at a fraction of its cost."""
    stacks = _stacks([_rows(trial) for trial in trials])
    # A single curve is judged by its ranks alone.
    if len(stacks) < 2:
        return None
    return strongest_stretches(list(stacks.values()), [row.one_pair for row in stacks])


def judged(trials: list[Trial], progress: Progress) -> list[Curves]:
    """Test all curves as one family, and the growth of the K-functions as another."""
    plain = _tested([_rows(trial) for trial in trials], progress)
    growth = _tested([_growth_rows(trial) for trial in trials], progress)
    return [
        Curves(
            curves=tuple(_completed(trial.question, curves, slopes)),
            point_count=trial.point_counts[0],
            is_cross=len(trial.question.patterns) == 2,
            azimuth_tolerance=trial.question.estimator.rings.tolerance,
            bandwidth=trial.question.estimator.bandwidth,
            null_model=trial.question.null_model,
            simulations=trial.simulations,
            warnings=tuple(trial.warnings()),
            trend_scale=trial.question.trend_scale,
            is_foregone=trial.question.is_foregone,
        )
        for trial, curves, slopes in zip(trials, plain, growth)
    ]


def _completed(question: Question, curves: list[Curve], growth: list[Curve]) -> list[Curve]:
    """Give g its overdispersion, and K its growth."""
    estimator = question.estimator
    count = float(np.sqrt(len(question.patterns[0]) * len(question.patterns[-1])))
    intensity, tolerance = count / estimator.window.area, estimator.rings.tolerance
    if growth:
        growth = overdispersion.in_the_plane(growth, intensity, _two_steps(estimator.r), tolerance)
        return [replace(curve, growth=own) for curve, own in zip(curves, growth)]
    if estimator.statistic is G and estimator.bandwidth is not None:
        return overdispersion.in_the_plane(curves, intensity, 2 * estimator.bandwidth, tolerance)
    return curves


@dataclass(frozen=True, eq=False)
class _Row:
    curve: Curve
    #: The observed and simulated values; None if the curve cannot be tested.
    stack: Floats | None
    one_pair: Floats | None


def _rows(trial: Trial) -> list[_Row]:
    question, estimator = trial.question, trial.question.estimator
    random, one_pair = estimator.random(question.patterns), estimator.one_pair(question.patterns)
    expected = random
    if trial.comparable and not question.null.is_theoretical(estimator):
        expected = trial.mean
    found = []
    for row, azimuth in enumerate([None, *estimator.rings.azimuths.tolist()]):
        stack = trial.values[:, row]
        curve = Curve(
            estimator.statistic,
            azimuth,
            estimator.r,
            stack[0],
            expected[row],
            random[row],
            is_inhomogeneous=estimator.is_inhomogeneous,
        )
        testable = trial.comparable and np.isfinite(stack[0]).any()
        unit = None if one_pair is None else one_pair[row]
        found.append(_Row(curve, stack if testable else None, unit))
    return found


def _growth_rows(trial: Trial) -> list[_Row]:
    """Turn K into g over rings two steps wide, which shows spacings that K's sum blurs."""
    r = trial.question.estimator.r
    if trial.question.estimator.statistic is not K or len(r) < 8:
        return []
    found = []
    for row in _rows(trial):
        k, area = row.curve, _two_steps(row.curve.random)
        middle = r[1:] - _two_steps(r) / 2
        curve = Curve(
            G,
            k.azimuth,
            middle,
            _two_steps(k.value) / area,
            _two_steps(k.expected) / area,
            area / area,
        )
        stack = None if row.stack is None else _two_steps(row.stack) / area
        found.append(_Row(curve, stack, None if row.one_pair is None else row.one_pair[1:] / area))
    return found


def _two_steps(values: Floats) -> Floats:
    """Return how much values grow over two steps, the first of which starts at zero."""
    return values[..., 1:] - np.concatenate([0 * values[..., :1], values[..., :-2]], axis=-1)


def _stacks(groups: list[list[_Row]]) -> dict[_Row, Floats]:
    return {row: row.stack for group in groups for row in group if row.stack is not None}


def _tested(groups: list[list[_Row]], progress: Progress) -> list[list[Curve]]:
    stacks = _stacks(groups)
    units = [row.one_pair for row in stacks]
    tests = dict(zip(stacks, envelopes(list(stacks.values()), units, stage(progress, 1, 1))))
    return [[replace(row.curve, envelope=tests.get(row)) for row in group] for group in groups]

"""Estimate curves and test them against simulations of their null models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, generator
from ..base.text import counted, rounded
from ..base.threads import in_threads
from ..inference.envelopes import envelopes
from ..inference.p_values import LEVEL
from . import overdispersion
from .curves import PARALLELISM, Curve, Curves, G, K, NullModel
from .estimators import Patterns
from .hypothesis import Question
from .null import Null
from .pair_limit import check_pairs

_MOST_STORED_VALUES = 10**8
#: By its number, what a simulation gave: each question's values and count of points, and the
#: tally of each redrawn network.
Runs = dict[int, tuple[list[tuple[Floats, int]], dict[tuple[Null, Any], Any]]]


def answer(
    questions: Sequence[Question],
    *,
    simulations: int,
    seed: int,
    runs: Runs | None = None,
    progress: Progress = silent,
) -> list[Curves]:
    """Answer questions together: they share each shuffled network, and count as one family.

    Simulations are kept in `runs`. Given it again, with the same questions and seed, only further
    ones are made.
    """
    generator(seed)
    levels = {
        number: replace(one, null_model=model)
        for number, one in enumerate(questions)
        if (model := one.null.level(one.patterns))
    }
    to_run = [*questions, *levels.values()]
    _check_size(to_run, simulations)
    trials = _trials(to_run, simulations, seed, {} if runs is None else runs, progress)
    for number, level in zip(levels, trials[len(questions) :]):
        trials[number].take_level_of(level)
    for trial in trials:
        trial.add_doubt()
    return _judged(trials[: len(questions)], simulations, progress)


def _trials(
    questions: Sequence[Question], simulations: int, seed: int, done: Runs, progress: Progress
) -> list[_Trial]:
    networks: dict[Null, dict[Any, None]] = {question.null: {} for question in questions}
    for question in questions:
        networks[question.null].update(dict.fromkeys(question.null.networks(question.patterns)))

    def estimate(patterns: Sequence[Patterns], progress: Progress) -> list[tuple[Floats, int]]:
        count = len(questions)
        return [
            (q.estimator(some, stage(progress, k / count, (k + 1) / count)), sum(map(len, some)))
            for k, (q, some) in enumerate(zip(questions, patterns))
        ]

    def simulate(run: int, progress: Progress) -> None:
        rng = generator(seed, run)
        maps = {
            null: {one: null.redraw(one, rng, stage(progress, 0, 0)) for one in some}
            for null, some in networks.items()
        }
        tallies = {(null, one): null.tally(maps[null][one]) for null in maps for one in maps[null]}
        patterns = [one.simulate(rng, maps[one.null]) for one in questions]
        done[run] = estimate(patterns, progress), tallies

    for question in questions if simulations else ():
        question.null.prepare(question.patterns, question.estimator, stage(progress, 0, 0))
    split = 1 / (simulations + 1)
    runs = [estimate([question.patterns for question in questions], stage(progress, 0, split))]
    small = all(size < 1000 for _, size in runs[0])
    lacking = [run for run in range(simulations) if run not in done]
    list(in_threads(simulate, lacking, stage(progress, split, 1), small=small))
    runs += [done[run][0] for run in range(simulations)]

    def with_mismatches(question: Question) -> Question:
        null, found = question.null, question.warnings
        for one in dict.fromkeys(null.networks(question.patterns) if simulations else ()):
            tallies = [done[run][1][null, one] for run in range(simulations)]
            found += null.mismatch(one, np.mean(tallies, axis=0))
        return replace(question, warnings=found)

    return [
        _Trial(
            with_mismatches(question),
            np.array([value for value, _ in column]),
            [size for _, size in column],
        )
        for question, column in zip(questions, zip(*runs))
    ]


def _check_size(questions: Sequence[Question], simulations: int) -> None:
    check_simulations(simulations)
    values = simulations * sum(question.estimator.supported.size for question in questions)
    pairs = (simulations + 1) * sum(question.expected_pairs for question in questions)
    check_pairs(pairs, "a shorter distance or fewer simulations")
    if values > _MOST_STORED_VALUES:
        raise FracPatternError(
            f"These simulations would keep {values:,} values, and the limit is "
            f"{_MOST_STORED_VALUES:,}, so ask for fewer distances, azimuths or simulations."
        )


@dataclass(frozen=True, eq=False)
class _Trial:
    question: Question
    #: By run (the observed first), direction and distance.
    values: Floats
    point_counts: list[int]

    @property
    def comparable(self) -> bool:
        """Whether the simulations have points enough to stand beside the data."""
        counts = self.point_counts
        return len(counts) > 1 and float(np.mean(counts[1:])) >= max(counts[0] / 20, 2)

    @property
    def mean(self) -> Floats:
        """The mean of the simulations."""
        count = np.isfinite(self.values[1:]).sum(axis=0)
        return np.nansum(self.values[1:], axis=0) / np.where(count > 0, count, np.nan)

    def take_level_of(self, other: _Trial) -> None:
        """Scale the simulations to the other's mean."""
        ours, theirs = self.mean, other.mean
        is_known = (ours > 0) & (theirs > 0)
        self.values[1:] *= np.divide(theirs, ours, out=np.ones_like(ours), where=is_known)

    def add_doubt(self) -> None:
        """Spread the simulations by as much as the null model is unsure of its own mean."""
        question, count = self.question, len(self.values) - 1
        if question.null.doubt and count:
            departure = self.mean - question.estimator.random(question.patterns)
            deviates = question.null.doubt * ndtri((np.arange(count) + 0.5) / count)
            self.values[1:] += np.multiply.outer(deviates, departure)
            if question.estimator.statistic is not PARALLELISM:
                np.maximum(self.values[1:], 0, out=self.values[1:])

    def warnings(self) -> list[str]:
        estimator, (observed, *simulated) = self.question.estimator, self.point_counts
        found = list(self.question.warnings)
        if not estimator.supported.all():
            start = estimator.r[~estimator.supported.all(axis=0)][0]
            found.append(
                f"Some values from distance {rounded(start)} on are undefined, because the window "
                "cannot hold such pairs in every direction."
            )
        if simulated and not observed / 2 <= np.mean(simulated) <= 2 * observed:
            found.append(
                f"{self.question.null_model.value.capitalize()} give about "
                f"{counted(round(np.mean(simulated)), 'point')} where the map gives {observed:,}"
                + (", so their numbers differ too." if self.comparable else ": too few to test.")
            )
        if simulated and self.question.is_foregone:
            found.append(
                "Shuffling undoes this map's many abutments, so test its nodes and branches "
                f"against the null model '{NullModel.KEEP_ABUTMENT.value}' instead."
            )
        if 0 < len(simulated) < 1 / LEVEL - 1:
            found.append("With fewer than 19 simulations, nothing can be significant at 5 %.")
        return found


def _judged(trials: list[_Trial], simulations: int, progress: Progress) -> list[Curves]:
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
            simulations=simulations,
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


def _rows(trial: _Trial) -> list[_Row]:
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


def _growth_rows(trial: _Trial) -> list[_Row]:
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


def _tested(groups: list[list[_Row]], progress: Progress) -> list[list[Curve]]:
    stacks = {row: row.stack for group in groups for row in group if row.stack is not None}
    units = [row.one_pair for row in stacks]
    tests = dict(zip(stacks, envelopes(list(stacks.values()), units, stage(progress, 1, 1))))
    return [[replace(row.curve, envelope=tests.get(row)) for row in group] for group in groups]

"""Estimate the curves of some questions, for the data and for simulations of their null models."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ..base.arrays import Floats, in_runs_of
from ..base.progress import Progress, stage, stages
from ..base.randomness import generator
from ..base.text import counted, rounded
from ..base.threads import in_threads
from ..base.turns import bulk_work, in_turns
from ..inference.p_values import FEWEST_SIMULATIONS
from .curves import PARALLELISM, NullModel
from .estimators import Patterns
from .hypothesis import Question
from .null import Null, Redraw

#: Thrifty simulations are estimated so many at a time, or fewer if they have so many points.
_BATCH, _BATCH_POINTS = 20, 150_000
#: A network, with the null model that draws it anew.
_Map = tuple[Null, Any]


@dataclass(frozen=True, eq=False)
class Trial:
    question: Question
    #: By run (the observed first), direction and distance.
    values: Floats
    point_counts: list[int]

    @property
    def simulations(self) -> int:
        return len(self.values) - 1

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

    def take_level_of(self, other: Trial) -> None:
        """Scale the simulations to the other's mean."""
        ours, theirs = self.mean, other.mean
        is_known = (ours > 0) & (theirs > 0)
        self.values[1:] *= np.divide(theirs, ours, out=np.ones_like(ours), where=is_known)

    def add_doubt(self) -> None:
        """Spread the simulations by as much as the null model is unsure of its own mean."""
        question, count = self.question, self.simulations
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
        if 0 < len(simulated) < FEWEST_SIMULATIONS:
            found.append("With fewer than 19 simulations, nothing can be significant at 5 %.")
        return found


class _Run(NamedTuple):
    """What the data, or one simulation, gave for one question."""

    values: Floats
    point_count: int
    #: For each network that was redrawn.
    tallies: Mapping[_Map, list[int]]


class Trials:
    """Runs simulations as they are needed, and keeps them. In each, questions share their maps.

    If it is `thrifty`, shuffled maps are mixed from a few, and sums of pairs are rounded.
    """

    def __init__(
        self, questions: Sequence[Question], seed: int, thrifty: bool, progress: Progress
    ) -> None:
        self._seed, self._thrifty = seed, thrifty
        self._redraws: dict[_Map, Redraw] = {}
        self._runs: dict[Question, list[_Run]] = {}
        for one, share in zip(questions, stages(progress, [1] * len(questions))):
            values = one.estimator(one.patterns, share)
            self._runs[one] = [_Run(values, sum(map(len, one.patterns)), {})]

    def prepare(self, progress: Progress) -> None:
        """Do once what every simulation would repeat."""
        for one in self._runs:
            one.null.prepare(one.patterns, one.estimator, progress)
        for number, (null, network) in enumerate(_maps_of(self._runs)):
            # No simulation has a stream of two numbers.
            rng = generator(self._seed, number, 0) if self._thrifty else None
            self._redraws[null, network] = null.redrawer(network, rng, progress)

    def simulate(self, counts: Mapping[Question, int], progress: Progress) -> None:
        """Go on until each question has about so many. Those that lack any must be level."""
        lacking = {one: count for one, count in counts.items() if count >= len(self._runs[one])}
        if not lacking:
            return
        made = min(len(self._runs[one]) for one in lacking) - 1
        points = max(self._runs[one][0].point_count for one in lacking)
        size = int(np.clip(_BATCH_POINTS // max(points, 1), 1, _BATCH)) if self._thrifty else 1
        batches = in_runs_of(size, range(made, max(lacking.values())))

        def job(runs: range, progress: Progress) -> dict[Question, list[_Run]]:
            return self._batch([one for one in lacking if lacking[one] > runs[0]], runs, progress)

        if size > 1:
            found = in_turns([partial(job, batch) for batch in batches], progress)
        else:
            found = list(in_threads(job, batches, progress, small=points < 1000))
        for one in lacking:
            self._runs[one] += [run for batch in found for run in batch.get(one, ())]

    def of(self, question: Question) -> Trial:
        values, counts, (_, *tallies) = zip(*self._runs[question])
        warnings = question.warnings
        for null, network in _maps_of([question]) if tallies else ():
            mean_tally = np.mean([one[null, network] for one in tallies], axis=0)
            warnings += null.mismatch(network, mean_tally)
        return Trial(replace(question, warnings=warnings), np.array(values), list(counts))

    def _batch(
        self, questions: Sequence[Question], runs: range, progress: Progress
    ) -> dict[Question, list[_Run]]:
        needed, tallies = _maps_of(questions), []
        drawn: dict[Question, list[Patterns]] = {one: [] for one in questions}
        for run in runs:
            rng = generator(self._seed, run)
            maps = {key: self._redraws[key](rng, stage(progress, 0, 0)) for key in needed}
            tallies.append({key: key[0].tally(copy) for key, copy in maps.items()})
            for one, patterns in drawn.items():
                own = {network: copy for (null, network), copy in maps.items() if null == one.null}
                patterns.append(one.simulate(rng, own))
        found = {}
        with bulk_work(len(runs) * sum(one.expected_pairs for one in questions) / len(questions)):
            for (one, patterns), share in zip(drawn.items(), stages(progress, [1] * len(drawn))):
                may_round = self._thrifty and one.may_be_rounded
                values = one.estimator.of_several(patterns, may_round, share)
                sizes = (sum(map(len, some)) for some in patterns)
                found[one] = list(map(_Run, values, sizes, tallies))
        return found


def _maps_of(questions: Iterable[Question]) -> list[_Map]:
    keys = ((one.null, network) for one in questions for network in one.null.networks(one.patterns))
    return list(dict.fromkeys(keys))

"""Estimate curves and test them against simulations of their null models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, generator
from ..base.turns import in_turns
from ..inference.p_values import FEWEST_SIMULATIONS
from .curves import Curves
from .hypothesis import Question
from .judging import extremes, judged
from .pair_limit import check_pairs
from .trials import Trial, Trials

_MOST_STORED_VALUES = 10**8
#: A test may stop after so many simulations, if so many of them are as extreme as the data.
_LOOKS, _AS_EXTREME = (FEWEST_SIMULATIONS, 39), 10
#: Or after this share of them, if the data are this many times as extreme as any.
_DECISIVE_SHARE, _DECISIVE = 0.4, 1.5


class MonteCarlo:
    """Questions that are tested as one family. Asked again, it makes only further simulations."""

    def __init__(
        self, questions: Sequence[Question], most: int, seed: int, thrifty: bool, progress: Progress
    ) -> None:
        generator(seed)
        self._levels = {
            one: replace(one, null_model=model)
            for one in questions
            if (model := one.null.level(one.patterns))
        }
        # A level is only a mean.
        self._most_for_levels = max(_LOOKS[-1], most // 3) if thrifty else most
        _check_size(self._with_levels(questions), most)
        self._trials = Trials(self._with_levels(questions), seed, thrifty, progress)
        if most:
            self._trials.prepare(stage(progress, 1, 1))

    def simulate(self, questions: Sequence[Question], count: int, progress: Progress) -> None:
        counts = dict.fromkeys(self._with_levels(questions), min(count, self._most_for_levels))
        self._trials.simulate(counts | dict.fromkeys(questions, count), progress)

    def curves(self, questions: Sequence[Question], progress: Progress) -> list[Curves]:
        return judged([self._trial(one) for one in questions], progress)

    def extremes(self, questions: Sequence[Question]) -> Floats | None:
        return extremes([self._trial(one) for one in questions])

    def _with_levels(self, questions: Sequence[Question]) -> list[Question]:
        return [*questions, *(self._levels[one] for one in questions if one in self._levels)]

    def _trial(self, question: Question) -> Trial:
        trial = self._trials.of(question)
        if question in self._levels:
            trial.take_level_of(self._trials.of(self._levels[question]))
        trial.add_doubt()
        return trial


def answer(
    questions: Sequence[Question], *, simulations: int, seed: int, progress: Progress = silent
) -> list[Curves]:
    """Answer questions together: they share each shuffled network, and count as one family."""
    split = 1 / (max(simulations, 0) + 1)
    test = MonteCarlo(questions, simulations, seed, False, stage(progress, 0, split))
    test.simulate(questions, simulations, stage(progress, split, 1))
    return test.curves(questions, progress)


def thrifty_answer(
    questions: Sequence[Question], *, simulations: int, seed: int, progress: Progress = silent
) -> list[Curves]:
    """Like `answer`, with no more simulations than the verdict needs.

    Questions whose answer is foregone get the fewest that make an envelope, and form a family of
    their own. The others stop once chance has often matched the data (Besag and Clifford 1991), or
    if the data lie far beyond all of the first two fifths of the simulations.
    """
    foregone = [one for one in questions if one.is_foregone]
    undecided = [one for one in questions if not one.is_foregone]
    test = MonteCarlo(questions, simulations, seed, True, stage(progress, 0, 0.05))

    def answer_foregone(progress: Progress) -> list[Curves]:
        test.simulate(foregone, min(simulations, FEWEST_SIMULATIONS), progress)
        return test.curves(foregone, progress)

    answer_undecided = partial(_until_settled, test, undecided, simulations)
    first, second = in_turns(
        [answer_undecided, answer_foregone], stage(progress, 0.05, 1), [1, len(foregone) > 0]
    )
    found = dict(zip([*undecided, *foregone], [*first, *second]))
    return [found[one] for one in questions]


def _until_settled(
    test: MonteCarlo, questions: Sequence[Question], most: int, progress: Progress
) -> list[Curves]:
    decisive_look = round(_DECISIVE_SHARE * (most + 1)) - 1
    decisive_looks = {decisive_look} if decisive_look >= _LOOKS[-1] else set()
    done, looks = 0, sorted(look for look in {*_LOOKS, *decisive_looks} if look < most)
    for count in [*looks, most]:
        test.simulate(questions, count, stage(progress, *(n / max(most, 1) for n in (done, count))))
        done = count
        if done < most and (found := test.extremes(questions)) is not None:
            is_chance = done in _LOOKS and (found[1:] >= found[0]).sum() >= _AS_EXTREME
            if is_chance or (done in decisive_looks and found[0] > _DECISIVE * found[1:].max()):
                break
    return test.curves(questions, progress)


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

"""Test the curves of several groups of points as one family."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Callable

import numpy as np

from ..base.errors import TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..network.sets import group_title
from .curves import Curve, Curves, G
from .estimators import Patterns
from .features import EN_ECHELON, Feature, alignment, features
from .hypothesis import Question
from .mark_form import MarkForm, mark_form
from .monte_carlo import answer, thrifty_answer

_FAN_STEP = 5


def fan(strike: float = 0.0) -> list[float]:
    """Return azimuths all round, starting on the strike, for a polar map."""
    return [(strike + turn) % 180 for turn in range(0, 180, _FAN_STEP)]


@dataclass(frozen=True)
class Subject:
    """A group of points, and how to put the question about it."""

    #: What the points are, such as `trace centres`.
    points: str
    group: str
    ask: Callable[[], Question]
    #: The commonest azimuth, if the group is a set.
    strike: float | None = None
    #: If not, its curves are given with no simulations.
    is_tested: bool = True

    @property
    def title(self) -> str:
        return group_title(self.points, self.group)


@dataclass(frozen=True, eq=False)
class Part:
    subject: Subject
    curves: Curves
    mark: str
    #: The points, or the two groups of a cross statistic.
    patterns: Patterns = ()

    @cached_property
    def form(self) -> MarkForm | None:
        """The simple form of the curve for all directions, if it is one of marks."""
        return mark_form(self.curves) if self.mark else None

    @property
    def is_fan(self) -> bool:
        """Whether the directions are close enough all round to make a polar map."""
        azimuths = np.sort([curve.azimuth for curve in self.curves.curves[1:]])
        return len(azimuths) > 1 and np.diff(azimuths, append=azimuths[0] + 180).max() <= 15

    @cached_property
    def alignment(self) -> Feature | None:
        """The direction in which points line up, be it en echelon or not."""
        if self.curves.isotropic.statistic is not G:
            return None
        found = alignment(self.curves, self.subject.strike)
        # Among a few directions, the best one says no more than its own curve does.
        return found if found and (self.is_fan or found.kind == EN_ECHELON) else None

    @property
    def main_curves(self) -> list[Curve]:
        """All curves, but of a fan only those along and across the strike and the alignment."""
        if not self.is_fan:
            return list(self.curves)
        strike = self.subject.strike
        wanted = [] if strike is None else [strike % 180, (strike + 90) % 180]
        wanted += (
            [self.alignment.azimuth]
            if self.alignment and self.alignment.azimuth is not None
            else []
        )
        by_azimuth = {curve.azimuth: curve for curve in self.curves}
        return [by_azimuth[key] for key in dict.fromkeys([None, *wanted]) if key in by_azimuth]

    @property
    def features(self) -> list[Feature]:
        found = [one for curve in self.main_curves for one in features(curve)]
        return [self.alignment, *found] if self.alignment else found


@dataclass(frozen=True, eq=False)
class Study:
    parts: tuple[Part, ...]
    #: As many as were asked for. In a thrifty study, curves may have got fewer.
    simulations: int
    seed: int
    warnings: tuple[str, ...]
    is_thrifty: bool = False

    @property
    def tested_curves(self) -> int:
        return sum(curve.envelope is not None for part in self.parts for curve in part.curves)

    @property
    def trend_scales(self) -> list[float]:
        """The scales at which trends were estimated. Groups with windows of their own differ."""
        return sorted({part.curves.trend_scale for part in self.parts if part.curves.trend_scale})

    @property
    def p_value(self) -> float:
        """Whether any curve differs from its null model, allowing for their number.

        Curves that abutment alone makes differ count only if there are no others.
        """
        parts = [part for part in self.parts if not part.curves.is_foregone] or self.parts
        return float(np.fmin.reduce([part.curves.p_value for part in parts], initial=np.nan))


def study(
    subjects: Sequence[Subject],
    *,
    simulations: int = 99,
    seed: int = 1,
    allow_none: bool = False,
    thrifty: bool = False,
    progress: Progress = silent,
) -> Study:
    """Answer each subject's question. A group with too few points is skipped, with a warning.

    If it is `thrifty`, it makes no more of the `simulations` than the verdict needs.
    """
    asked: list[tuple[Subject, Question]] = []
    skipped = []
    for subject in subjects:
        progress(0.0)
        try:
            asked.append((subject, subject.ask()))
        except TooFewPointsError as error:
            skipped.append((subject, str(error)))
    if skipped and not asked and not allow_none:
        raise TooFewPointsError(skipped[0][1])
    tested = [question for subject, question in asked if subject.is_tested]
    others = [question for subject, question in asked if not subject.is_tested]
    answer_all = thrifty_answer if thrifty else answer
    answers = [
        *answer_all(tested, simulations=simulations, seed=seed, progress=progress),
        *answer(others, simulations=0, seed=seed, progress=stage(progress, 1, 1)),
    ]
    curves = dict(zip([*tested, *others], answers))
    parts = [
        Part(subject, curves[question], question.estimator.mark, question.patterns)
        for subject, question in asked
    ]
    notes = skipped + [(part.subject, text) for part in parts for text in part.curves.warnings]
    return Study(tuple(parts), simulations, seed, _merged(notes, len(subjects)), thrifty)


def _merged(notes: list[tuple[Subject, str]], subject_count: int) -> tuple[str, ...]:
    """Say each thing once, with the groups that it concerns unless that is all of them."""
    titles: dict[str, list[str]] = {}
    for subject, text in notes:
        titles.setdefault(text, []).append(subject.title)
    return tuple(
        text if len(some) == subject_count else f"{text[:-1]} ({', '.join(dict.fromkeys(some))})."
        for text, some in titles.items()
    )

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ..framework.algorithm import ARRANGEMENT, Algorithm
from ..framework.run import Run
from ..subjects.curves import (
    bandwidth_parameter,
    curve_outputs,
    curve_parameters,
    inhomogeneous_parameter,
    read_bandwidth,
    read_options,
    run_study,
)
from ..subjects.points import Patterns


class PairCorrelation(Algorithm):
    """Shows at which distances, and in which directions, points have more or fewer neighbours than
    chance gives.

    The pair correlation g(r) is 1 for random points, above 1 where pairs are common, and below 1
    where they are rare. A maximum marks a preferred distance. The report puts what is significant
    into words.
    """

    ID = "paircorrelation"
    TITLE = "Pair correlation g(r)"
    GROUP = ARRANGEMENT
    TAGS = "clustering, repulsion, spacing, point pattern, pcf"

    def definitions(self) -> Iterable[Any]:
        return [
            *curve_parameters(5.0),
            *bandwidth_parameter(),
            inhomogeneous_parameter(),
            *curve_outputs(),
        ]

    def compute(self, run: Run) -> None:
        azimuths, bandwidth = run.azimuths(), read_bandwidth(run)
        patterns = Patterns.read(run, run.progress(0, 0.02))
        options = read_options(run, patterns)
        ask = partial(core.g_question, azimuths=azimuths, bandwidth=bandwidth, **options)
        run_study(run, patterns, patterns.subjects(ask))

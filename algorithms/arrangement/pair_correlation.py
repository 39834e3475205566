from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from .. import support
from ..support import definitions as shared
from ..support.base import ARRANGEMENT, Algorithm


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
            *shared.curve_parameters(5.0),
            *shared.bandwidth_parameter(),
            *shared.curve_outputs(),
        ]

    def compute(self, run: support.Run) -> None:
        azimuths, bandwidth = support.read_azimuths(run), support.read_bandwidth(run)
        patterns = support.Patterns.read(run, run.progress(0, 0.1))
        options = support.read_options(run, patterns)
        ask = partial(core.g_question, azimuths=azimuths, bandwidth=bandwidth, **options)
        support.run_study(run, patterns, patterns.subjects(ask))

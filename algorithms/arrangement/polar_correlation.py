from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from .. import support
from ..support import definitions as shared
from ..support.base import ARRANGEMENT, Algorithm


class PolarCorrelation(Algorithm):
    """Maps the pair correlation at every distance and direction, as seen from any one point.

    An alignment shows as a red ray, so its direction need not be guessed. For the centres of one
    set, a ray a little off the strike is read as en echelon.
    """

    ID = "polarcorrelation"
    TITLE = "Polar map of g(r, θ)"
    GROUP = ARRANGEMENT
    TAGS = "anisotropy, alignment, en echelon, direction, Fry"

    def definitions(self) -> Iterable[Any]:
        return [
            *shared.pattern_parameters(),
            *shared.distance_parameters(),
            *shared.testing_parameters(5.0),
            *shared.bandwidth_parameter(),
            *shared.curve_outputs(),
        ]

    def compute(self, run: support.Run) -> None:
        bandwidth = support.read_bandwidth(run)
        patterns = support.Patterns.read(run, run.progress(0, 0.1))
        options = support.read_options(run, patterns)

        def ask(points: core.PointPattern) -> core.Question:
            azimuths = core.fan(support.strike_of(points) or 0)
            return core.g_question(points, azimuths=azimuths, bandwidth=bandwidth, **options)

        support.run_study(run, patterns, patterns.subjects(ask))

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework.algorithm import ARRANGEMENT, Algorithm
from ..framework.run import Run
from ..subjects.curves import (
    bandwidth_parameter,
    curve_outputs,
    distance_parameters,
    inhomogeneous_parameter,
    read_bandwidth,
    read_options,
    run_study,
    testing_parameters,
)
from ..subjects.points import Patterns, pattern_parameters, strike_of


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
            *pattern_parameters(),
            *distance_parameters(),
            *testing_parameters(5.0),
            *bandwidth_parameter(),
            inhomogeneous_parameter(),
            *curve_outputs(),
        ]

    def compute(self, run: Run) -> None:
        bandwidth = read_bandwidth(run)
        patterns = Patterns.read(run, run.progress(0, 0.02))
        options = read_options(run, patterns)

        def ask(points: core.PointPattern) -> core.Question:
            azimuths = core.fan(strike_of(points) or 0)
            return core.g_question(points, azimuths=azimuths, bandwidth=bandwidth, **options)

        run_study(run, patterns, patterns.subjects(ask))

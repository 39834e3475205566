from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import ARRANGEMENT, Algorithm
from ..framework.run import Run
from ..subjects.curves import (
    CORRECTIONS,
    correction_parameter,
    curve_outputs,
    curve_parameters,
    inhomogeneous_parameter,
    read_options,
    run_study,
)
from ..subjects.points import Patterns


class KFunction(Algorithm):
    """Counts the neighbours within each distance, and compares that with chance: Ripley's K.

    Normalised K is 1 for random points, above 1 for clustered ones and below 1 for anticlustered
    ones. K accumulates, so it needs no bandwidth but blurs single distances; the pair correlation
    shows those better.
    """

    ID = "kfunction"
    TITLE = "K-function"
    GROUP = ARRANGEMENT
    TAGS = "Ripley, L-function, clustering, point pattern, nodes"

    def definitions(self) -> Iterable[Any]:
        return [
            *curve_parameters(15.0),
            *define.advanced(correction_parameter()),
            inhomogeneous_parameter(),
            *define.advanced(
                define.switch(
                    "UNCORRECTED",
                    "Also draw K without edge correction",
                    "The report then shows how much the boundary would take off K.",
                    optional=True,
                )
            ),
            *curve_outputs(),
        ]

    def compute(self, run: Run) -> None:
        azimuths, correction = run.azimuths(), CORRECTIONS[run.choice("CORRECTION")]
        patterns = Patterns.read(run, run.progress(0, 0.02))
        options = read_options(run, patterns, for_rings=False)
        ask = partial(core.k_question, azimuths=azimuths, correction=correction, **options)
        is_compared = correction != "none" and run.switch("UNCORRECTED")
        uncorrected = patterns.subjects(partial(ask, correction="none")) if is_compared else []
        run_study(run, patterns, patterns.subjects(ask), uncorrected)

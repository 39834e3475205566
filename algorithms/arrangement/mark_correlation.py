from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import ARRANGEMENT, Algorithm
from ..framework.run import Run
from ..subjects.curves import (
    bandwidth_parameter,
    curve_outputs,
    curve_parameters,
    read_bandwidth,
    read_options,
    run_study,
)
from ..subjects.points import Patterns


class MarkCorrelation(Algorithm):
    """Shows whether neighbouring fractures have large, small or similar values of a field, such as
    length, and up to what distance.

    The mark correlation is above 1 where both values of a pair tend to be large. The variogram is
    low where they are similar. Parallelism, for azimuths, is 1 for parallel pairs and -1 for
    perpendicular ones. Points with no value are left out and counted.
    """

    ID = "markcorrelation"
    TITLE = "Mark correlation"
    GROUP = ARRANGEMENT
    TAGS = "variogram, length, aperture, parallelism, marks"

    def definitions(self) -> Iterable[Any]:
        return [
            *curve_parameters(5.0),
            define.field(
                "MARK_FIELD",
                "Mark field",
                "A field of numbers. By default, the length, or for parallelism the azimuth; for "
                "lines these are measured on the chords.",
            ),
            define.choice(
                "STATISTIC",
                "Statistic",
                "What to compare between the two marks of a pair.",
                ["Mark correlation", "Mark variogram", "Parallelism of azimuths"],
            ),
            *bandwidth_parameter(),
            *curve_outputs(),
        ]

    def compute(self, run: Run) -> None:
        azimuths, bandwidth = run.azimuths(), read_bandwidth(run)
        statistic = ("correlation", "variogram", "parallelism")[run.choice("STATISTIC")]
        mark = run.text("MARK_FIELD") or ("azimuth" if statistic == "parallelism" else "length")
        patterns = Patterns.read(run, run.progress(0, 0.1), mark)
        ask = partial(
            core.mark_question,
            mark=mark,
            statistic=statistic,
            azimuths=azimuths,
            bandwidth=bandwidth,
            **read_options(run, patterns),
        )
        run_study(run, patterns, patterns.subjects(ask))

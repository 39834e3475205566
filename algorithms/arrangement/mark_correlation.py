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
    perpendicular ones. Points with no value are left out and counted. A curve that rises or falls
    to a level gets a simple form: start + (level - start) (r / range)^exponent, up to the range.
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
            define.sink(
                "FORMS",
                "Fitted forms",
                "A row for each group: the simple form of its curve, or why it has none.",
                usual=False,
            ),
            *define.numbers(
                FORM_START="Fitted form (of the first group): value at distance 0",
                FORM_LEVEL="Its level beyond the range",
                FORM_RANGE="Its range",
                FORM_EXPONENT="Its exponent",
            ),
        ]

    def compute(self, run: Run) -> None:
        azimuths, bandwidth = run.azimuths(), read_bandwidth(run)
        statistic = ("correlation", "variogram", "parallelism")[run.choice("STATISTIC")]
        mark = run.text("MARK_FIELD") or ("azimuth" if statistic == "parallelism" else "length")
        patterns = Patterns.read(run, run.progress(0, 0.02), mark)
        ask = partial(
            core.mark_question,
            mark=mark,
            statistic=statistic,
            azimuths=azimuths,
            bandwidth=bandwidth,
            **read_options(run, patterns),
        )
        study = run_study(run, patterns, patterns.subjects(ask))
        form = study.parts[0].form or core.MarkForm()
        run.give(
            FORM_START=form.start,
            FORM_LEVEL=form.level,
            FORM_RANGE=form.range,
            FORM_EXPONENT=form.exponent,
        )
        run.outputs.layer("FORMS", core.tables.mark_form_columns(study))

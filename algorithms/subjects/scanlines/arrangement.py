"""The verdict on a line, as outputs for models."""

from __future__ import annotations

from typing import Any

from .... import core
from ...framework import parameters as define
from ...framework.run import Run


def arrangement_outputs() -> list[Any]:
    return [
        *define.texts(
            ARRANGEMENT="Arrangement (of the first line): random, regular, clustered, trend "
            "or undecided"
        ),
        *define.numbers(
            TREND="Its trend, high over low",
            WIDTH="The width of its clusters",
            PERIOD="Their period, if they are regularly spaced",
        ),
    ]


def give_arrangement(run: Run, found: core.ScanlineArrangement) -> None:
    run.give(
        ARRANGEMENT=found.verdict,
        TREND=found.trend and found.trend.ratio,
        WIDTH=found.width,
        PERIOD=found.period,
    )

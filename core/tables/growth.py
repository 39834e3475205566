"""The fields of realisations and of filled maps, and a fitted model's sets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.vectors import azimuth_of
from ..growth.gaps import FilledMap
from ..growth.model import FittedModel
from ..simulation.traces import SimulatedTraces
from .network import simulated_columns
from .table import Column, columns_of, inferred, stacked

_LABELS = {
    "run": "Realisation",
    "trace_id": "Trace",
    "set": "Set",
    "simulated": "Simulated",
    "continues": "Mapped trace that it continues",
    "length": "Length along the line",
    "azimuth": "Azimuth",
    "p21": "P21",
    "generation": "Generation",
    "abutting": "Tips that abut at once (%)",
    "closing": "Free tips that close later (%)",
    "crossings": "Older traces crossed, per trace",
}


def run_columns(found: Sequence[SimulatedTraces]) -> list[Column]:
    return stacked(
        [
            [*simulated_columns(one), *columns_of(_LABELS, run=np.full(len(one.lines), run))]
            for run, one in enumerate(found, start=1)
        ]
    )


def filled_columns(filled: Sequence[FilledMap]) -> list[Column]:
    def of_one(run: int, one: FilledMap) -> list[Column]:
        lines, mapped = one.lines, len(one.mapped.traces)
        continues = np.append(np.full(mapped, -1), one.continues)
        return columns_of(
            _LABELS,
            run=np.full(len(lines), run),
            trace_id=np.arange(1, len(lines) + 1),
            set=one.set,
            simulated=np.arange(len(lines)) >= mapped,
            continues=np.ma.masked_equal(continues + 1, 0),
            length=lines.length,
            azimuth=azimuth_of(lines.last - lines.first),
        )

    return stacked([of_one(run, one) for run, one in enumerate(filled, start=1)])


def generation_columns(model: FittedModel) -> list[Column]:
    rows = []
    for number, one in enumerate(model.generations, start=1):
        family, abutting = model.families[one.family], float(one.rates["abutments"].sum())
        tips = abutting + float(one.rates["free_tips"][0])
        rows.append(
            {
                "generation": number,
                "set": family.set,
                "azimuth": family.strike,
                "length": float(np.median(one.lengths)),
                "p21": one.p21,
                "abutting": float(round(100 * abutting / tips)) if tips else np.nan,
                "closing": float(round(100 * one.closing)),
                "crossings": float(one.rates["crossings"].sum() / one.p20),
            }
        )
    return inferred(_LABELS, rows)

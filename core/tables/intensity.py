"""The fields of maps of intensity, evenness and intervals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from ..intensity.cell_maps import CellMap
from ..intensity.intervals import Interval
from ..intensity.roses import Roses
from ..intensity.stationarity import Stationarity
from .network import SUMMARY_LABELS
from .table import Column, columns_of, from_rows, inferred, repeated, stacked

LABELS = {
    **SUMMARY_LABELS,
    "area": "Mapped area",
    "p22": "P22",
    "b22": "B22",
    "b20": "Branches per area",
    "c_freq": "Connections per area",
    "coverage": "Share that was mapped",
    "mauld_p20": "Mauldon's P20",
    "mauld_p21": "Mauldon's P21",
    "mauld_len": "Mauldon's mean length",
    "lower": "95 % interval, lower",
    "upper": "95 % interval, upper",
    "figure": "Figure",
    "value": "Value",
    "verdict": "Verdict",
    "p_trend": "p-value of a trend",
    "p_patchy": "p-value of patchiness",
    "expected": "Expected by chance",
    "departure": "Departure, in standard deviations",
    "rel_p21": "P21 over its mean",
    "p21_5": "P21, 5th percentile",
    "p21_50": "P21, median",
    "p21_95": "P21, 95th percentile",
    "cv": "Coefficient of variation",
}


def interval_columns(rows: Sequence[Interval]) -> list[Column]:
    return inferred(LABELS, [asdict(row) for row in rows])


def cell_columns(cells: CellMap) -> list[Column]:
    by_set = [
        Column(f"p21_{number + 1}", f"P21 of {name}", cells.set_p21[:, number])
        for number, name in enumerate(cells.network.sets.names)
    ]
    return columns_of(LABELS, **cells.figures) + by_set


def rose_columns(roses: Roses, names: Sequence[str] | None = None) -> list[Column]:
    """Return a row for each petal of each set in each cell."""
    labels = {
        **LABELS,
        "cell": "Number of the cell or area",
        "area_name": "Area",
        "azimuth": "Azimuth of the petal",
        "share": "Share of the cell's length",
    }
    return columns_of(
        labels,
        cell=roses.cell + 1,
        **({"area_name": np.array(names, dtype=object)[roses.cell]} if names else {}),
        set=np.array([*roses.set_names, None], dtype=object)[roses.set],
        azimuth=roses.azimuth,
        share=roses.share,
        p21=roses.p21,
    )


def evenness_columns(result: Stationarity) -> list[Column]:
    rows = (
        {
            "set": one.set,
            "count": one.count,
            "verdict": one.verdict,
            "p_trend": one.trend_p_value,
            "p_patchy": one.patchy_p_value,
        }
        for one in result.sets
    )
    return from_rows(
        LABELS,
        {"set": str, "count": int, "verdict": str, "p_trend": float, "p_patchy": float},
        rows,
    )


def evenness_block_columns(result: Stationarity) -> list[Column]:
    return stacked(
        [
            columns_of(
                LABELS,
                set=repeated(one.set, len(one.counts)),
                count=one.counts.astype(int),
                expected=one.expected,
                departure=one.departure,
                rel_p21=one.relative_p21,
            )
            for one in result.sets
        ]
    )


def sample_size_columns(result: Stationarity) -> list[Column]:
    names = ("area", "p21_5", "p21_50", "p21_95", "cv")
    return columns_of(
        {**LABELS, "area": "Area of the sample"}, **dict(zip(names, result.samples.T))
    )

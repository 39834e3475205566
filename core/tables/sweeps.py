"""The fields of sweeps over the settings of a 3D model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Callable

import numpy as np

from ..discs.ensemble import Ensemble
from ..discs.percolation import Percolation
from ..discs.sweeps import SETTINGS, Result, Sweep, dimension_response
from .table import Column, from_rows, inferred, stacked

SWEEP_LABELS = {
    "g": "Effect of a concentration zone (g)",
    "h": "Effect of a shadow (h)",
    "sequences": "Sequences",
    "shadow_b": "Shadow, across the fracture",
    "zone_a": "Concentration zone, in the plane",
    "dimension": "Mean correlation dimension",
    "dim_sd": "Its standard deviation",
    "density_cv": "Cv of the mean density",
    "with_prior": "Its correlation with the prior",
    "threshold": "Percolation threshold",
    "setting": "Setting",
    "at_one": "Dimension at 1",
    "slope": "Change for each tenfold step",
    "slope_se": "Its standard error",
}


def _settings(sweep: Sweep[Result], case: int, rows: int) -> list[Column]:
    return [
        Column(
            name, SWEEP_LABELS[name], np.full(rows, value, int if name == "sequences" else float)
        )
        for name, value in zip(sweep.settings, sweep.cases[case])
    ]


def swept_columns(
    sweep: Sweep[Result], table_of: Callable[[Result], Sequence[Column]]
) -> list[Column]:
    """Stack the table of each case, with a further field for each setting that was swept."""
    tables = [table_of(result) for result in sweep.results]
    return stacked(
        [[*table, *_settings(sweep, k, len(table[0].values))] for k, table in enumerate(tables)]
    )


def _by_case(sweep: Sweep[Result], rows: Sequence[Mapping[str, float]]) -> list[Column]:
    return stacked(
        [[*_settings(sweep, k, 1), *inferred(SWEEP_LABELS, [row])] for k, row in enumerate(rows)]
    )


def ensemble_sweep_columns(sweep: Sweep[Ensemble]) -> list[Column]:
    rows = [
        {
            **dict(zip(("dimension", "dim_sd"), one.dimension_mean_and_spread)),
            "density_cv": one.mean_density.std() / (one.mean_density.mean() or np.nan),
            "with_prior": one.correlation,
        }
        for one in sweep.results
    ]
    return _by_case(sweep, rows)


def percolation_sweep_columns(sweep: Sweep[Percolation]) -> list[Column]:
    return _by_case(sweep, [{"threshold": one.threshold} for one in sweep.results])


def response_columns(sweep: Sweep[Ensemble]) -> list[Column]:
    types = {"setting": str, "at_one": float, "slope": float, "slope_se": float}
    rows = (
        dict(zip(types, (SETTINGS[name], *response)))
        for name in sweep.varied
        if (response := dimension_response(sweep, name))
    )
    return from_rows(SWEEP_LABELS, types, rows)

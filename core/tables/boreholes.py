"""The fields of spacings estimated from counts."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..boreholes.core_spacing import Candidate, CoreSpacing
from .fits import parameter_text
from .table import Column, columns_of, inferred, repeated, stacked

_LABELS = {
    "model": "Model",
    "spacing": "Apparent spacing",
    "cdf": "Share of spacings up to this",
    "true_space": "True spacing",
    "set": "Set",
    "best": "Recommended",
    "fits": "Fits the counts",
    "misfit": "Misfit",
    "p_value": "p-value",
    "bic": "BIC",
    "median": "Median spacing",
    "true_med": "True median spacing",
    "parameters": "Parameters",
    "degenerate": "Degenerate fit",
}


def core_spacing_columns(sets: Mapping[str, CoreSpacing]) -> list[Column]:
    return stacked(
        [
            columns_of(
                _LABELS,
                model=repeated(candidate.model.name, len(one.spacings)),
                spacing=one.spacings,
                cdf=candidate.model.cdf(one.spacings),
                true_space=one.spacings * one.factor,
                set=repeated(name, len(one.spacings)),
                best=np.full(len(one.spacings), rank == 0),
                degenerate=np.full(len(one.spacings), bool(candidate.flaw)),
            )
            for name, one in sets.items()
            for rank, candidate in enumerate(one.candidates)
        ]
    )


def _parameters(candidate: Candidate) -> str | None:
    values = candidate.model.parameters
    if candidate.is_bound:
        values = {"rate": values["rate"], "Cv at most": values["shape"] ** -0.5}
    return None if candidate.flaw else parameter_text(values)


def core_model_columns(sets: Mapping[str, CoreSpacing]) -> list[Column]:
    rows = [
        {
            "set": name,
            "model": candidate.model.name,
            "best": rank == 0,
            "fits": candidate.fits,
            "misfit": candidate.misfit,
            "p_value": candidate.p_value,
            "bic": candidate.bic,
            "median": candidate.median,
            "true_med": candidate.median * one.factor,
            "parameters": _parameters(candidate),
            "degenerate": bool(candidate.flaw),
        }
        for name, one in sets.items()
        for rank, candidate in enumerate(one.candidates)
    ]
    return inferred(_LABELS, rows)

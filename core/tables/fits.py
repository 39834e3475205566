"""The fields of fitted laws."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..base.text import rounded
from ..inference.laws import Fit
from .table import Column, from_rows, inferred

_LABELS = {
    "objects": "Objects",
    "group": "Group",
    "set": "Set",
    "range": "Lengths fitted",
    "law": "Law",
    "delta_aic": "AIC above the best",
    "parameter": "Parameter",
    "value": "Estimate",
    "lower": "95 % interval, lower",
    "upper": "95 % interval, upper",
}
#: For each group: the fields that name it, and its fits with the best first.
Rankings = Sequence[tuple[Mapping[str, str], Sequence[Fit]]]
#: A law whose AIC is further above the best has next to no support.
_UNSUPPORTED = 10


def fit_columns(fits: Rankings) -> list[Column]:
    """Return a row for each parameter, and the mean, of each group's fits, which are ranked."""
    rows: list[dict[str, Any]] = []
    for identity, ranked in fits:
        for fit in ranked:
            values = {**fit.law.parameters, "mean": fit.law.average}
            rows += [
                {
                    **identity,
                    "law": fit.law.name,
                    "delta_aic": fit.aic - ranked[0].aic,
                    "parameter": name,
                    "value": value,
                    **dict(zip(("lower", "upper"), fit.intervals[name])),
                }
                for name, value in values.items()
            ]
    names = [*(fits[0][0] if fits else ["group"]), *list(_LABELS)[4:]]
    text = ("objects", "group", "set", "range", "law", "parameter")
    return from_rows(_LABELS, {name: str if name in text else float for name in names}, rows)


def brief_fit_columns(fits: Rankings) -> list[Column]:
    """Return a row for each law with some support, with its parameters as text."""

    def estimates(fit: Fit) -> str:
        return "; ".join(
            f"{name} {rounded(value)} ({' to '.join(map(rounded, fit.intervals[name]))})"
            if all(map(math.isfinite, fit.intervals[name]))
            else f"{name} {rounded(value)} (very uncertain)"
            for name, value in fit.law.parameters.items()
        )

    rows = [
        {**identity, "law": fit.law.name, "delta_aic": delta, "value": estimates(fit)}
        for identity, ranked in fits
        for fit in ranked
        if (delta := fit.aic - ranked[0].aic) < _UNSUPPORTED or fit is ranked[0]
    ]
    return inferred(_LABELS, rows)


def parameter_text(parameters: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {rounded(value)}" for name, value in parameters.items())

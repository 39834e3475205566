"""The fields of fitted laws."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from ..base.text import rounded
from ..inference.fitting import UNSUPPORTED, Fit
from .table import Column, from_rows, inferred

_LABELS = {
    "objects": "Objects",
    "group": "Group",
    "set": "Set",
    "range": "Lengths fitted",
    "law": "Law",
    "delta_aic": "AIC above the lowest",
    "parameter": "Parameter",
    "value": "Estimate",
    "lower": "95 % interval, lower",
    "upper": "95 % interval, upper",
    "degenerate": "Degenerate fit",
}
#: For each group: the fields that name it, and its fits with the best first.
Rankings = Sequence[tuple[Mapping[str, str], Sequence[Fit]]]


def fit_columns(fits: Rankings) -> list[Column]:
    """Return a row for each parameter, and the mean, of each group's fits, which are ranked."""
    rows = [
        {
            **identity,
            "law": fit.law.name,
            "delta_aic": _above_lowest(fit, ranked),
            "parameter": name,
            "value": value,
            "lower": math.nan if math.isnan(value) else fit.intervals[name][0],
            "upper": math.nan if math.isnan(value) else fit.intervals[name][1],
            "degenerate": bool(fit.flaw),
        }
        for identity, ranked in fits
        for fit in ranked
        for name, value in fit.estimates.items()
    ]
    types: dict[str, type] = {
        **dict.fromkeys([*(fits[0][0] if fits else ["group"]), "law"], str),
        "delta_aic": float,
        "parameter": str,
        **dict.fromkeys(["value", "lower", "upper"], float),
        "degenerate": bool,
    }
    return from_rows(_LABELS, types, rows)


def _above_lowest(fit: Fit, ranked: Sequence[Fit]) -> float:
    return fit.aic - min(one.aic for one in ranked)


def brief_fit_columns(fits: Rankings) -> list[Column]:
    """Return a row for each law with some support, with its parameters as text."""

    def estimates(fit: Fit) -> str:
        if fit.flaw:
            return f"none: {fit.flaw}"
        return "; ".join(
            f"{name} {rounded(value)} ({' to '.join(map(rounded, fit.intervals[name]))})"
            for name, value in fit.law.parameters.items()
        )

    rows = [
        {**identity, "law": fit.law.name, "delta_aic": round(delta, 1), "value": estimates(fit)}
        for identity, ranked in fits
        for fit in ranked
        if (delta := _above_lowest(fit, ranked)) < UNSUPPORTED
    ]
    return inferred(_LABELS, rows)


def parameter_text(parameters: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {rounded(value)}" for name, value in parameters.items())

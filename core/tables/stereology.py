"""The fields of a fitted 3D model, and of its check."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..discs.fitted import FittedSet
from ..stereology.check import Check, DiscCheck
from ..stereology.disc_fit import DiscFit, SetEvidence
from .table import Column, field_types, from_rows

_FIGURES = {"kappa": "Fisher's kappa", "p32": "P32", "size": "Mean diameter"}
_LABELS = {
    "set": "Set",
    "picks": "Picks",
    "traces": "Traces",
    "strike": "Strike",
    "dip": "Dip",
    "dip_dir": "Dip direction",
    "cone": "95 % cone of the pole (°)",
    **{
        f"{name}{end}": f"{label}{words}"
        for name, label in _FIGURES.items()
        for end, words in (("", ""), ("_lo", ", lower limit"), ("_hi", ", upper limit"))
    },
    "size_law": "Law of the diameters",
    "p30": "P30",
    "p32_holes": "P32 by the holes alone",
    "p32_maps": "P32 by the maps alone",
    "assumed": "Assumed",
}
_CHECKS = {
    "picks": "Fractures",
    "poles": "Poles in the part of the net that differs most",
    "spacing": "Cv of the spacing",
    "p21": "P21",
    "traces": "Traces",
    "cut ends": "Ends on the boundary",
    "directions": "P21 in the sector that differs most",
    "lengths": "Traces in the class of length that differs most",
}
_CHECK_LABELS = {
    "figure": "Figure",
    "source": "In",
    "value": "Data",
    "expected": "Model",
    "lower": "Model, 2.5 %",
    "upper": "Model, 97.5 %",
    "p_value": "p-value",
}


def fitted_set_columns(fit: DiscFit) -> list[Column]:
    """What was assumed is NULL here, though the model holds it."""
    types = field_types(_LABELS, "set size_law assumed", "picks traces")
    rows = map(_set_row, fit.model.sets, fit.evidence)
    return from_rows(_LABELS, types, rows)


def _set_row(one: FittedSet, evidence: SetEvidence) -> dict[str, Any]:
    law, outcrop = one.orientation, evidence.outcrop
    row: dict[str, Any] = dict.fromkeys(_LABELS, np.nan)
    if law and "dip" not in one.assumed:
        row.update(strike=(law.dip_direction - 90) % 360, dip=law.dip, dip_dir=law.dip_direction)
    elif law and outcrop and not outcrop.dip:
        row.update(strike=outcrop.azimuth_of(law.pole))
    for name in _FIGURES:
        row[f"{name}_lo"], row[f"{name}_hi"] = one.interval(name)
    if "size" not in one.assumed:
        row.update(size=one.mean_size, p30=one.p30)
    return {
        **row,
        "set": one.name,
        "picks": round(evidence.picks),
        "traces": round(evidence.traces),
        "cone": one.cone,
        "kappa": law.kappa if law else np.nan,
        "p32": one.p32,
        "size_law": one.size.name if one.size else None,
        "p32_holes": evidence.p32_of_holes,
        "p32_maps": evidence.p32_of_maps,
        "assumed": ", ".join(one.assumed) or None,
    }


def size_law_columns(fit: DiscFit) -> list[Column]:
    """A row for each law that was tried for each set."""
    labels = {**_LABELS, "values": "Parameters", "aic": "AIC above the lowest"}
    rows = [
        {
            "set": one.name,
            "size_law": law.name,
            "size": law.average,
            "values": ", ".join(f"{key} {value:.3g}" for key, value in vars(law).items()),
            "aic": round(excess, 1),
        }
        for one, evidence in zip(fit.model.sets, fit.evidence)
        for law, excess in sorted(evidence.sizes.tried, key=lambda tried: tried[1])
    ]
    types = {"set": str, "size_law": str, "size": float, "values": str, "aic": float}
    return from_rows(labels, types, rows)


def disc_check_columns(result: DiscCheck) -> list[Column]:
    def row(one: Check) -> dict[str, Any]:
        values = (one.observed, one.expected, *one.limits)
        return {
            "figure": _CHECKS[one.kind],
            "source": one.source,
            **dict(zip(("value", "expected", "lower", "upper"), (x[one.worst] for x in values))),
            "p_value": one.p_value,
        }

    types = field_types(_CHECK_LABELS, "figure source")
    return from_rows(_CHECK_LABELS, types, map(row, result.checks))

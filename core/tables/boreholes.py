"""The fields of spacings estimated from counts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..boreholes.core_spacing import Candidate, CoreSpacing
from ..boreholes.count_models import MixedPoisson, Poisson
from ..boreholes.stavropoulou import Stavropoulou
from ..boreholes.zones import NON_INTACT, Zones
from .fits import parameter_text
from .table import Column, columns_of, field_types, from_rows, inferred, repeated, stacked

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
    "hole": "Hole",
    "start": "From",
    "end": "To",
    "kind": "Kind of zone",
    "length": "Length",
    "fractures": "Fractures (at least)",
    "frequency": "Fractures per length",
    "certainty": "Chance of this kind",
    "share": "Share of the counted core",
    "rate": "Fractures per length",
    "mean_len": "Mean length",
    "zones": "Stretches found",
    "of_spacing": "Share of the spacings",
    "within": "Fractures within it",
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


def composite_columns(sets: Mapping[str, CoreSpacing]) -> list[Column]:
    """The parameters of Stavropoulou et al.'s law of the counts, for each size of composite."""
    rows = [
        {"set": name, "length": length, "l": base, "c": c}
        for name, one in sets.items()
        for candidate in one.candidates
        if isinstance(candidate.model, Stavropoulou)
        for length, base, c in candidate.model.composites
    ]
    labels = {**_LABELS, "l": "Parameter l", "c": "Parameter c"}
    return from_rows(labels, {"set": str, "length": float, "l": float, "c": float}, rows)


def core_zone_columns(sets: Mapping[str, CoreSpacing]) -> list[Column]:
    """The zones down each hole, where that model is recommended, and the non-intact core."""
    rows = []
    for name, one in sets.items():
        found: list[tuple[Any, ...]] = []
        if zones := one.zones:
            kinds, at = np.array(zones.model.kinds)[zones.kind].tolist(), zones.places
            found += zip(at.hole.tolist(), at.top, at.base, kinds, zones.fractures, zones.certainty)
        if (broken := one.log.non_intact) is not None:
            places = zip(broken.hole.tolist(), broken.top, broken.base)
            found += [(*place, NON_INTACT, np.nan, np.nan) for place in places]
        rows += [
            (name, hole or None, top, base, kind, base - top, count, count / (base - top), chance)
            for hole, top, base, kind, count, chance in sorted(found, key=lambda row: row[:2])
        ]
    names = ["set", "hole", "start", "end", "kind", "length", "fractures", "frequency", "certainty"]
    types = field_types(names, "set hole kind")
    return from_rows(_LABELS, types, (dict(zip(names, row)) for row in rows))


def zone_kind_columns(zones: Zones) -> list[Column]:
    model, within = zones.model, {Poisson: "random", MixedPoisson: "at a varying rate"}
    return columns_of(
        _LABELS,
        kind=np.array(model.kinds, dtype=object),
        share=model.chain.shares,
        rate=model.estimates[0],
        mean_len=model.estimates[2],
        zones=np.bincount(zones.kind, minlength=len(model.laws)),
        of_spacing=model.chain.shares * model.rates / model.rate,
        within=np.array([within.get(type(law), "kept apart") for law in model.laws], dtype=object),
    )

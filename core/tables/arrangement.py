"""The fields of a portrait, its zones and its curves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrangement.portrait import Portrait
from ..arrangement.set_portrait import RANDOM, SetPortrait
from ..network.sets import ALL
from .table import Column, field_types, from_rows

_LABELS = {
    "set": "Set",
    "strike": "Strike",
    "count": "Traces",
    "share": "Share of the length",
    "length": "Median length",
    "p21": "P21",
    "spacing": "Spacing",
    "spacing_lo": "Spacing, lower 95 % limit",
    "spacing_hi": "Spacing, upper 95 % limit",
    "cv": "Cv of the spacing",
    "cv_lo": "Cv, lower 95 % limit",
    "cv_hi": "Cv, upper 95 % limit",
    "across": "Across strike",
    "shadow": "Shadow",
    "width": "Width of clusters or corridors",
    "period": "Period of the corridors",
    "p_shadow": "p-value of a shadow",
    "p_cluster": "p-value of clustering",
    "p_period": "p-value of a period",
    "along": "Along strike",
    "along_az": "Azimuth in which traces line up",
    "along_step": "Step between them",
    "p_along": "p-value of lining up",
    "trend": "Trend, high over low",
    "trend_lo": "Trend, lower 95 % limit",
    "trend_hi": "Trend, upper 95 % limit",
    "trend_az": "Azimuth in which it rises",
    "p_trend": "p-value of a trend",
    "p_domain": "p-value of a domain",
    "age_rank": "Age rank (1 is oldest)",
    "p_age": "p-value of its clearest order",
    "fabric": "Fabric",
    "block": "Size of the blocks",
    "weak": "Findings that are weak",
}
_TYPES = field_types(_LABELS, "set across along fabric weak", "count age_rank")


def portrait_columns(portrait: Portrait) -> list[Column]:
    """Return a row for each set, with `all` first."""
    columns = from_rows(_LABELS, _TYPES, (_row(portrait, one) for one in portrait))
    return [
        replace(one, values=np.ma.masked_equal(one.values, 0)) if one.name == "age_rank" else one
        for one in columns
    ]


def _row(portrait: Portrait, one: SetPortrait) -> dict[str, Any]:
    trend, domain, is_all = one.unevenness.trend, one.unevenness.domain, one.set == ALL
    age = portrait.age_evidence(one.set)
    claims = {
        "across": one.across_evidence,
        "shadow": one.deficit.evidence,
        "period": one.corridors.regularity,
        "along": one.lining_up.evidence,
        "trend": trend.evidence,
        "domain": domain.evidence if domain else None,
        "age": age,
    }
    weak = [name for name, claim in claims.items() if claim and claim.is_weak]
    weak += ["across"] * (one.across == RANDOM and one.across_evidence.is_hint)
    weak += ["fabric"] * bool(is_all and portrait.fabric.kind and portrait.fabric.is_weak)
    return {
        **{name: getattr(one, name) for name in _LABELS if hasattr(one, name)},
        "spacing_lo": one.spacing_estimate.lower,
        "spacing_hi": one.spacing_estimate.upper,
        "cv_lo": one.cv_estimate.lower,
        "cv_hi": one.cv_estimate.upper,
        "p_shadow": one.deficit.evidence.p_value,
        "p_cluster": one.excess.evidence.p_value,
        "p_period": one.corridors.regularity.p_value,
        "along_az": one.lining_up.azimuth,
        "along_step": one.lining_up.step,
        "p_along": one.lining_up.evidence.p_value,
        "trend_lo": trend.ratio.lower,
        "trend_hi": trend.ratio.upper,
        "p_trend": trend.evidence.p_value,
        "p_domain": domain.evidence.p_value if domain else np.nan,
        "age_rank": one.age_rank or 0,
        "p_age": age.p_value,
        "fabric": portrait.fabric.kind if is_all else None,
        "block": portrait.fabric.block if is_all else np.nan,
        "weak": ", ".join(weak) or None,
    }


def zone_columns(portrait: Portrait) -> list[Column]:
    rows = (
        {"kind": one.kind, "set": one.set, "p21": one.p21, "area": one.polygon.area}
        for one in portrait.zones
    )
    labels = {**_LABELS, "kind": "Kind", "area": "Area"}
    return from_rows(labels, {"kind": str, "set": str, "p21": float, "area": float}, rows)


def portrait_curve_columns(portrait: Portrait) -> list[Column]:
    """Return each set's curve across its strike, and g of its centres along it."""
    labels = {
        "set": "Set",
        "curve": "Across or along the strike",
        "azimuth": "Azimuth",
        "r": "Distance",
        "value": "Neighbours, over what chance gives",
        "lower_pt": "Central 95 % of the simulations, lower",
        "upper_pt": "Central 95 % of the simulations, upper",
    }
    types = field_types(labels, "set curve")
    rows = (dict(zip(labels, (one.set, *row))) for one in portrait for row in _curve_rows(one))
    return from_rows(labels, types, rows)


def _curve_rows(one: SetPortrait) -> Iterator[tuple[Any, ...]]:
    if across := one.curve:
        for row in zip(across.lag, across.value, across.lower, across.upper):
            yield "across", (one.strike + 90) % 180, *row
    if (along := one.lining_up.curve) and (band := along.envelope):
        for row in zip(along.r, along.value, band.pointwise_lower, band.pointwise_upper):
            yield "along", along.azimuth, *row

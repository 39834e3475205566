"""The fields of a distance profile, its damage zones and its fits."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..network.sets import ALL
from ..profiles.bands import Bands
from ..profiles.profile import DistanceProfile
from ..profiles.shapes import EXPONENTIAL
from .table import Column, columns_of, field_types, from_rows, repeated, stacked

_LABELS = {
    "set": "Set",
    "side": "Side",
    "distance": "Distance to the middle of the band",
    "near": "Near edge",
    "far": "Far edge",
    "p21": "P21",
    "lower": "P21, lower 95 % limit",
    "upper": "P21, upper 95 % limit",
    "area": "Mapped area",
    "total_len": "Length of traces",
    "count": "Traces",
    "rel_p21": "P21 over the background",
    "in_zone": "In the damage zone",
    "verdict": "Damage zone",
    "width": "Width",
    "width_lo": "Width, lower 95 % limit",
    "width_hi": "Width, upper 95 % limit",
    "ratio": "P21 inside over outside",
    "background": "Background P21",
    "backgr_lo": "Background, lower 95 % limit",
    "backgr_hi": "Background, upper 95 % limit",
    "p_value": "p-value",
    "law": "Law",
    "scale": "Scale",
    "decay_len": "Decay length",
    "exponent": "Exponent",
    "rate_lo": "Its lower 95 % limit",
    "rate_hi": "Its upper 95 % limit",
    "core": "Level within",
    "support": "Share of the support",
}


def _band_rows(profile: DistanceProfile, bands: Bands) -> list[Column]:
    zone, mapped = profile.zones[profile.bands.index(bands)], bands.area > 0
    values = {
        "set": repeated(bands.set, len(mapped)),
        "side": repeated(bands.side, len(mapped)),
        "distance": profile.distance,
        "p21": bands.p21,
        "lower": bands.lower,
        "upper": bands.upper,
        "area": bands.area,
        "near": profile.edges[:-1],
        "far": profile.edges[1:],
        "total_len": bands.length,
        "count": bands.count.astype(int),
        "rel_p21": bands.p21 / (zone.background or np.nan),
        "in_zone": profile.distance < zone.width,
    }
    return columns_of(_LABELS, **{name: cells[mapped] for name, cells in values.items()})


def profile_columns(profile: DistanceProfile) -> list[Column]:
    """Return a row for each set, side and band that has any mapped ground."""
    return stacked([_band_rows(profile, one) for one in profile.bands])


def band_columns(profile: DistanceProfile) -> list[Column]:
    """Return a row for each of `profile.polygons`, with all the traces and then each set."""
    bands, tables = {(one.set, one.side): one for one in profile.bands}, []
    for side in profile.shapes:
        mapped = bands[ALL, side].area > 0
        by_set = [
            Column(f"p21_{number}", f"P21 of {name}", bands[name, side].p21[mapped])
            for number, name in enumerate(profile.network.sets.names, start=1)
        ]
        tables.append(_band_rows(profile, bands[ALL, side])[1:] + by_set)
    return stacked(tables)


def _table(rows: list[dict[str, Any]], names: str) -> list[Column]:
    return from_rows(_LABELS, field_types(names.split(), "set side verdict law"), rows)


def damage_zone_columns(profile: DistanceProfile) -> list[Column]:
    rows = [
        {
            **vars(one),
            "width_lo": one.lower,
            "width_hi": one.upper,
            "ratio": one.ratio if np.isfinite(one.width) else np.nan,
            "backgr_lo": one.background_lower,
            "backgr_hi": one.background_upper,
        }
        for one in profile.zones
    ]
    names = "set side verdict width width_lo width_hi ratio background backgr_lo backgr_hi p_value"
    return _table(rows, names)


def decay_columns(profile: DistanceProfile) -> list[Column]:
    """Return both laws for each set and side where P21 falls with distance."""
    rows = [
        {
            **vars(fit),
            "set": zone.set,
            "side": zone.side,
            "decay_len": fit.rate if fit.law == EXPONENTIAL else np.nan,
            "exponent": np.nan if fit.law == EXPONENTIAL else fit.rate,
            "rate_lo": fit.lower,
            "rate_hi": fit.upper,
            "core": fit.core or np.nan,
        }
        for zone in profile.zones
        for fit in zone.fits
    ]
    return _table(
        rows, "set side law background scale decay_len exponent rate_lo rate_hi core width support"
    )

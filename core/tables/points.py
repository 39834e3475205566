"""The fields of curves, their tests and readings, local K and the correlation dimension."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from ..points.curves import Curve, K
from ..points.dimension import Dimension
from ..points.local import LocalK
from ..points.study import Part, Study
from .table import Column, columns_of, field_types, from_rows, repeated

CURVE_LABELS = {
    "group": "Group",
    "azimuth": "Azimuth",
    "r": "Distance",
    "value": "Value",
    "expected": "Expected by chance",
    "lower": "Global envelope, lower",
    "upper": "Global envelope, upper",
    "verdict": "Verdict",
    "normalised": "Normalised K",
    "l": "L",
    "lower_pt": "Pointwise envelope, lower",
    "upper_pt": "Pointwise envelope, upper",
    "p_value": "p-value",
    "p_adjusted": "p-value among all curves",
    "points": "Points",
    "statistic": "Statistic",
    "null_model": "Null model",
    "count": "Count",
    "feature": "Feature",
    "r_from": "From distance",
    "r_to": "To distance",
    "q_value": "False discovery rate",
    "c2": "Share of pairs within the distance",
    "slope": "Local slope",
    "slope_se": "Standard error of the slope",
    "in_fit": "In the fitting range",
}


def _types(names: str) -> dict[str, type]:
    return field_types(
        names.split(), "group verdict points statistic null_model feature flaw", "count"
    )


def _identity(part: Part, curve: Curve) -> dict[str, Any]:
    envelope = curve.envelope
    return {
        "points": part.subject.points,
        "group": part.subject.group,
        "statistic": "inhomogeneous " * curve.is_inhomogeneous + curve.statistic.key,
        "azimuth": curve.azimuth,
        "count": part.curves.point_count,
        "null_model": envelope and part.curves.null_model.value,
        "p_value": curve.p_value,
        "p_adjusted": envelope and envelope.adjusted_p_value,
    }


def curve_columns(study: Study) -> list[Column]:
    """Return a row for each curve and distance."""
    has_k = any(part.curves.isotropic.statistic is K for part in study.parts)
    names = "group azimuth r value expected lower upper verdict " + "normalised l " * has_k
    names += "lower_pt upper_pt p_value p_adjusted points statistic null_model"
    rows = (row for part in study.parts for curve in part.curves for row in _rows(part, curve))
    return from_rows(CURVE_LABELS, _types(names), rows)


def curve_values(curve: Curve) -> dict[str, np.ndarray]:
    blank, test = np.full(len(curve.r), np.nan), curve.envelope
    return {
        "r": curve.r,
        "value": curve.value,
        "expected": curve.expected,
        "lower": test.lower if test else blank,
        "upper": test.upper if test else blank,
        "verdict": curve.verdict,
        "normalised": curve.normalised if curve.statistic is K else blank,
        "l": curve.l_function if curve.statistic is K else blank,
        "lower_pt": test.pointwise_lower if test else blank,
        "upper_pt": test.pointwise_upper if test else blank,
    }


def _rows(part: Part, curve: Curve) -> Iterator[dict[str, Any]]:
    columns = curve_values(curve)
    identity = _identity(part, curve)
    for cells in zip(*columns.values()):
        yield {**identity, **dict(zip(columns, cells))}


def p_value_columns(study: Study) -> list[Column]:
    """Return a row for each main curve, with its p-values."""
    rows = (_identity(part, curve) for part in study.parts for curve in part.main_curves)
    names = "points group statistic azimuth count null_model p_value p_adjusted"
    return from_rows(CURVE_LABELS, _types(names), rows)


def reading_columns(study: Study) -> list[Column]:
    """Return a row for each significant feature."""
    rows = (
        {
            **_identity(part, part.curves.isotropic),
            "azimuth": one.azimuth,
            "feature": one.kind,
            "r_from": one.start,
            "r_to": one.end,
            "r": one.r,
            "value": one.value,
        }
        for part in study.parts
        for one in part.features
    )
    labels = {**CURVE_LABELS, "r": "Strongest at", "value": "Value there"}
    return from_rows(
        labels, _types("points group statistic azimuth feature r_from r_to r value"), rows
    )


def mark_form_columns(study: Study) -> list[Column]:
    """Return a row for each group: the simple form of its curve, or why it has none."""
    labels = {
        "start": "Value at distance 0",
        "level": "Level beyond the range",
        "range": "Range",
        "exponent": "Exponent",
        "explained": "Share of the variance explained",
        "flaw": "Why there is no form",
    }
    rows = (
        {**_identity(part, part.curves.isotropic), **asdict(form), "flaw": form.flaw or None}
        for part in study.parts
        if (form := part.form)
    )
    types = _types(f"points group statistic {' '.join(labels)}")
    return from_rows({**CURVE_LABELS, **labels}, types, rows)


def local_columns(group: str, local: LocalK) -> list[Column]:
    return columns_of(
        {**CURVE_LABELS, "count": "Neighbours"},
        group=repeated(group, len(local.r)),
        verdict=local.verdict,
        r=local.r,
        count=local.count.astype(int),
        expected=local.expected,
        normalised=local.normalised,
        p_value=local.p_value,
        q_value=local.q_value,
    )


def dimension_columns(group: str, fit: Dimension) -> list[Column]:
    return columns_of(
        CURVE_LABELS,
        group=repeated(group, len(fit.r)),
        r=fit.r,
        c2=fit.c2,
        slope=fit.local_slope,
        slope_se=fit.local_error,
        in_fit=fit.in_fit,
    )

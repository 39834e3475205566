"""The fields of comparisons between a map and its look-alikes."""

from __future__ import annotations

import numpy as np

from ..inference.p_values import LEVEL
from ..points.curves import Curve
from ..simulation.map_measures import DEGREES, KINDS, PERMEABILITY
from ..simulation.verdict import Comparison, Difference
from .points import curve_values
from .scanlines import SCANLINE_LABELS
from .table import Column, columns_of, from_rows, repeated, stacked

_LABELS = {
    **SCANLINE_LABELS,
    "value": "The map",
    "size": "Difference",
    "size_unit": "Unit",
    "tolerance": "Tolerance",
    "fitted": "Fitted",
    "shuffled": "Shuffled map",
    "reading": "Reading",
}
_ON_PAGE = {
    "statistic": str,
    "value": float,
    "expected": float,
    "shuffled": float,
    "size": str,
    "tolerance": str,
    "p_value": float,
    "p_adjusted": float,
    "fitted": str,
    "reading": str,
}
_ANSWERS = {True: "yes", False: "no", None: None}


def comparison_columns(result: Comparison, *, figures_only: bool = False) -> list[Column]:
    """Return a row for each figure, and for each distance or length of each curve."""
    labels, tables = {**_LABELS, "expected": result.against.capitalize()}, []
    for name, curve in result.curves.items():
        if figures_only and np.isfinite(curve.r[0]):
            continue
        count, one = len(curve.r), result.sizes.get(name)
        blank = np.full(count, np.nan)
        tables.append(
            columns_of(
                labels,
                statistic=repeated(name, count),
                **dict(list(curve_values(curve).items())[:5]),
                verdict=_sides(curve),
                p_value=np.full(count, curve.p_value),
                p_adjusted=np.full(count, curve.envelope.adjusted_p_value)
                if curve.envelope
                else blank,
                size=one.measure.difference(curve.value, curve.expected) if one else blank,
                size_unit=repeated(one.measure.unit if one else None, count),
                tolerance=np.full(count, float(one.measure.tolerance)) if one else blank,
                fitted=repeated(_ANSWERS[one.is_fitted if one else None], count),
                shuffled=result.shuffled.get(name, blank),
            )
        )
    return stacked(tables)


def difference_columns(result: Comparison) -> list[Column]:
    """Return a row for each measure, be it a figure or a curve, to be read on a page."""
    rows = []
    for one in by_kind(result):
        curve, unit = one.curve, one.measure.unit
        shuffled = result.shuffled.get(one.name, [np.nan])
        values = np.array([curve.value[0], curve.expected[0], shuffled[0]])
        values = np.nan * values if one.is_curve else values % 180 if unit == DEGREES else values
        unit = unit if unit == DEGREES else f"\u00a0{unit}"
        size = f"{round(one.size, 1) + 0.0:{'' if one.is_curve else '+'},.1f}{unit}".replace(
            "-", "−"
        )
        rows.append(
            {
                "statistic": one.name,
                **dict(zip(("value", "expected", "shuffled"), values)),
                "size": size if np.isfinite(one.size) else None,
                "tolerance": f"{one.measure.tolerance:g}{unit}",
                "p_value": curve.p_value if result.is_tested else np.nan,
                "p_adjusted": one.p_value,
                "fitted": _ANSWERS[one.is_fitted],
                "reading": _reading(one),
            }
        )
    labels = {
        **_LABELS,
        "expected": result.against.capitalize(),
        "p_value": "p",
        "p_adjusted": "p, of all",
    }
    return from_rows(labels, _ON_PAGE, rows)


def by_kind(result: Comparison) -> list[Difference]:
    order = (PERMEABILITY, *KINDS)
    return sorted(result.sizes.values(), key=lambda one: order.index(one.measure.kind))


def _reading(one: Difference) -> str:
    if np.isnan(one.size):
        return "not measurable"
    if one.is_large:
        return "large, unproven" if one.p_value > LEVEL else "large"
    return "small, real" if one.is_significant else "small"


def _sides(curve: Curve) -> np.ndarray:
    """Reword the verdicts, since a model need not be random."""
    words = {curve.statistic.above: "higher", curve.statistic.below: "lower", "random": "alike"}
    return np.array([words.get(verdict) for verdict in curve.verdict], dtype=object)

"""The fields of the orientations of sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

from ..network.orientations import Orientation
from .network import SUMMARY_LABELS
from .table import Column, inferred

_LABELS = {
    **SUMMARY_LABELS,
    "strike": "Strike",
    "spread": "Circular standard deviation",
    "resultant": "Mean resultant",
    "lower": "95 % interval, lower",
    "upper": "95 % interval, upper",
}


def orientation_columns(rows: Sequence[Orientation]) -> list[Column]:
    labels = {**_LABELS, "share": "Share of the length", "p_value": "p-value of isotropy"}
    return inferred(labels, [asdict(row) for row in rows])

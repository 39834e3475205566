"""Tables of the traces found in a picture."""

from __future__ import annotations

import numpy as np

from ..tracing.workflow import Tracing
from .table import Column, columns_of

_LABELS = {
    "length": "Length",
    "width": "Apparent width",
    "confidence": "Confidence, 0 to 1",
    "least": "Confidence of at least",
    "count": "Traces",
    "p21": "P21",
}


def tracing_columns(tracing: Tracing) -> list[Column]:
    return columns_of(
        _LABELS, length=tracing.lines.length, width=tracing.width, confidence=tracing.confidence
    )


def confidence_columns(tracing: Tracing) -> list[Column]:
    """What is left after filtering by confidence."""
    least = np.array([0, 0.4, 0.5, 0.6, 0.75, 0.9])
    kept = tracing.confidence >= least[:, None]
    length = kept @ tracing.lines.length
    return columns_of(
        _LABELS,
        least=least,
        count=kept.sum(axis=1),
        length=length,
        p21=length / tracing.window.area,
    )

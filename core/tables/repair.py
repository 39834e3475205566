"""The fields of digitising errors, repairs and joined traces."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Ints
from ..repair.digitising_errors import KINDS, Faults
from ..repair.near_misses import ToleranceCurve
from .network import SUMMARY_LABELS
from .table import Column, columns_of

_LABELS = {
    **SUMMARY_LABELS,
    "kind": "Kind",
    "size": "Size",
    "measure": "What the size is",
    "advice": "Advice",
    "feature": "Input feature",
    "tolerance": "Tolerance",
}


def fault_columns(faults: Faults, features: Ints, *, with_advice: bool = True) -> list[Column]:
    """`features` numbers the input feature of each error."""
    measure, advice = np.array([KINDS[kind] for kind in faults.kind], dtype=object).reshape(-1, 2).T
    columns = columns_of(_LABELS, kind=faults.kind, feature=features, size=faults.size)
    return columns + columns_of(_LABELS, measure=measure, advice=advice) * with_advice


def fault_count_columns(faults: Faults, *, with_advice: bool = True) -> list[Column]:
    counts = faults.counts()
    columns = columns_of(
        _LABELS,
        kind=np.array(list(counts), dtype=object),
        count=np.array(list(counts.values()), dtype=int),
    )
    return (
        columns
        + columns_of(_LABELS, advice=np.array([KINDS[kind][1] for kind in counts], dtype=object))
        * with_advice
    )


def tolerance_columns(curve: ToleranceCurve) -> list[Column]:
    counts = dict(zip(("n_i", "n_y", "n_x", "n_e"), curve.counts.T))
    return columns_of(_LABELS, tolerance=curve.tolerance, **counts)

"""The fields of digitising errors, repairs and joined traces."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Ints
from ..repair.digitising_errors import KINDS, Faults
from ..repair.mending import Repair
from ..repair.tolerances import ToleranceCurve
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
    "len_change": "Length added",
    "reason": "Why it was left",
    "found": "Found",
    "changes": "Changes",
    "left": "Left",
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


def change_columns(repair: Repair, features: Ints) -> list[Column]:
    columns = fault_columns(repair.changes, features, with_advice=False)
    return columns + columns_of(_LABELS, len_change=repair.length_change)


def left_columns(repair: Repair, features: Ints) -> list[Column]:
    columns = fault_columns(repair.left, features, with_advice=False)
    measure = np.array([KINDS[kind][0] for kind in repair.left.kind], dtype=object)
    return columns + columns_of(
        _LABELS, measure=measure, reason=np.array(repair.reasons, dtype=object)
    )


def repair_count_columns(repair: Repair) -> list[Column]:
    """For each kind: how many were found, how many changes were made, and how many are left."""
    counts = {name: getattr(repair, name).counts() for name in ("found", "changes", "left")}
    kinds = [kind for kind in KINDS if any(kind in some for some in counts.values())]
    return columns_of(
        _LABELS,
        kind=np.array(kinds, dtype=object),
        **{
            name: np.array([some.get(kind, 0) for kind in kinds], dtype=int)
            for name, some in counts.items()
        },
    )


def tolerance_columns(curve: ToleranceCurve) -> list[Column]:
    counts = dict(zip(("n_i", "n_y", "n_x", "n_e"), curve.counts.T))
    return columns_of(_LABELS, tolerance=curve.tolerance, **counts)

"""Write faults, or the changes that mended them, as points."""

from __future__ import annotations

import numpy as np

from ... import core
from ...core.repair.digitising_errors import KINDS
from .geometries import Geometries
from .look import Look
from .trace_map import TraceMap


def with_missing_geometries(
    faults: core.Faults, mapped: TraceMap
) -> tuple[core.Faults, np.ndarray]:
    """Add the features that have no line, and return the number of each fault's feature."""
    attributes = mapped.attributes
    blank = np.delete(np.array(attributes.numbering), attributes.feature)
    nowhere = core.Faults.of(
        "no geometry", np.full((len(blank), 2), np.nan), np.full(len(blank), -1), np.nan
    )
    return core.Faults.together(faults, nowhere), np.append(attributes.rows[faults.line], blank)


def write_faults(
    mapped: TraceMap, name: str, faults: core.Faults, features: np.ndarray, *, with_advice: bool
) -> None:
    mapped.run.outputs.layer(
        name,
        core.tables.fault_columns(faults, features, with_advice=with_advice),
        Geometries.points(faults.xy, mapped.frame),
        look=Look.by_kind(list(KINDS), faults.counts()),
        progress=mapped.run.progress(0.85, 0.9),
    )

"""Digitising errors: how far to look for them, and their points."""

from __future__ import annotations

import numpy as np

from ... import core
from ..framework import parameters as define
from ..gis.geometries import Geometries
from ..gis.look import Look
from .trace_map import TraceMap, tolerance_parameter, traces_parameter
from .windows import window_parameter


def checking_parameters() -> list[define.Parameter]:
    return [
        traces_parameter(),
        window_parameter(),
        define.distance(
            "DISTANCE",
            "Search distance",
            "A tip this near a trace or the boundary is a near miss. By default, a fiftieth of "
            "the median trace length.",
        ),
        *define.advanced(tolerance_parameter()),
    ]


def read_search_distance(mapped: TraceMap) -> float:
    from ...core.repair.digitising_errors import checked_distance

    return checked_distance(mapped.run.number("DISTANCE"), mapped.network)


def with_missing_geometries(
    errors: core.Faults, mapped: TraceMap
) -> tuple[core.Faults, np.ndarray]:
    """Add the features that have no line, and return the number of each error's feature."""
    attributes = mapped.attributes
    blank = np.delete(np.array(attributes.numbering), attributes.feature)
    nowhere = core.Faults.of(
        "no geometry", np.full((len(blank), 2), np.nan), np.full(len(blank), -1), np.nan
    )
    return core.Faults.together(errors, nowhere), np.append(attributes.rows[errors.line], blank)


def write_errors(
    mapped: TraceMap, name: str, errors: core.Faults, features: np.ndarray, *, with_advice: bool
) -> None:
    from ...core.repair.digitising_errors import KINDS

    mapped.run.outputs.layer(
        name,
        core.tables.fault_columns(errors, features, with_advice=with_advice),
        Geometries.points(errors.xy, mapped.frame),
        look=Look.by_kind(list(KINDS), errors.counts()),
        progress=mapped.run.progress(0.85, 0.9),
    )

"""Digitising errors: how far to look for them, and their points."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import core
from ...core.base.progress import Progress
from ..framework import parameters as define
from ..gis.attributes import Attributes
from ..gis.geometries import Geometries
from ..gis.look import Look
from .trace_layers import layers_parameter, traces_parameter
from .trace_map import TraceMap, tolerance_parameter
from .windows import window_parameter


def checking_parameters() -> list[define.Parameter]:
    return [
        traces_parameter(),
        window_parameter(),
        define.distance(
            "DISTANCE",
            "Search distance",
            "A tip this near a trace or the boundary is a near miss, and lines that stay this near "
            "are side by side. By default, a fiftieth of the median trace length.",
        ),
        *define.advanced(tolerance_parameter()),
        layers_parameter(),
    ]


def read_search_distance(mapped: TraceMap) -> float:
    from ...core.repair.digitising_errors import checked_distance

    return checked_distance(mapped.run.number("DISTANCE"), mapped.network)


def with_missing_geometries(
    errors: core.Faults, mapped: TraceMap
) -> tuple[core.Faults, Attributes]:
    """Add the features that have no line, and return each error's feature."""
    attributes = mapped.attributes
    blank = np.delete(np.arange(attributes.record_count), attributes.feature)
    nowhere = core.Faults.of(
        "no geometry", np.full((len(blank), 2), np.nan), np.full(len(blank), -1), np.nan
    )
    features = replace(attributes, feature=np.append(attributes.feature[errors.line], blank))
    return core.Faults.together(errors, nowhere), features


def write_errors(
    mapped: TraceMap,
    name: str,
    errors: core.Faults,
    features: Attributes,
    columns: list[core.tables.Column],
    progress: Progress,
) -> None:
    from ...core.repair.digitising_errors import KINDS

    if features.origin:
        columns = [*columns, core.tables.Column("layer", "Input layer", features.layer_of_parts)]
    mapped.run.outputs.layer(
        name,
        columns,
        Geometries.points(errors.xy, mapped.frame),
        look=Look.by_kind(list(KINDS), errors.counts()),
        progress=progress,
    )

"""Roses as a map layer: their parameters, and their output."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ... import core
from ...core.base.progress import Progress, stage
from ..framework import parameters as define
from ..gis import look
from ..gis.geometries import Geometries
from .trace_map import TraceMap


def rose_parameters(place: str, *, usual: bool) -> list[Any]:
    return [
        *define.advanced(
            define.distance(
                "ROSE_RADIUS",
                "Radius of the roses",
                f"By default, each is as large as fits in its {place}.",
            )
        ),
        define.sink(
            "ROSES",
            "Roses",
            f"A rose on each {place}, for print layouts: a polygon for each set's part of each "
            "petal, whose area goes as its share of the length.",
            define.POLYGONS,
            usual=usual,
        ),
    ]


def write_roses(
    mapped: TraceMap, roses: core.Roses, progress: Progress, names: Sequence[str] | None = None
) -> None:
    run = mapped.run
    wedges = roses.wedges(run.number("ROSE_RADIUS"), stage(progress, 0, 0.3))
    colours = look.Look.by_set(roses.set_names) if roses.set_names else look.ROSES
    run.outputs.layer(
        "ROSES",
        core.tables.rose_columns(roses, names),
        Geometries.ring_groups(wedges, mapped.frame),
        look=replace(colours, outlined=False),
        progress=stage(progress, 0.3, 1),
    )

"""The portrait of a trace map: its options, and its outputs."""

from __future__ import annotations

from typing import Any

from ... import core
from ..framework import parameters as define
from ..gis import look
from ..gis.geometries import Geometries
from .trace_map import TraceMap
from .windows import read_set_windows


def portrait_outputs() -> list[Any]:
    return [
        define.sink(
            "PORTRAIT",
            "Portrait",
            "A row for each set: its spacing, arrangement, trend and age, with intervals and "
            "p-values.",
        ),
        define.sink(
            "ZONES",
            "Zones",
            "Corridors, patches with no traces, and domains.",
            define.POLYGONS,
        ),
        *define.numbers(
            SPACING="Spacing of the largest set",
            CV="Cv of that spacing",
            TREND="Trend of all the traces, high over low",
            ZONE_COUNT="Zones",
        ),
        *define.texts(ACROSS="Arrangement of the largest set", FABRIC="Ladder or polygonal"),
    ]


def read_portrait_options(mapped: TraceMap) -> dict[str, Any]:
    run = mapped.run
    return {
        "set_windows": read_set_windows(run, mapped.frame),
        "trend_scale": run.number("TREND_SCALE"),
        "simulations": run.integer("SIMULATIONS"),
        "seed": run.integer("SEED"),
    }


def write_portrait(mapped: TraceMap, portrait: core.Portrait) -> None:
    run, (largest,) = mapped.run, portrait.largest_sets(1)
    run.say(f"Scale of the trend: {portrait.trend_scale:.3g} {mapped.frame.unit}".strip())
    run.give(
        SPACING=largest.spacing,
        CV=largest.cv,
        ACROSS=largest.across or "",
        TREND=portrait["all"].trend,
        FABRIC=portrait.fabric.kind or "",
        ZONE_COUNT=len(portrait.zones),
    )
    run.outputs.layer("PORTRAIT", core.tables.portrait_columns(portrait))
    run.outputs.layer(
        "ZONES",
        core.tables.zone_columns(portrait),
        Geometries.polygons([zone.polygon for zone in portrait.zones], mapped.frame),
        look=look.zones(portrait),
    )

"""Read the options of a curve, and run and write its study."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ... import core
from ...core.base.errors import FracPatternError
from ...core.base.parsing import parse_azimuths, parse_numbers
from ...core.network.sets import ALL
from ...core.points.scales import Bandwidth, Distances, resolve_distances
from ...core.points.statistics import require_points
from .definitions import NULL_MODELS
from .patterns import Patterns
from .run import Run


def read_numbers(run: Run, name: str) -> list[float]:
    values = parse_numbers(text := run.text(name), run.label(name))
    if re.fullmatch(r"\d+,\d+", text):
        run.warn(
            f"{run.label(name)}: '{text}' is read as two numbers; for one, use a decimal point."
        )
    return values


def read_distances(run: Run) -> Distances:
    if listed := read_numbers(run, "DISTANCES"):
        return listed
    return core.Steps(
        run.number("MAX_DISTANCE"),
        run.integer("STEPS") if run.raw("STEPS") else None,
        run.choice("SPACING") == 1,
    )


def read_azimuths(run: Run) -> list[float]:
    return parse_azimuths(run.text("AZIMUTHS"), run.label("AZIMUTHS"))


def read_bandwidth(run: Run) -> Bandwidth:
    return read_numbers(run, "BANDWIDTH") or None


def read_options(run: Run, patterns: Patterns, *, for_rings: bool = True) -> dict[str, Any]:
    """Return what every question takes. All groups get the same distances."""
    everything = patterns.of(ALL)
    if patterns.kind != "points" and not len(everything):
        raise FracPatternError(f"Too few points: the map has no {patterns.kind}.")
    require_points(len(everything))
    options = {
        "distances": resolve_distances(read_distances(run), everything, for_rings=for_rings),
        "null_model": list(NULL_MODELS.values())[run.choice("NULL_MODEL")],
        "progress": run.progress(0.1, 0.1),
    }
    tolerance = run.number("AZIMUTH_TOLERANCE")
    return options if tolerance is None else {**options, "azimuth_tolerance": tolerance}


def run_study(run: Run, patterns: Patterns, subjects: Sequence[core.Subject]) -> None:
    study = core.study(
        subjects,
        simulations=run.integer("SIMULATIONS"),
        seed=run.integer("SEED"),
        progress=run.progress(0.1, 0.85),
    )
    run.give(P_VALUE=study.p_value, POINT_COUNT=sum(p.curves.point_count for p in study.parts))
    write_study(run, study, "OUTPUT")
    page = core.reports.curves_page(study, run.source(patterns.frame.unit))
    run.publish(page, run.progress(0.9, 1))


def write_study(run: Run, study: core.Study, curves_output: str) -> None:
    if run.wants(curves_output):
        run.outputs.layer(
            curves_output, core.tables.curve_columns(study), progress=run.progress(0.85, 0.85)
        )
    run.outputs.layer("READING", core.tables.reading_columns(study))

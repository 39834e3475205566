from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ...core.scanlines.orientation import LEAST_ANGLE
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.trace_map import TraceMap, network_parameters


class ScanlineSample(Algorithm):
    """Samples a trace map along scanlines, and gives a point for each crossing.

    Draw the scanlines, or let them be laid out in parallel. Stretches outside the mapped area
    become gaps. The points carry all that the other scanline algorithms need.
    """

    ID = "scanlinesample"
    TITLE = "Sample along scanlines"
    GROUP = SCANLINES
    TAGS = "transect, P10, Terzaghi, crossings"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.layer(
                "SCANLINES",
                "Scanlines",
                "Lines to sample along. Without them, parallel ones are made.",
                define.LINES,
                optional=True,
            ),
            define.number(
                "AZIMUTH",
                "Azimuth of the parallel lines (°)",
                "By default, across the commonest strike.",
                high=360,
            ),
            define.integer(
                "COUNT",
                "Number of parallel lines",
                "They are spread evenly across the mapped area.",
                5,
                1,
                10000,
            ),
            *define.advanced(
                define.field(
                    "NAME_FIELD",
                    "Field that names the scanlines",
                    "By default they are numbered.",
                    parent="SCANLINES",
                ),
                define.number(
                    "LEAST_ANGLE",
                    "Least angle for Terzaghi's weight (°)",
                    "A lower angle counts as this, so one grazing trace cannot dominate.",
                    LEAST_ANGLE,
                    high=90,
                ),
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Crossings",
                "Position, spacing, set, angle and weight of each crossing.",
                define.POINTS,
            ),
            define.sink(
                "OUTPUT_LINES", "Sampled scanlines", "Each scanline, with its P10.", define.LINES
            ),
            *define.numbers(POINT_COUNT="Crossings", P10="P10 of all the lines together"),
        ]

    def compute(self, run: Run) -> None:
        trace_map = TraceMap.read(run, run.progress(0, 0.75))
        network, frame = trace_map.network, trace_map.frame
        lines, names = _scanlines(run, trace_map)
        cross = partial(
            core.sample_scanlines, network, lines, names=names, least_angle=run.real("LEAST_ANGLE")
        )
        sample = detached(lambda share: cross(progress=share), run.progress(0.75, 0.85))
        count = len(sample.position)
        run.give(POINT_COUNT=count, P10=count / sum(line.length for line in sample.scanlines))
        run.outputs.layer(
            "OUTPUT",
            core.tables.crossing_columns(sample),
            Geometries.points(sample.xy, frame),
            attributes=trace_map.attributes[network.source[sample.trace]],
            look=look.Look.by_set(network.sets.names),
            progress=run.progress(0.85, 0.88),
        )
        sampled = lines.take(sample.source)
        run.outputs.layer(
            "OUTPUT_LINES",
            core.tables.scanline_columns(sample),
            Geometries.lines(sampled, frame),
            look=look.SCANLINES,
        )
        run.publish(
            core.reports.sample_page(sample, sampled, run.source(frame.unit)), run.progress(0.88, 1)
        )


def _scanlines(run: Run, trace_map: TraceMap) -> tuple[core.Lines, list[str] | None]:
    layer, network = run.layer("SCANLINES"), trace_map.network
    if layer is None:
        azimuth = run.number("AZIMUTH")
        if azimuth is None:
            azimuth = ((network.traces.strike or 0) + 90) % 180
            run.say(f"The scanlines run along azimuth {azimuth:g}.")
        return core.parallel_scanlines(network.window, azimuth, run.integer("COUNT")), None
    lines, attributes = layer.lines(run.progress(0.75, 0.75))
    names = None
    if field := run.text("NAME_FIELD"):
        names = ["" if cell is None else str(cell).strip() for cell in attributes.column(field)]
        if not all(names) or len(set(names)) < len(names):
            raise core.FracPatternError(
                f"The field '{field}' must give each scanline, and each part of one, a "
                "name of its own."
            )
    return core.Lines(trace_map.frame.to_plane(lines.xy, layer.crs), lines.offsets), names

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ...core.geometry.vectors import require_finite
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.windows import read_polygons


class DistanceProfile(Algorithm):
    """Measures P21 against the distance from a fault, a fold axis or any other feature, for each
    set and side, and gives the width of the damage zone or says that there is none.

    The width is the distance from the feature at which P21 has fallen to 1.2 times the
    background. Bands are measured on their mapped area, and a trace that is the feature itself is
    left out. The limits are a million traces and 1,000 bands.
    """

    ID = "distanceprofile"
    TITLE = "Intensity against distance"
    GROUP = MEASUREMENT
    TAGS = "damage zone, fault, fold axis, dyke, buffer, decay, profile, background"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.layer(
                "FROM",
                "Measure from",
                "Lines, points or polygons. Distance is to the nearest. Lines have a left and a "
                "right side, and polygons an outside and an inside.",
                define.LINES,
                define.POINTS,
                define.POLYGONS,
            ),
            define.distance(
                "STEP",
                "Width of a band",
                "The zone's width and the fits do not depend on it. By default it suits the map.",
            ),
            *define.advanced(
                define.distance(
                    "MAX_DISTANCE", "Greatest distance", "By default, all the mapped area counts."
                ),
                define.distance(
                    "SLACK",
                    "A trace this close is the feature itself",
                    "A trace that follows a feature so closely is left out, and 0 keeps all. By "
                    "default, a hundredth of its length, or less among close neighbours.",
                ),
                define.switch(
                    "ALIGN",
                    "Turn the lines to run the same way",
                    "Left and right are then as seen along the longest line, and not as each line "
                    "was drawn.",
                ),
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Profile", "P21 with its interval, for each set, side and band."),
            define.sink(
                "BANDS", "Bands", "The mapped part of each band, on each side.", define.POLYGONS
            ),
            define.sink(
                "WIDTHS",
                "Damage zones",
                "The width and the background for each set and side.",
                usual=False,
            ),
            define.sink(
                "FITS",
                "Fitted laws",
                "The exponential and the power law, where P21 falls.",
                usual=False,
            ),
            *define.numbers(
                ZONE_WIDTH="Width of the damage zone (NULL if there is none)",
                ZONE_LOWER="Its lower 95 % limit",
                ZONE_UPPER="Its upper 95 % limit",
                BACKGROUND="Background P21",
                P_VALUE="p-value of a zone",
                DECAY_LENGTH="Decay length of the exponential",
                EXPONENT="Exponent of the power law",
            ),
            *define.texts(VERDICT="zone, none, no background or too few"),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.5))
        frame = mapped.frame
        measure = partial(
            core.distance_profile,
            mapped.network,
            _read_features(run, frame),
            run.number("STEP"),
            max_distance=run.number("MAX_DISTANCE"),
            slack=run.number("SLACK"),
            align=run.switch("ALIGN"),
        )
        profile = detached(lambda share: measure(progress=share), run.progress(0.5, 0.9))
        run.settle("STEP", profile.edges[1] - profile.edges[0], frame.unit)
        zone = profile.zone
        decay_length, exponent = [fit.rate for fit in zone.fits] or (None, None)
        run.give(
            ZONE_WIDTH=zone.width,
            ZONE_LOWER=zone.lower,
            ZONE_UPPER=zone.upper,
            BACKGROUND=zone.background,
            P_VALUE=zone.p_value,
            DECAY_LENGTH=decay_length,
            EXPONENT=exponent,
            VERDICT=zone.verdict,
        )
        run.outputs.layer("OUTPUT", core.tables.profile_columns(profile))
        run.outputs.layer(
            "BANDS",
            core.tables.band_columns(profile),
            Geometries.polygons(profile.polygons, frame),
            look=look.Look("p21", graduated=True, skewed=True, opacity=0.7),
        )
        run.outputs.layer("WIDTHS", core.tables.damage_zone_columns(profile))
        run.outputs.layer("FITS", core.tables.decay_columns(profile))
        page = core.reports.distance_profile_page(profile, run.source(frame.unit))
        run.publish(page, run.progress(0.9, 1))


def _read_features(run: Run, frame: Frame) -> Any:
    from shapely.geometry import Point

    from ...core.geometry.window import polygons_in

    layer, progress = run.input("FROM"), run.progress(0.5, 0.5)
    if layer.family == "polygons":
        return polygons_in(read_polygons(run, layer, frame)[0])
    if layer.family == "points":
        xy = layer.points(progress)[0][:, :2]
        require_finite(xy, f"A point of '{layer.name}'")
        return [Point(one) for one in frame.to_plane(xy, layer.crs)]
    lines = layer.lines(progress)[0]
    require_finite(lines.xy, f"A line of '{layer.name}'")
    return core.Lines(frame.to_plane(lines.xy, layer.crs), lines.offsets)

"""Curves against distance: their parameters, and the study that tests and writes them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ... import core
from ...core.base.errors import FracPatternError
from ...core.base.progress import stages
from ...core.base.threads import detached
from ...core.network.sets import ALL
from ..framework import parameters as define
from ..framework.run import Run
from .points import Patterns, pattern_parameters
from .windows import trend_scale_parameter

if TYPE_CHECKING:
    from ...core.points.scales import Bandwidth, Distances

CORRECTIONS = ("translation", "area", "none")
NULL_MODELS = {
    "Random points": "random points",
    "Random labelling": "random labelling",
    "Shuffled traces": "shuffled traces",
    "Automatic": None,
    "Shifted groups": "shifted groups",
    "Shuffles that keep the trend": "shuffles that keep the trend",
    "Shuffles that keep abutment": "shuffles that keep abutment",
}


def distance_parameters() -> list[define.Parameter]:
    return [
        define.distance(
            "MAX_DISTANCE",
            "Largest distance",
            "By default about half the window's width, or less where the points are very many.",
        ),
        *define.advanced(
            define.integer(
                "STEPS",
                "Number of distances",
                "Up to the largest. By default 50, or up to 200 if rings would leave gaps.",
                None,
                1,
                2000,
            ),
            define.choice(
                "SPACING",
                "Spacing of the distances",
                "Logarithmic distances start at a hundredth of the largest.",
                ["Linear", "Logarithmic"],
            ),
            define.text(
                "DISTANCES",
                "List of distances",
                "Such as 0.5, 1, 2. It overrides the largest distance, the number and the spacing.",
            ),
        ),
    ]


def azimuths_parameter() -> define.Parameter:
    return define.text(
        "AZIMUTHS",
        "Azimuths",
        "Directions that get a curve of their own, in degrees from north, such as 40, 130. The "
        "curve for all directions is always given.",
    )


def testing_parameters(tolerance: float | None) -> list[define.Parameter]:
    return [
        define.simulations(),
        *define.advanced(
            define.number(
                "AZIMUTH_TOLERANCE",
                "Azimuth tolerance (°)",
                "A pair counts for an azimuth if its line lies within this angle of it."
                + " By default, 15 for K and 5 for g." * (tolerance is None),
                tolerance,
                high=90,
            ),
            define.choice(
                "NULL_MODEL",
                "Null model",
                "What chance means. Random points: as many points, anywhere in the window. Random "
                "labelling: the same points, with marks or groups permuted. Shuffled traces: the "
                "same traces at random positions. Shifted groups: one whole group moved against "
                "the other, for a cross statistic. Automatic takes shuffled traces for lines and "
                "random points for points; but for points and trace centres, random labelling for "
                "marks (but for lengths that are often cut) and shifted groups between two groups. "
                "Shuffles that keep the trend: random "
                "positions, but each set or group stays dense where it is dense and sparse where "
                "it is sparse; K and g are then inhomogeneous. Shuffles that keep abutment: the "
                "same traces at random positions where they still end against and cross each "
                "other as often as on the map; use this for nodes and branches.",
                list(NULL_MODELS),
                3,
            ),
            define.seed(),
        ),
        trend_scale_parameter(),
    ]


def curve_parameters(tolerance: float | None, sets: str = "none") -> list[define.Parameter]:
    return [
        *pattern_parameters(sets),
        azimuths_parameter(),
        *distance_parameters(),
        *testing_parameters(tolerance),
    ]


def bandwidth_parameter() -> list[define.Parameter]:
    return define.advanced(
        define.text(
            "BANDWIDTH",
            "Bandwidth",
            "The half-width of the ring at each distance; wider is smoother. By default, a tenth "
            "of the points' typical spacing. Three values, such as 0.05, 0.2, 1, give one "
            "half-width below the distance 1 and another above.",
        )
    )


def inhomogeneous_parameter() -> define.Parameter:
    return define.switch(
        "INHOMOGENEOUS",
        "Allow for a trend in intensity (inhomogeneous K and g)",
        "Where points are denser in one part of the map, plain K and g look clustered. This "
        "weights each pair by one over the intensities at its two points, which leaves the "
        "arrangement net of the trend. The automatic null model then keeps the trend.",
        optional=True,
    )


def correction_parameter() -> define.Parameter:
    return define.choice(
        "CORRECTION",
        "Edge correction of K",
        "Points near the boundary lack neighbours. Translation weights each pair by how seldom the "
        "window can hold it. Area scales each point's count by the part of its disc "
        "that was mapped.",
        [name.capitalize() for name in CORRECTIONS],
    )


def reading_output() -> define.Parameter:
    return define.sink(
        "READING",
        "Significant features",
        "A row for each range of repulsion or clustering, each maximum and each alignment.",
        usual=False,
    )


def curve_outputs() -> list[Any]:
    return [
        *define.findings_outputs(),
        define.sink("OUTPUT", "Curves", "A row for each group, azimuth and distance."),
        reading_output(),
        *define.numbers(P_VALUE="p-value, allowing for all the curves", POINT_COUNT="Points"),
    ]


def read_distances(run: Run) -> Distances:
    if listed := run.numbers("DISTANCES"):
        return listed
    return core.Steps(
        run.number("MAX_DISTANCE"),
        run.integer("STEPS") if run.raw("STEPS") else None,
        run.choice("SPACING") == 1,
    )


def read_bandwidth(run: Run) -> Bandwidth:
    return run.numbers("BANDWIDTH") or None


def read_options(run: Run, patterns: Patterns, *, for_rings: bool = True) -> dict[str, Any]:
    """Return what every question takes. All groups get the same distances."""
    from ...core.points.scales import resolve_distances
    from ...core.points.statistics import require_points

    everything = patterns.of(ALL)
    if patterns.kind != "points" and not len(everything):
        raise FracPatternError(f"Too few points: the map has no {patterns.kind}.")
    require_points(len(everything))
    options = {
        "distances": resolve_distances(read_distances(run), everything, for_rings=for_rings),
        "null_model": list(NULL_MODELS.values())[run.choice("NULL_MODEL")],
        "trend_scale": run.number("TREND_SCALE"),
    }
    if run.has("INHOMOGENEOUS"):
        options["inhomogeneous"] = run.switch("INHOMOGENEOUS")
    tolerance = run.number("AZIMUTH_TOLERANCE")
    return options if tolerance is None else {**options, "azimuth_tolerance": tolerance}


def run_study(
    run: Run,
    patterns: Patterns,
    subjects: Sequence[core.Subject],
    uncorrected: Sequence[core.Subject] = (),
) -> core.Study:
    """`uncorrected` are the same subjects without edge correction, which the page then draws."""
    simulations = run.integer("SIMULATIONS")
    testing, plotting = stages(run.progress(0.02, 0.97), [simulations + 1, len(uncorrected) > 0])
    test = partial(core.study, subjects, simulations=simulations, seed=run.integer("SEED"))
    study = detached(lambda share: test(progress=share), testing)
    run.give(P_VALUE=study.p_value, POINT_COUNT=sum(p.curves.point_count for p in study.parts))
    if any(part.curves.isotropic.is_inhomogeneous for part in study.parts):
        run.settle("INHOMOGENEOUS", "yes")
    if len(study.trend_scales) == 1:
        run.settle("TREND_SCALE", study.trend_scales[0], patterns.frame.unit)
    write_study(run, study, "OUTPUT")
    plain = None
    if uncorrected:
        plain = detached(
            lambda share: core.study(uncorrected, simulations=0, progress=share), plotting
        )
    page = core.reports.curves_page(study, run.source(patterns.frame.unit), plain)
    run.publish(page, run.progress(0.97, 1))
    return study


def write_study(run: Run, study: core.Study, curves_output: str) -> None:
    if run.wants(curves_output):
        run.outputs.layer(
            curves_output, core.tables.curve_columns(study), progress=run.progress(0, 0)
        )
    run.outputs.layer("READING", core.tables.reading_columns(study))

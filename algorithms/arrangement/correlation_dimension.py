from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import ARRANGEMENT, Algorithm
from ..framework.run import Run
from ..subjects.points import HEIGHT, Patterns, pattern_parameters


class CorrelationDimension(Algorithm):
    """Measures how the number of pairs grows with distance: as its square for random points in a
    plane, as its cube in space, and more slowly for clustered ones.

    The dimension means something only where the local slope is level over a wide range, so look at
    the report. One cluster size also lowers the slope, and is no fractal.
    """

    ID = "correlationdimension"
    TITLE = "Correlation dimension"
    GROUP = ARRANGEMENT
    TAGS = "fractal, scaling, power law, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            *pattern_parameters(),
            define.choice(
                "SPACE",
                "Space",
                "In 3D the window is a prism, from the lowest point to the highest.",
                ["3D if the points have different heights", "2D", "3D"],
            ),
            define.distance(
                "FIT_FROM", "Fit from", "By default, the distance that holds 100 pairs."
            ),
            define.distance(
                "FIT_TO", "Fit to", "By default, about a quarter of the window's width."
            ),
            *define.advanced(
                define.switch(
                    "EDGE_CORRECTION",
                    "Correct for the boundary",
                    "Without this the dimension comes out too low, as in much older work.",
                    True,
                )
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT", "Pair counts", "The share of pairs and its local slope at each distance."
            ),
            *define.numbers(
                DIMENSION="Dimension (of the first group)",
                STANDARD_ERROR="Its standard error",
                RANGE_FROM="Start of its fit",
                RANGE_TO="End of its fit",
            ),
        ]

    def compute(self, run: Run) -> None:
        patterns = Patterns.read(run, run.progress(0, 0.2), in_space=run.choice("SPACE") != 1)
        in_space = _is_in_space(run, patterns.of("all"))
        fit = partial(
            core.correlation_dimension,
            fit_from=run.number("FIT_FROM"),
            fit_to=run.number("FIT_TO"),
            edge_correction=run.switch("EDGE_CORRECTION"),
        )
        groups = patterns.each(
            run,
            lambda points, progress: fit(
                points, z=points.marks[HEIGHT] if in_space else None, progress=progress
            ),
            run.progress(0.2, 0.97),
        )
        first = next(iter(groups.values()))
        run.give(
            DIMENSION=first.quoted,
            STANDARD_ERROR=None if first.flaw else first.standard_error,
            RANGE_FROM=first.fit_range[0],
            RANGE_TO=first.fit_range[1],
        )
        tables = [core.tables.dimension_columns(*item) for item in groups.items()]
        run.outputs.layer("OUTPUT", core.tables.stacked(tables))
        titled = {patterns.title(name): result for name, result in groups.items()}
        run.publish(
            core.reports.dimension_page(titled, run.source(patterns.frame.unit)),
            run.progress(0.97, 1),
        )


def _is_in_space(run: Run, points: core.PointPattern) -> bool:
    space, z = run.choice("SPACE"), points.marks.get(HEIGHT)
    has_heights = z is not None and bool(z.max() > z.min())  # False if any is missing
    if space == 2 and not has_heights:
        raise core.FracPatternError("A dimension in 3D needs points that have different heights.")
    if space == 0 and has_heights:
        run.warn(
            "The points have heights, so they are taken to fill a volume. Choose 2D for "
            "points on a surface."
        )
    return has_heights and space != 1

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import ARRANGEMENT, Algorithm
from ..framework.run import Run
from ..gis import look
from ..subjects.points import Patterns, pattern_parameters


class LocalK(Algorithm):
    """Marks the points that lie in clustered or anticlustered places.

    Each point's count of neighbours is compared with that among random points. Among many points
    some would stand out by chance, so the test limits the share of such false discoveries.

    Nodes and branch centres have clustered places even in a random network.
    """

    ID = "localk"
    TITLE = "Local K"
    GROUP = ARRANGEMENT
    TAGS = "hot spots, clusters, swarms, corridors, local"

    def definitions(self) -> Iterable[Any]:
        return [
            *pattern_parameters(),
            define.text(
                "DISTANCES",
                "List of distances",
                "The radii to try, such as 1, 2, 4. By default, those that hold about 5, 15 "
                "and 45 points.",
            ),
            *define.advanced(
                define.number(
                    "FALSE_DISCOVERY_RATE",
                    "False discovery rate",
                    "The share of the marked points that may be marked by chance.",
                    0.05,
                    high=1,
                )
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Local K",
                "Each point, with its verdict at the distance where it stands out most.",
                define.POINTS,
            ),
            *define.numbers(
                N_CLUSTERED="Points in clustered places",
                N_ANTICLUSTERED="Points in anticlustered places",
            ),
        ]

    def compute(self, run: Run) -> None:
        distances = run.numbers("DISTANCES") or None
        patterns = Patterns.read(run, run.progress(0, 0.5))
        test = partial(
            core.local_k, distances=distances, false_discovery_rate=run.real("FALSE_DISCOVERY_RATE")
        )
        groups = patterns.each(
            run, lambda points, progress: test(points, progress=progress), run.progress(0.5, 0.85)
        )
        verdicts = [verdict for local in groups.values() for verdict in local.verdict.tolist()]
        run.give(
            N_CLUSTERED=verdicts.count("clustered"), N_ANTICLUSTERED=verdicts.count("anticlustered")
        )
        columns = core.tables.stacked([core.tables.local_columns(*item) for item in groups.items()])
        patterns.write(
            run,
            "OUTPUT",
            columns,
            [local.points for local in groups.values()],
            look.VERDICTS,
            run.progress(0.85, 0.96),
        )
        titled = {patterns.title(name): local for name, local in groups.items()}
        run.publish(
            core.reports.local_page(titled, run.source(patterns.frame.unit)), run.progress(0.96, 1)
        )

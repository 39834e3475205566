from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.progress import Progress
from ...core.base.threads import detached
from ...core.network.sets import group_title
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..subjects.trace_map import TraceMap, network_parameters


class Lengths(Algorithm):
    """Estimates the true lengths of traces and branches, whole and per set.

    The boundary cuts long traces short, and they hit the mapped area more often than short ones.
    The histogram and the fitted laws allow for both. The laws are ranked by AIC. One
    whose parameters the data do not fix is marked as degenerate, and gets no values.
    """

    ID = "lengths"
    TITLE = "Length distributions"
    GROUP = MEASUREMENT
    TAGS = "power law, lognormal, Kaplan-Meier, censoring, Miles-Lantuejoul, fit"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.choice(
                "OBJECTS",
                "Objects",
                "Whole traces, the branches between their nodes, or both.",
                ["Traces", "Branches", "Both"],
                2,
            ),
            define.distance(
                "MIN_LENGTH",
                "Shortest length that was mapped in full",
                "The fits ignore what is shorter.",
            ),
            *define.advanced(
                define.distance(
                    "CUT_OFF", "Cut-off of the power law", "By default, where it fits best."
                ),
                define.distance(
                    "MAX_LENGTH",
                    "Upper limit of the power law",
                    "By default, ten times the mapped area's diameter.",
                ),
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Fitted laws", "A row for each set, law and parameter."),
            define.sink(
                "HISTOGRAM",
                "Corrected histogram",
                "It allows for the boundary.",
                usual=False,
            ),
            define.sink(
                "SURVIVAL", "Kaplan-Meier curve", "A row for each visible length.", usual=False
            ),
            *define.texts(BEST_LAW="Best law (of the first objects)"),
            *define.numbers(
                MEAN_LENGTH="Its mean",
                EXPONENT="Density exponent of their power-law tail",
                TAIL_FROM="Its cut-off",
            ),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.35))
        network = mapped.network
        kinds = (["traces"], ["branches"], ["traces", "branches"])[run.choice("OBJECTS")]
        measure = partial(
            core.length_statistics,
            shortest=run.real("MIN_LENGTH"),
            cut_off=run.number("CUT_OFF"),
            longest=run.number("MAX_LENGTH"),
        )
        titles = {
            (kind, name): group_title(kind, name)
            for kind in kinds
            for name in network.sets.row_names
        }

        def fit(key: tuple[str, str], progress: Progress) -> core.Lengths:
            objects = network.objects(key[0]).in_set(key[1])
            return detached(lambda share: measure(objects, progress=share), progress)

        results = list(run.each(titles, fit, run.progress(0.35, 0.9)).values())
        ranking, tail = results[0].whole_range, results[0].tail
        best, power = ranking and ranking.best, tail and tail.of("power law")
        run.give(
            BEST_LAW=best and best.law.name,
            MEAN_LENGTH=best and best.estimates["mean"],
            EXPONENT=power and power.estimates["density exponent"],
            TAIL_FROM=tail and tail.cut_off,
        )
        run.outputs.layer("OUTPUT", core.tables.length_fit_columns(results))
        run.outputs.layer("HISTOGRAM", core.tables.histogram_columns(results))
        run.outputs.layer(
            "SURVIVAL", core.tables.survival_columns(results), progress=run.progress(0.9, 0.92)
        )
        run.publish(
            core.reports.lengths_page(results, run.source(mapped.frame.unit)), run.progress(0.92, 1)
        )

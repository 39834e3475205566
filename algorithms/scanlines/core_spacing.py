from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ...core.base.progress import Progress
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..subjects.boreholes.core_log import CoreLog, core_log_parameters


class CoreSpacing(Algorithm):
    """Estimates the distribution of fracture spacings from counts per interval of core.

    Several models are fitted, each is checked by simulating the log, and the best is recommended.
    You are told if none fits. One of them finds intact and crushed zones along the holes. Values
    such as >20 or 5-10 count as bounds. Codes such as N.I. are left out and reported, never read
    as zero.
    """

    ID = "corespacing"
    TITLE = "Spacing from counts along cores"
    GROUP = SCANLINES
    TAGS = "fracture index, fracture frequency, drill core, borehole"

    def definitions(self) -> Iterable[Any]:
        return [
            *core_log_parameters(),
            *define.advanced(
                define.integer(
                    "SIMULATIONS",
                    "Simulations",
                    "Of the log, to validate each model.",
                    99,
                    19,
                    9999,
                ),
                define.seed(),
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT", "Spacing distributions", "The cumulative distribution of each model."
            ),
            define.sink("MODELS", "Models", "Each model's parameters and validation.", usual=False),
            define.sink(
                "ZONES",
                "Zones",
                "The zones down each hole, if that model is recommended, and the non-intact core.",
                usual=False,
            ),
            *define.texts(BEST_MODEL="Recommended model (for the first set)"),
            *define.numbers(
                MEDIAN_SPACING="Its median spacing",
                P_VALUE="Its p-value; it fits if this is above 0.05",
            ),
        ]

    def compute(self, run: Run) -> None:
        log = CoreLog.read(run, run.progress(0, 0.05))

        def estimate(name: str, progress: Progress) -> core.CoreSpacing:
            return core.core_spacing(
                log.counts(name),
                factor=log.spacing_factor(name),
                simulations=run.integer("SIMULATIONS"),
                seed=run.integer("SEED"),
                progress=progress,
            )

        sets = run.each({name: name for name in log.sets}, estimate, run.progress(0.05, 0.85))
        best = next(iter(sets.values())).candidates[0]
        run.give(BEST_MODEL=best.model.name, MEDIAN_SPACING=best.median, P_VALUE=best.p_value)
        run.outputs.layer("OUTPUT", core.tables.core_spacing_columns(sets))
        run.outputs.layer("MODELS", core.tables.core_model_columns(sets))
        run.outputs.layer("ZONES", core.tables.core_zone_columns(sets))
        run.publish(
            core.reports.core_spacing_page(sets, run.source(log.unit)), run.progress(0.85, 1)
        )

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.parsing import parse_intervals
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..subjects.scanlines.logs import Logs, scales_parameter, scanline_parameters

#: Options of MODE.
_AUTOMATIC, _FILL = 0, 2


class ScanlineReconstruct(Algorithm):
    """Simulates fractures along a line that have the same K-function as the observed ones.

    It makes look-alike lines, fills gaps while keeping every observed fracture, or extends a line
    beyond its ends. It imitates all the observed rock, or a reference stretch that you choose.
    """

    ID = "scanlinereconstruct"
    TITLE = "Reconstruct a scanline"
    GROUP = SCANLINES
    TAGS = "simulation, realisation, imputation, gap filling, borehole"

    def definitions(self) -> Iterable[Any]:
        return [
            *scanline_parameters(),
            define.choice(
                "MODE",
                "What to make",
                "Automatic fills the gaps and extensions if there are any, and otherwise "
                "makes a new line.",
                [
                    "Automatic",
                    "A new line; gaps stay empty",
                    "The observed line, with gaps and extensions filled",
                ],
            ),
            define.text(
                "REFERENCE",
                "Reference stretch",
                "Such as 40-60, or several with commas. Simulated fractures take their frequency "
                "and K from there alone. By default, from all that was observed.",
            ),
            define.integer(
                "REALISATIONS", "Realisations", "How many to make of each line.", 1, 1, 10000
            ),
            define.integer(
                "ITERATIONS",
                "Most moves",
                "The search stops sooner if it reaches the target misfit, or no move helps.",
                100000,
                0,
                100000000,
            ),
            *scales_parameter(),
            *define.advanced(
                define.text(
                    "WEIGHTS",
                    "Weights of the scales",
                    "One for each listed scale. By default, relative errors count alike "
                    "at all scales.",
                ),
                define.number(
                    "TARGET_MISFIT",
                    "Target misfit",
                    "The root mean square of K's relative error at which to stop.",
                    0.002,
                ),
                define.number(
                    "EXTEND_FROM",
                    "Extend from",
                    "A position before the start.",
                    low=define.ANYWHERE,
                ),
                define.number(
                    "EXTEND_TO", "Extend to", "A position after the end.", low=define.ANYWHERE
                ),
                define.seed(),
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Realisations", "A row for each fracture of each realisation."),
            *define.numbers(MISFIT="Largest misfit"),
        ]

    def compute(self, run: Run) -> None:
        logs = Logs.read(run, run.progress(0, 0.05))
        start, end, mode = run.number("EXTEND_FROM"), run.number("EXTEND_TO"), run.choice("MODE")
        has_gaps = any(log.line.has_gaps for log in logs.logs)
        keep = mode == _FILL or (
            mode == _AUTOMATIC and (has_gaps or start is not None or end is not None)
        )
        make = partial(
            core.reconstruct_scanline,
            keep_observed=keep,
            start=start,
            end=end,
            reference=parse_intervals(run.text("REFERENCE"), run.label("REFERENCE")),
            distances=run.numbers("DISTANCES") or None,
            weights=run.numbers("WEIGHTS") or None,
            realisations=run.integer("REALISATIONS"),
            iterations=run.integer("ITERATIONS"),
            tolerance=run.real("TARGET_MISFIT"),
            seed=run.integer("SEED"),
        )
        results = logs.each(
            lambda log, progress: make(log.line, progress=progress), run.progress(0.05, 0.8)
        )
        misfits = [made.misfit for one in results for made in one.realisations]
        run.give(MISFIT=max((value for value in misfits if value >= 0), default=None))
        run.outputs.layer(
            "OUTPUT", core.tables.realisation_columns(results), progress=run.progress(0.8, 0.85)
        )
        run.publish(
            core.reports.reconstruction_page(results, run.source(logs.unit)), run.progress(0.85, 1)
        )

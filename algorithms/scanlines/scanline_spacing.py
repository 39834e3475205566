from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ... import core
from ...core.base.progress import Progress
from ...core.formats.table_values import scale
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..subjects.boreholes.orientations import orientation_parameters
from ..subjects.scanlines.arrangement import arrangement_outputs, give_arrangement
from ..subjects.scanlines.line_sets import LineSets, across_parameter
from ..subjects.scanlines.logs import Log, Logs, scanline_parameters

_STANDARD_PIECE = 0.1


class ScanlineSpacing(Algorithm):
    """Describes the spacings along scanlines or holes: P10, mean, median, Cv, RQD and fitted laws.

    Each line gets one verdict: random, regular, clustered, a trend, or undecided if it has too few
    fractures. A trend comes with its size and direction, and clusters with their width and any
    period. With the orientations of set and hole, it also gives the true spacing of each
    set; a line that pools several has none of its own. Placed fractures bring both with them.
    """

    ID = "scanlinespacing"
    TITLE = "Spacing statistics"
    GROUP = SCANLINES
    TAGS = "P10, RQD, Cv, Kuiper, stick plot, borehole"

    def definitions(self) -> Iterable[Any]:
        return [
            *scanline_parameters(),
            *orientation_parameters(),
            *across_parameter(),
            *define.advanced(
                define.number(
                    "RQD_THRESHOLD",
                    "Shortest piece for RQD",
                    "In the positions' unit. If that is known, 0.1 stands for the standard 0.1 m.",
                    _STANDARD_PIECE,
                ),
                define.simulations(999),
                define.seed(),
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Spacing statistics", "A row for each line."),
            define.sink(
                "FITS", "Fitted laws", "A row for each line, law and parameter.", usual=False
            ),
            define.sink(
                "SETS",
                "Spacing by set",
                "A row for each set, over all the lines: its true spacing beside the apparent one.",
                usual=False,
            ),
            *define.numbers(
                P10="P10 (of the first line)",
                MEAN_SPACING="Its mean spacing",
                TRUE_SPACING="Its true mean spacing",
                CV="Its Cv",
                RQD="Its RQD",
            ),
            *arrangement_outputs(),
        ]

    def compute(self, run: Run) -> None:
        logs = Logs.read(run, run.progress(0, 0.1), fewest=1)
        sets = LineSets.read(run, logs)
        by_set = sets.by_set(run.progress(0.1, 0.2))
        describe = partial(
            core.spacing_statistics,
            rqd_threshold=_rqd_threshold(run, logs.unit),
            simulations=run.simulations(39),
            seed=run.integer("SEED"),
        )

        def of_log(log: Log, progress: Progress) -> core.Spacing:
            if run.switch("ACROSS"):
                return describe(log.line, factor=1.0, progress=progress)
            across = sets.across(log)
            factor = sets.factor(log) if across is None else across.length / log.line.length
            spacing = describe(log.line, factor=factor, progress=progress)
            return replace(spacing, across=across, is_one_set=not sets.is_pooled(log))

        results = sets.as_measured().each(of_log, run.progress(0.2, 0.7))
        first = results[0]
        give_arrangement(run, first.arrangement)
        run.give(P10=first.p10, MEAN_SPACING=first.mean, CV=first.cv, RQD=first.rqd)
        run.give(TRUE_SPACING=first.true_mean)
        run.outputs.layer("SETS", core.tables.set_spacing_columns(by_set))
        run.outputs.layer("OUTPUT", core.tables.spacing_columns(results))
        run.outputs.layer("FITS", core.tables.spacing_fit_columns(results))
        page = core.reports.spacing_page(results, run.source(logs.unit), sets=by_set)
        run.publish(page, run.progress(0.7, 1))


def _rqd_threshold(run: Run, unit: str) -> float:
    given = run.real("RQD_THRESHOLD")
    standard = _STANDARD_PIECE * scale("m", unit)
    if given != _STANDARD_PIECE or standard == given:
        return given
    spelt = {"ft": "feet", "in": "inches"}.get(unit, unit)
    run.warn(
        f"The positions are in {spelt}, so RQD counts pieces of at "
        f"least {standard:.3g} {unit}, which is the standard 0.1 m."
    )
    run.settle("RQD_THRESHOLD", standard, unit)
    return standard

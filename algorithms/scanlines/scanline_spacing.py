from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.formats.table_values import scale
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..subjects.holes import Orientations, orientation_parameters
from ..subjects.scanlines import Logs, arrangement_outputs, give_arrangement, scanline_parameters

_STANDARD_PIECE = 0.1


class ScanlineSpacing(Algorithm):
    """Describes the spacings along scanlines or holes: P10, mean, median, Cv, RQD and fitted laws.

    Each line gets one verdict: random, regular, clustered, a trend, or undecided if it has too few
    fractures. A trend comes with its size and direction, and clusters with their width and any
    period. With the orientations of set and hole, it also gives the true spacing.
    """

    ID = "scanlinespacing"
    TITLE = "Spacing statistics"
    GROUP = SCANLINES
    TAGS = "P10, RQD, Cv, Kuiper, stick plot, borehole"

    def definitions(self) -> Iterable[Any]:
        return [
            *scanline_parameters(),
            *orientation_parameters(),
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
            *define.numbers(
                P10="P10 (of the first line)",
                MEAN_SPACING="Its mean spacing",
                CV="Its Cv",
                RQD="Its RQD",
            ),
            *arrangement_outputs(),
        ]

    def compute(self, run: Run) -> None:
        logs = Logs.read(run, run.progress(0, 0.1), fewest=1)
        planes = Orientations.read(run, logs.table)
        describe = partial(
            core.spacing_statistics,
            rqd_threshold=_rqd_threshold(run, logs.unit),
            simulations=run.simulations(39),
            seed=run.integer("SEED"),
        )
        results = logs.each(
            lambda log, progress: describe(
                log.line, factor=planes.spacing_factor(log.rows), progress=progress
            ),
            run.progress(0.1, 0.7),
        )
        first = results[0]
        give_arrangement(run, results[0].arrangement)
        run.give(P10=first.p10, MEAN_SPACING=first.mean, CV=first.cv, RQD=first.rqd)
        run.outputs.layer("OUTPUT", core.tables.spacing_columns(results))
        run.outputs.layer("FITS", core.tables.spacing_fit_columns(results))
        run.publish(core.reports.spacing_page(results, run.source(logs.unit)), run.progress(0.7, 1))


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

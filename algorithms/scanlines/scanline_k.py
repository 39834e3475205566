from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..subjects.boreholes.orientations import orientation_parameters
from ..subjects.scanlines.arrangement import arrangement_outputs, give_arrangement
from ..subjects.scanlines.line_sets import across_parameter, measured_logs
from ..subjects.scanlines.logs import scales_parameter, scanline_parameters


class ScanlineK(Algorithm):
    """Shows at which scales the fractures along a scanline or hole are clustered, regular or
    random.

    Normalised K is 1 for random fractures. It comes with a global test, an uncertainty band, the
    correlation dimension, and the normalised correlation count of Marrett et al. (2018).
    Where the frequency has a trend, the test is net of it.
    """

    ID = "scanlinek"
    TITLE = "K-function along scanlines"
    GROUP = SCANLINES
    TAGS = "Ripley, correlation count, NCC, clustering, borehole, fractal"

    def definitions(self) -> Iterable[Any]:
        return [
            *scanline_parameters(),
            define.simulations(),
            *scales_parameter(),
            *across_parameter(),
            *orientation_parameters(optional=True),
            *define.advanced(
                define.number(
                    "FIT_FROM",
                    "Fit the dimension from",
                    "By default, the scale that holds 100 pairs.",
                ),
                define.number(
                    "FIT_TO",
                    "Fit the dimension to",
                    "By default, a quarter of the observed length.",
                ),
                define.seed(),
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Curves", "A row for each line and scale."),
            *define.numbers(
                P_VALUE="p-value, allowing for all the lines",
                DIMENSION="Correlation dimension (of the first line)",
            ),
            *arrangement_outputs(),
        ]

    def compute(self, run: Run) -> None:
        _, logs = measured_logs(run, run.progress(0, 0.1))
        results = core.scanline_k(
            [log.line for log in logs.logs],
            distances=run.numbers("DISTANCES") or None,
            fit_from=run.number("FIT_FROM"),
            fit_to=run.number("FIT_TO"),
            simulations=run.simulations(),
            seed=run.integer("SEED"),
            progress=run.progress(0.1, 0.8),
        )
        p_values = [one.k.envelope.adjusted_p_value for one in results if one.k.envelope]
        fit = results[0].dimension
        give_arrangement(run, results[0].arrangement)
        run.give(P_VALUE=min(p_values, default=None), DIMENSION=fit and fit.quoted)
        run.outputs.layer("OUTPUT", core.tables.scanline_curve_columns(results))
        run.publish(
            core.reports.scanline_k_page(results, run.source(logs.unit)), run.progress(0.8, 1)
        )

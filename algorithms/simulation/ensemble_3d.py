from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..subjects.discs.model import disc_parameters, read_disc_model
from ..subjects.discs.sweeps import read_sweeps, sweep_output, sweep_parameters

#: Of the box, if no extent is given.
_SIDE = 90


class Ensemble3d(Algorithm):
    """Simulates a 3D model many times, and gives the mean and spread of the correlation dimension,
    and the mean density of centres (the E-type) with its correlation to the prior.

    It can sweep over g, h, the number of sequences and the zones' sizes, and overlay the results.
    """

    ID = "ensemble3d"
    TITLE = "Ensemble of 3D networks"
    GROUP = SIMULATION
    TAGS = "E-type, fractal, realisations, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            *disc_parameters(_SIDE, "1.8"),
            define.integer("REALISATIONS", "Realisations", "How many to simulate.", 10, 1, 100000),
            *define.advanced(
                define.integer(
                    "CELLS",
                    "Cells of the E-type",
                    "About how many cells the mean density has. A finer prior keeps its own.",
                    1000,
                    1,
                    10000000,
                ),
                define.number(
                    "FIT_FROM",
                    "Fit the dimension from",
                    "By default, the distance that holds 100 pairs.",
                ),
                define.number(
                    "FIT_TO",
                    "Fit the dimension to",
                    "By default, about a quarter of the box's side.",
                ),
            ),
            *sweep_parameters(),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Realisations", "A row for each."),
            define.raster_output(
                "RASTER",
                "Mean density",
                "Centres per volume. Its bands are layers of the box, from the bottom up.",
            ),
            sweep_output(),
            *define.numbers(
                DIMENSION="Mean correlation dimension",
                DIMENSION_SD="Its standard deviation",
                CORRELATION="Correlation of the E-type with the prior",
            ),
        ]

    def compute(self, run: Run) -> None:
        model, frame = read_disc_model(run, _SIDE)
        sweep = core.ensemble_sweep(
            model,
            read_sweeps(run),
            realisations=run.integer("REALISATIONS"),
            cells=run.integer("CELLS"),
            fit_from=run.number("FIT_FROM"),
            fit_to=run.number("FIT_TO"),
            seed=run.integer("SEED"),
            progress=run.progress(0, 0.95),
        )
        result = sweep.results[0]
        mean, spread = result.dimension_mean_and_spread
        run.give(DIMENSION=mean, DIMENSION_SD=spread, CORRELATION=result.correlation)
        run.outputs.layer("OUTPUT", core.tables.swept_columns(sweep, core.tables.ensemble_columns))
        run.outputs.layer("CASES", core.tables.ensemble_sweep_columns(sweep))
        bands = {
            f"layer {number}": layer for number, layer in enumerate(result.mean_density.T, start=1)
        }
        run.outputs.raster("RASTER", bands, result.prior.low, result.prior.step, frame.crs)
        run.publish(
            core.reports.ensemble_page(sweep, run.source(frame.unit)), run.progress(0.95, 1)
        )

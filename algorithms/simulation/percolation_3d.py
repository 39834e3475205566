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
_SIDE = 30


class Percolation3d(Algorithm):
    """Estimates the probability that a 3D model percolates, against the percolation parameter: the
    sum of the cubed diameters over the box's volume.

    It can sweep over g, h, the number of sequences and the zones' sizes, and overlay the results.
    """

    ID = "percolation3d"
    TITLE = "Percolation threshold of a 3D model"
    GROUP = SIMULATION
    TAGS = "percolation, threshold, connectivity, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            *disc_parameters(_SIDE, "3", counted=False),
            define.text("LEVELS", "Percolation parameters", "The levels to try.", "1, 2, 3, 4, 6"),
            define.integer("REALISATIONS", "Realisations", "At each level.", 10, 1, 100000),
            *sweep_parameters(),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Probability of percolation", "A row for each level."),
            sweep_output(),
            *define.numbers(THRESHOLD="The level at which half percolate"),
        ]

    def compute(self, run: Run) -> None:
        model, frame = read_disc_model(run, _SIDE)
        sweep = core.percolation_sweep(
            model,
            read_sweeps(run),
            run.numbers("LEVELS"),
            realisations=run.integer("REALISATIONS"),
            seed=run.integer("SEED"),
            progress=run.progress(0, 0.95),
        )
        run.give(THRESHOLD=sweep.results[0].threshold)
        run.outputs.layer(
            "OUTPUT", core.tables.swept_columns(sweep, core.tables.percolation_columns)
        )
        run.outputs.layer("CASES", core.tables.percolation_sweep_columns(sweep))
        run.publish(
            core.reports.percolation_page(sweep, run.source(frame.unit)), run.progress(0.95, 1)
        )

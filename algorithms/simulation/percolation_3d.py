from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..subjects.disc_model import disc_parameters, read_disc_model


class Percolation3d(Algorithm):
    """Estimates the probability that a 3D model percolates, against the percolation parameter: the
    sum of the cubed diameters over the box's volume.
    """

    ID = "percolation3d"
    TITLE = "Percolation threshold of a 3D model"
    GROUP = SIMULATION
    TAGS = "percolation, threshold, connectivity, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            *disc_parameters(30, "3", counted=False),
            define.text("LEVELS", "Percolation parameters", "The levels to try.", "1, 2, 3, 4, 6"),
            define.integer("REALISATIONS", "Realisations", "At each level.", 10, 1, 100000),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Probability of percolation", "A row for each level."),
            *define.numbers(THRESHOLD="The level at which half percolate"),
        ]

    def compute(self, run: Run) -> None:
        settings, frame = read_disc_model(run, 30)
        result = core.percolation_curve(
            settings,
            run.numbers("LEVELS"),
            realisations=run.integer("REALISATIONS"),
            seed=run.integer("SEED"),
            progress=run.progress(0, 0.95),
        )
        run.give(THRESHOLD=result.threshold)
        run.outputs.layer("OUTPUT", core.tables.percolation_columns(result))
        run.publish(
            core.reports.percolation_page(result, run.source(frame.unit)), run.progress(0.95, 1)
        )

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ...core.base.randomness import generator
from ...core.base.text import percent
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.discs.model import disc_parameters, read_disc_model

#: Of the box, if no extent is given.
_SIDE = 90

_NOTED_LOSS = 0.05


class Simulate3d(Algorithm):
    """Simulates disc-shaped fractures in a box, by the sequential process of Bonneau et al. (2016).

    Large fractures come first. Later ones are drawn to their tips, and kept out of their shadows.
    One sequence gives random positions. Centres lie in the box, so within a radius of its faces
    there is less fracture area than inside, unless the discs that reach in are added.
    """

    ID = "simulate3d"
    TITLE = "Simulate a 3D network"
    GROUP = SIMULATION
    TAGS = "DFN, discs, sequential, P32, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            *disc_parameters(_SIDE, "1.8"),
            *define.advanced(
                define.switch(
                    "MARGIN",
                    "Add the discs that reach in from outside",
                    "The box then has its P32 right up to its faces. They are placed at random, "
                    "and their sequence is 0.",
                    optional=True,
                )
            ),
            define.sink(
                "OUTPUT", "Fractures", "A polygon with heights for each fracture.", define.POLYGONS
            ),
            define.sink(
                "CENTRES", "Fracture centres", "With size, orientation and sequence.", define.POINTS
            ),
            *define.numbers(
                FRACTURE_COUNT="Fractures",
                RESULT_P30="P30 of the result",
                P32="P32",
                PERCOLATION_PARAMETER="Percolation parameter",
            ),
        ]

    def compute(self, run: Run) -> None:
        model, frame = read_disc_model(run, _SIDE)
        discs = core.simulate_discs(model, seed=run.integer("SEED"), progress=run.progress(0, 0.7))
        discs = _with_edges(run, discs, model)
        run.give(
            FRACTURE_COUNT=len(discs),
            RESULT_P30=discs.p30,
            P32=discs.p32,
            PERCOLATION_PARAMETER=discs.percolation_parameter,
        )
        columns = core.tables.disc_columns(discs)
        by_set = look.Look.by_set([one.name for one in model.sets])
        if run.wants("OUTPUT"):
            run.outputs.layer(
                "OUTPUT",
                columns,
                Geometries.in_space(discs.outlines(), frame),
                look=by_set,
                progress=run.progress(0.7, 0.9),
            )
        run.outputs.layer(
            "CENTRES",
            columns,
            Geometries.in_space(discs.centre, frame),
            look=by_set,
            progress=run.progress(0.9, 1),
        )


def _with_edges(run: Run, discs: core.Discs, model: core.DiscModel) -> core.Discs:
    from ...core.discs.margins import share_outside

    if run.switch("MARGIN"):
        return core.with_margin(discs, model, seed=generator(run.integer("SEED"), 1))
    if run.raw("MODEL") is not None and (lost := share_outside(discs)) > _NOTED_LOSS:
        run.warn(
            f"About {percent(lost)} of the fractures' area lies outside the box, which so holds "
            f"less than the model's P32; '{run.label('MARGIN')}' makes up for it."
        )
    return discs

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import FLOW, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..subjects.flow import flow_parameters, read_permeability

_TENSOR = ("kxx", "kxy", "kyy", "k1", "k2")


class Permeability(Algorithm):
    """Solves for the flow through the fractures as they connect, and gives the permeability
    tensor, the channels, and a grid of cells for a groundwater model.

    The report says how much is due to each set, to the arrangement and to the size of the map, and
    what FracPaQ and NetworkGT would give. A network that does not span the map gives zero, unless
    the matrix is permeable.

    The result goes with the cube of the aperture that you supply. A map is only a section:
    fractures that are apart in it may meet above or below.
    """

    ID = "permeability"
    TITLE = "Permeability and flow"
    GROUP = FLOW
    TAGS = "hydraulic conductivity, tensor, aperture, cubic law, groundwater, upscaling, Oda"

    def definitions(self) -> Iterable[Any]:
        return [
            *flow_parameters(),
            *define.findings_outputs(),
            define.sink(
                "BRANCHES",
                "Flow in the branches",
                "Each is drawn downstream, with its flow when the head falls by 1 m in each metre.",
                define.LINES,
            ),
            define.sink(
                "CELLS",
                "Permeability of cells",
                "Squares with a tensor each, in m² and in m/s. Each is solved all round.",
                define.POLYGONS,
            ),
            define.raster_output(
                "PRESSURE",
                "Pressure head",
                "In metres of the fluid, under the same gradient. Between the fractures it is that "
                "of the matrix, however tight.",
                usual=False,
            ),
            *define.numbers(
                **{name.upper(): f"{name} (m²)" for name in _TENSOR},
                K1_AZIMUTH="Azimuth of k1",
                ANISOTROPY="k1 over k2",
                CONDUCTIVITY="Mean hydraulic conductivity (m/s)",
                SPANS="1 if the network spans the map",
                CHANNEL_SHARE="Share of the length that carries 90 % of the flow",
                ODA_K="Mean of the Oda sum (m²)",
                OVER_SHUFFLED="Mean permeability over that of shuffled traces",
            ),
        ]

    def compute(self, run: Run) -> None:
        fluid = core.Fluid(run.real("DENSITY"), run.real("VISCOSITY"))
        result, frame = read_permeability(run, run.progress(0, 0.22))
        from ...core.reports.flow_findings import spanning_warnings  # which loads scipy

        run.warn(*result.warnings, *spanning_warnings(result))
        field = core.flow_field(result, run.number("GRADIENT_AZIMUTH"), fluid=fluid)
        if run.wants("CELLS"):
            _write_cells(run, result, fluid, frame)
        controls = None
        count = None if run.number("SIMULATIONS") is None else run.integer("SIMULATIONS")
        if run.wants("OUTPUT_HTML") or count:
            study = partial(core.flow_controls, result, simulations=count, seed=run.integer("SEED"))
            controls = detached(lambda share: study(progress=share), run.progress(0.28, 0.85))
        run.give(
            **{name.upper(): getattr(result, name) for name in (*_TENSOR, "k1_azimuth")},
            ANISOTROPY=result.anisotropy,
            CONDUCTIVITY=result.mean * fluid.conductivity,
            SPANS=int(result.spans),
            CHANNEL_SHARE=field.channel_share,
            ODA_K=result.oda.mean,
            OVER_SHUFFLED=controls.over_shuffled if controls else None,
        )
        if run.wants("BRANCHES"):
            run.outputs.layer(
                "BRANCHES",
                core.tables.flow_columns(field),
                Geometries.lines(field.lines, frame),
                look=look.FLOW,
                progress=run.progress(0.85, 0.93),
            )
        if run.wants("PRESSURE"):
            pixels, head = detached(field.head_map, run.progress(0.93, 0.94))
            bands = {"head (m)": head.T}
            run.outputs.raster("PRESSURE", bands, pixels.low, [pixels.side] * 2, frame.plane)
        page = core.reports.permeability_page(field, controls, run.source(frame.unit))
        run.publish(page, run.progress(0.94, 1))


def _write_cells(run: Run, result: core.Permeability, fluid: core.Fluid, frame: Frame) -> None:
    solve = partial(core.flow_cells, result, run.number("CELL_SIZE"))
    cells = detached(lambda share: solve(progress=share), run.progress(0.22, 0.27))
    run.settle("CELL_SIZE", cells.grid.size, frame.unit)
    run.say(f"The conductivities of the cells are for {fluid}.")
    if not result.spans and cells.mean > 2 * result.mean:
        run.warn(
            "A model made of the cells would carry too much, since each counts all that its sides "
            "cut as connected, though the network does not span the map."
        )
    elif result.mean:
        run.say(
            f"On average the cells carry {cells.mean / result.mean:.2f} times as much as the "
            "whole, since each counts all that its sides cut as connected. Larger cells lean less."
        )
    columns = core.tables.flow_cell_columns(cells, fluid)
    means = next(one.values for one in columns if one.name == "k_mean")
    sides = frame.sides_of(cells.grid.centres.mean(axis=0), cells.grid.size)
    run.outputs.layer(
        "CELLS",
        columns,
        Geometries.rings(cells.outlines, frame),
        look=look.tensor_cells(means, sides),
        progress=run.progress(0.27, 0.28),
    )

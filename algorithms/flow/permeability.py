from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.progress import Progress
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import FLOW, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..subjects.apertures import aperture_parameters, read_apertures
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.trace_pieces import WholeTraces

_BOUNDARIES = ("All round", "Opposite sides")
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
            *network_parameters(),
            *aperture_parameters(),
            *_rock_parameters(),
            *define.advanced(*_rare_parameters()),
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
        result, frame = _solved(run)
        from ...core.reports.flow_findings import spanning_warnings  # which loads matplotlib

        run.warn(*result.warnings, *spanning_warnings(result))
        field = core.flow_field(result, run.number("GRADIENT_AZIMUTH"), fluid=fluid)
        if run.wants("CELLS"):
            _write_cells(run, result, fluid, frame)
        controls = None
        count = None if run.number("SIMULATIONS") is None else run.integer("SIMULATIONS")
        if run.wants("OUTPUT_HTML") or count:
            study = partial(core.flow_controls, result, simulations=count, seed=run.integer("SEED"))
            controls = detached(lambda share: study(progress=share), run.progress(0.4, 0.7))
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
                progress=run.progress(0.7, 0.85),
            )
        if run.wants("PRESSURE"):
            pixels, head = detached(field.head_map, run.progress(0.85, 0.88))
            bands = {"head (m)": head.T}
            run.outputs.raster("PRESSURE", bands, pixels.low, [pixels.side] * 2, frame.plane)
        page = core.reports.permeability_page(field, controls, run.source(frame.unit))
        run.publish(page, run.progress(0.88, 1))


def _rock_parameters() -> list[define.Parameter]:
    fracture_k = define.number(
        "FRACTURE_K",
        "Permeability of the fractures (m²)",
        "For filled fractures. Leave it blank for open ones, which follow the cubic law.",
    )
    matrix_k = define.number(
        "MATRIX_K",
        "Permeability of the matrix (m²)",
        "Above 0, the rock between the fractures carries flow too, so that unconnected fractures "
        "count. A millidarcy is about 1e-15 m².",
        0,
    )
    return [
        *define.advanced(define.with_decimals(fracture_k, 24)),
        define.with_decimals(matrix_k, 24),
        define.choice(
            "BOUNDARY",
            "Boundary condition",
            "All round holds a uniform gradient on the whole boundary, in any window, and leans "
            "high in a small one. Opposite sides holds two sides of a rectangle and closes the "
            "others; in another window it uses the largest rectangle inside.",
            _BOUNDARIES,
        ),
        define.distance("CELL_SIZE", "Cell size", "By default, a cell holds some 200 branches."),
    ]


def _rare_parameters() -> list[define.Parameter]:
    return [
        define.switch(
            "DRAW_IN",
            "Leave out a loose rim",
            "For a mapped area that was drawn loosely round the traces, so that fluid could not "
            "enter them. With no mapped area, it is always done.",
        ),
        define.number(
            "GRADIENT_AZIMUTH",
            "Direction in which the head falls",
            "For the branches, the pressure and the map of flow; by default, that of easiest flow. "
            "With opposite sides, the nearest side of the rectangle is used.",
            high=360,
        ),
        define.number(
            "DENSITY", "Density of the fluid (kg/m³)", "By default, water at 20 °C.", 998.2
        ),
        define.number(
            "VISCOSITY",
            "Viscosity of the fluid (Pa s)",
            "The fluid changes flows and conductivities, but no permeability.",
            1.002e-3,
        ),
        define.number(
            "UNIT_LENGTH",
            "Metres in a map unit",
            "For a layer with no CRS, such as 0.001 for a drawing in millimetres. By default, the "
            "CRS says.",
        ),
        define.integer(
            "RESOLUTION",
            "Resolution of the matrix",
            "The steps of its lattice across the map.",
            250,
            10,
            1000,
        ),
        define.integer(
            "SIMULATIONS",
            "Shuffles",
            "How many maps of the same traces at random places to solve; 0 for none. By default "
            "39 for the report, or fewer on a large map or with a matrix.",
            None,
            high=9999,
        ),
        define.seed(),
    ]


def _solved(run: Run) -> tuple[core.Permeability, Frame]:
    traces = WholeTraces.read(run, run.progress(0, 0.08))
    frame, attributes = traces.frame, traces.given[traces.of_line]
    network = TraceMap.of(run, traces.lines, frame, attributes, run.progress(0.08, 0.15)).network
    options = {
        **read_apertures(run, traces, network),
        "fracture_k": run.number("FRACTURE_K"),
        "matrix_k": run.real("MATRIX_K"),
        "boundary": _BOUNDARIES[run.choice("BOUNDARY")].lower(),
        "draw_in": run.switch("DRAW_IN"),
        "unit": _metres(run, frame),
    }
    if options["matrix_k"]:
        options["resolution"] = run.integer("RESOLUTION")

    def solve(progress: Progress) -> core.Permeability:
        return core.permeability(network, **options, progress=progress)

    return detached(solve, run.progress(0.15, 0.3)), frame


def _metres(run: Run, frame: Frame) -> float:
    if frame.unit:
        return frame.metres
    given = run.number("UNIT_LENGTH")
    if given is None:
        run.warn(
            f"The layer's CRS names no unit, so one unit is taken as {frame.metres:g} m. If it is "
            f"not, set the CRS or '{run.label('UNIT_LENGTH')}'."
        )
    return frame.metres if given is None else given


def _write_cells(run: Run, result: core.Permeability, fluid: core.Fluid, frame: Frame) -> None:
    solve = partial(core.flow_cells, result, run.number("CELL_SIZE"))
    cells = detached(lambda share: solve(progress=share), run.progress(0.3, 0.38))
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
        progress=run.progress(0.38, 0.4),
    )

"""Flow through a trace map: the parameters of its rock and its fluid, and their reader."""

from __future__ import annotations

from functools import partial

from ... import core
from ...core.base.progress import Progress, stage
from ...core.base.threads import detached
from ...core.flow.fluid import WATER
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.frame import Frame
from .apertures import aperture_parameters, read_apertures
from .trace_map import TraceMap, network_parameters
from .trace_pieces import WholeTraces

_BOUNDARIES = ("All round", "Opposite sides")


def flow_parameters() -> list[define.Parameter]:
    return [
        *network_parameters(),
        *aperture_parameters(),
        *_rock_parameters(),
        *define.advanced(*_rare_parameters()),
    ]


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
            "DENSITY", "Density of the fluid (kg/m³)", "By default, water at 20 °C.", WATER.density
        ),
        define.number(
            "VISCOSITY",
            "Viscosity of the fluid (Pa s)",
            "The fluid changes flows and conductivities, but no permeability.",
            WATER.viscosity,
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


def read_permeability(run: Run, progress: Progress) -> tuple[core.Permeability, Frame]:
    traces = WholeTraces.read(run, stage(progress, 0, 0.15))
    frame, attributes = traces.frame, traces.given[traces.of_line]
    network = TraceMap.of(run, traces.lines, frame, attributes, stage(progress, 0.15, 0.45)).network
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
    solve = partial(core.permeability, network, **options)
    return detached(lambda share: solve(progress=share), stage(progress, 0.45, 1)), frame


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

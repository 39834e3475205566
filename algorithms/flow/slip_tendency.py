from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import FLOW, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..subjects.apertures import aperture_parameter
from ..subjects.trace_layers import layers_parameter, traces_parameter
from ..subjects.trace_pieces import WholeTraces

#: In MPa. More was probably given in pascals, kilopascals or psi.
_MOST_LIKELY = 2000
#: In the order of `core.Stress`: the label, the help, the default and the least value.
_STRESS = {
    "SH_MAX": (
        "Greatest horizontal stress (MPa)",
        "The total stress, with compression positive.",
        50,
        define.ANYWHERE,
    ),
    "SH_MIN": ("Least horizontal stress (MPa)", "The total stress.", 20, define.ANYWHERE),
    "SH_AZIMUTH": (
        "Azimuth of the greatest stress",
        "In degrees clockwise from north.",
        0,
        -360,
    ),
    "PORE_PRESSURE": (
        "Pore pressure (MPa)",
        "Standing water gives about 10 MPa for each kilometre of depth.",
        0,
        0,
    ),
    "FRICTION": ("Coefficient of friction", "Most rock has 0.6 to 1, and clay less.", 0.6, 0),
    "COHESION": ("Cohesion (MPa)", "The shear strength of a fracture with no load on it.", 0, 0),
}


class SlipTendency(Algorithm):
    """Finds which fractures the stress favours: slip and dilation tendency, and what is critically
    stressed, along each trace as it bends.

    The fractures are taken as vertical, so only the horizontal stresses matter.

    The output has a piece for each segment, with an assumed aperture. Give it to 'Permeability and
    flow' with the aperture field 'aperture', and the pieces are read as whole traces again.
    """

    ID = "sliptendency"
    TITLE = "Slip and dilation tendency"
    GROUP = FLOW
    TAGS = "stress, Mohr, critically stressed, reactivation, friction, pore pressure"

    def definitions(self) -> Iterable[Any]:
        *usual, cohesion = (define.number(name, *values) for name, values in _STRESS.items())
        return [
            traces_parameter(),
            *usual,
            *define.advanced(
                cohesion,
                define.choice(
                    "APERTURE_RULE",
                    "Apertures",
                    "An assumption of yours, for the field 'aperture': it goes from closed to open "
                    "in step with the dilation tendency, or is open only where critical.",
                    ["By dilation tendency", "Open where critically stressed"],
                ),
                aperture_parameter(
                    "APERTURE_CLOSED", "Closed aperture (m)", "That of the least favoured.", 5e-5
                ),
                aperture_parameter(
                    "APERTURE_OPEN", "Open aperture (m)", "That of the most favoured.", 2e-4
                ),
            ),
            layers_parameter(),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Traces under stress",
                "Each straight piece of each trace, with its stresses and tendencies.",
                define.LINES,
            ),
            *define.numbers(
                CRITICAL_SHARE="Share of the length that is critically stressed",
                MEAN_SLIP="Mean slip tendency",
                MAX_SLIP="Greatest slip tendency",
                MEAN_DILATION="Mean dilation tendency",
                PRESSURE_TO_SLIP="Rise of pore pressure at which the first slips (MPa)",
            ),
        ]

    def compute(self, run: Run) -> None:
        values = [run.real(name) for name in _STRESS]
        stress = core.Stress(*values)
        if values[:3] == [one[2] for one in _STRESS.values()][:3]:
            run.warn("The stresses and their azimuth are only examples, so give your site's.")
        if stress.sh_max > _MOST_LIKELY:
            run.warn(f"A stress of {stress.sh_max:g} MPa is more than rock bears; check its unit.")
        traces = WholeTraces.read(run, run.progress(0, 0.25))
        if traces.given.has("aperture") and run.wants("OUTPUT"):
            run.warn("The field 'aperture' follows the stress. The layer's own ends in '_in'.")
        result = core.slip_tendency(traces.lines, stress)
        apertures = result.apertures(
            run.real("APERTURE_CLOSED"),
            run.real("APERTURE_OPEN"),
            if_critical=run.choice("APERTURE_RULE") == 1,
        )
        tractions = result.tractions
        run.give(
            CRITICAL_SHARE=result.critical_share,
            MEAN_SLIP=result.mean(tractions.slip),
            MAX_SLIP=np.fmax.reduce(tractions.slip),
            MEAN_DILATION=result.mean(tractions.dilation),
            PRESSURE_TO_SLIP=tractions.margin.min(),
        )
        run.outputs.layer(
            "OUTPUT",
            core.tables.slip_columns(result, apertures),
            Geometries.lines(result.pieces, traces.frame),
            attributes=traces.given[traces.of_segment[result.segment]],
            look=look.slip(stress.friction, stress.cohesion),
            progress=run.progress(0.25, 0.8),
        )
        page = core.reports.slip_page(result, run.source(traces.frame.unit))
        run.publish(page, run.progress(0.8, 1))

"""A trace map or a 3D network that is to be exported: its parameters, and their reader."""

from __future__ import annotations

import numpy as np

from ... import core
from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress, stage
from ...core.base.text import rounded
from ...core.base.threads import detached
from ...core.formats.table_cells import rows_named
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from .apertures import aperture_parameter
from .discs.network import read_outlines
from .table import attribute_numbers
from .trace_layers import read_lines
from .trace_map import TraceMap, network_parameters

#: In metres. A median above it is more likely in millimetres.
_WIDEST_USUAL = 0.05


def fracture_parameters() -> list[define.Parameter]:
    help = "Traces, or polygons with heights such as those of 'Simulate a 3D network'."
    return [
        define.layer("INPUT", "Traces or 3D fractures", help, define.LINES, define.POLYGONS),
        *network_parameters()[1:],
        aperture_parameter("APERTURE", "Aperture (m)", "Hydraulic, in metres in any CRS.", 1e-4),
        define.field(
            "APERTURE_FIELD", "Aperture field", "In metres. Where it is blank, Aperture holds."
        ),
    ]


def read_pieces(run: Run, progress: Progress) -> tuple[core.Pieces, Frame, Attributes]:
    layer = run.input()
    if layer.family == "polygons":
        outlines, box, frame, attributes = read_outlines(run, progress)
        field = run.text("SET_FIELD") or "set" * attributes.has("set")
        sets = attributes.column(field) if field else None
        pieces = core.polygon_pieces(outlines, box, sets, _apertures(run, attributes))
        return pieces, frame, attributes
    lines, frame, attributes = read_lines(run, stage(progress, 0, 0.2), layer)
    is_chosen = run.text("SET_FIELD") or run.is_changed("SETS") or attributes.origin
    labels = None
    if not is_chosen and attributes.has("set"):
        run.say("The sets are those of the field 'set'.")
        labels = attributes.column("set")
    found = TraceMap.of(run, lines, frame, attributes, stage(progress, 0.2, 0.75), labels=labels)
    aperture, straight = _apertures(run, found.attributes), run.switch("STRAIGHTEN")
    pieces = detached(
        lambda _: core.trace_pieces(found.network, aperture, straight=straight),
        stage(progress, 0.75, 1),
    )
    return pieces, found.frame, found.attributes


def _apertures(run: Run, attributes: Attributes) -> Floats:
    field = run.text("APERTURE_FIELD")
    values = (
        attribute_numbers(run, attributes, field)
        if field
        else np.full(len(attributes.feature), np.nan)
    )
    if (values < 0).any():
        raise FracPatternError(
            f"The aperture is negative in {rows_named(np.unique(attributes.rows[values < 0]))}."
        )
    if (blank := np.isnan(values)).any():
        values = np.where(blank, usual := run.real("APERTURE"), values)
        if field:
            run.warn(
                f"The field '{field}' is blank in {rows_named(np.unique(attributes.rows[blank]))}, "
                f"so the aperture there is {usual:g} m."
            )
        else:
            run.say(f"Every fracture is given an aperture of {usual:g} m.")
    if (median := float(np.median(values))) > _WIDEST_USUAL:
        run.warn(
            f"The median aperture is {rounded(median)} m; if that is millimetres, divide by 1000."
        )
    return values

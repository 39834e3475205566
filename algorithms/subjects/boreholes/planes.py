"""A table of planes: its parameters, and their reader."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .... import core
from ....core.base.arrays import Floats
from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.base.text import listed_briefly, quoted
from ....core.formats.table_cells import rows_named
from ....core.formats.table_planes import Planes, planes_of
from ....core.formats.table_records import Records
from ....core.formats.table_values import numbers_of
from ....core.scanlines.orientation import LEAST_ANGLE, normals_of
from ...framework import parameters as define
from ...framework.run import Run
from ..table import is_file, name_like, read_rows, usual_field
from .directions import read_directions, read_plunge

MOST_PLANES = 500_000
_DIP = "dip (true|fracture)?dip(core|angle|true)? (dipdir|strike)dip|dipdipdir|orientation"
_DIRECTION = (
    "dipdir (true)?dipdir(ection)?(core)? dipaz(i|im|imuth)? ddir|dd|dir(ection)?(core)? strike"
)


def plane_parameters() -> list[define.Parameter]:
    return [
        define.field(
            "DIP_FIELD",
            "Dip field",
            "By default, 'dip'. It may hold both angles, as 045/60 or N45W/60NE.",
        ),
        define.field(
            "DIP_DIRECTION_FIELD",
            "Dip direction field",
            "By default, one like 'dip_dir' or 'dip azimuth'. A field named strike holds strikes.",
        ),
    ]


def blind_zone_parameter(default: float | None = LEAST_ANGLE) -> define.Parameter:
    return define.number(
        "BLIND_ANGLE",
        "Blind zone (°)",
        "A plane at a lower angle to the hole is weighted as if it had this one, so that one "
        "grazing fracture cannot dominate."
        + f" By default, that of the weights, or {LEAST_ANGLE:g}."
        * (default is None),
        default,
        1,
        90,
    )


def weight_parameters() -> list[define.Parameter]:
    return [
        define.field(
            "WEIGHT_FIELD",
            "Weight field",
            "By default, 'weight', or else Terzaghi's weights if the hole's direction is known.",
        ),
        *define.advanced(
            define.number(
                "PLUNGE",
                "Plunge of the hole (°)",
                "For a straight hole whose fractures were not placed: 90 is straight down.",
                low=-90,
                high=90,
            ),
            define.number(
                "HOLE_AZIMUTH",
                "Azimuth of the hole (°)",
                "The direction in which it plunges.",
                high=360,
            ),
            blind_zone_parameter(None),
            define.switch(
                "WEIGHTED", "Use weights", "Otherwise, every fracture counts alike.", True
            ),
        ),
    ]


def read_planes(run: Run, table: Records, *, needs_both: bool = False) -> Planes:
    """With `needs_both`, a lone field that nobody chose is passed over: it may be the hole's."""
    is_chosen = run.text("DIP_FIELD") or run.text("DIP_DIRECTION_FIELD")
    if (
        needs_both
        and not is_chosen
        and not (name_like(table, _DIP) and name_like(table, _DIRECTION))
    ):
        return Planes(None, None)
    dip = usual_field(run, table, "DIP_FIELD", _DIP)
    return planes_of(dip, usual_field(run, table, "DIP_DIRECTION_FIELD", _DIRECTION), run.warn)


def require_size(table: Records) -> None:
    if len(table) > MOST_PLANES:
        raise FracPatternError(
            f"The table has {len(table):,} fractures, and the limit is {MOST_PLANES:,}."
        )


@dataclass(frozen=True)
class WeightedPlanes:
    table: Records
    #: Whether the rows are the features of a layer with a geometry.
    has_shapes: bool
    normals: Floats
    weights: Floats
    #: The direction of the hole at each plane, if it is known.
    directions: Floats | None

    @classmethod
    def read(cls, run: Run, progress: Progress) -> WeightedPlanes:
        wanted = [run.text(f"{key}_FIELD") for key in ("DIP", "DIP_DIRECTION", "WEIGHT", "SET")]
        table = read_rows(run, "INPUT", [wanted[0] or "dip", *wanted[1:]], progress).table
        require_size(table)
        planes = read_planes(run, table)
        if planes.dip is None or planes.direction is None:
            raise FracPatternError(
                f"Choose the fields of dip and dip direction among those of {quoted(table.name)}: "
                f"{listed_briefly(table.names, 60)}. For alpha and beta, place the fractures first."
            )
        normals = normals_of(planes.dip, planes.direction)
        has_plane = np.isfinite(normals[:, 0])
        if not has_plane.all():
            run.warn(f"Not drawn, for want of an angle: {rows_named(table.rows[~has_plane])}.")
        weights, directions = _weights(run, table, has_plane), _directions(run, table)
        if directions is None and weights is not None:
            directions = core.direction_of_weights(normals, weights)
        angle = None if directions is None or wanted[2] else run.number("BLIND_ANGLE")
        if not run.switch("WEIGHTED"):
            weights = np.ones(len(table))
        elif directions is not None and (weights is None or angle):
            weights = core.terzaghi_weights(normals, directions, angle or LEAST_ANGLE)
        elif weights is None:
            weights = np.ones(len(table))
            run.say("There are no weights. If the fractures come from a hole, give its plunge.")
        if (lacking := has_plane & np.isnan(weights)).any():
            run.warn(f"Not drawn, for want of a weight: {rows_named(table.rows[lacking])}.")
        layer = None if is_file(run, "INPUT") else run.input()
        return cls(table, bool(layer and layer.family), normals, weights, directions)


def _weights(run: Run, table: Records, has_plane: np.ndarray) -> Floats | None:
    field = usual_field(run, table, "WEIGHT_FIELD", "weight terzaghi(weight)?")
    if field is None:
        return None
    weights = numbers_of(field, run.warn)
    if (bad := has_plane & ((weights < 0) | np.isinf(weights))).any():
        raise field.refuse(int(bad.argmax()), "is not a weight, which is zero or more")
    return weights


def _directions(run: Run, table: Records) -> Floats | None:
    if (own := read_directions(run, table)) is not None:
        return own
    if run.number("PLUNGE") is None:
        return None
    plunge, azimuth = read_plunge(run), run.number("HOLE_AZIMUTH")
    if azimuth is None and abs(plunge) != 90:
        raise FracPatternError("A hole that is not vertical needs its azimuth.")
    return core.hole_directions(azimuth or 0, 90 - plunge)

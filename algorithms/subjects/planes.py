"""A table of planes: its parameters, and their reader."""

from __future__ import annotations

from ...core.base.errors import FracPatternError
from ...core.formats.table_planes import Planes, planes_of
from ...core.formats.table_records import Records
from ...core.scanlines.orientation import LEAST_ANGLE
from ..framework import parameters as define
from ..framework.run import Run
from .table import name_like, usual_field

MOST_PLANES = 1_000_000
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


def blind_zone_parameter() -> define.Parameter:
    return define.number(
        "BLIND_ANGLE",
        "Blind zone (°)",
        "A plane at a lower angle to the hole is weighted as if it had this one, so that one "
        "grazing fracture cannot rule.",
        LEAST_ANGLE,
        1,
        90,
    )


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

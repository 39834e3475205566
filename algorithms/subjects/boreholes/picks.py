"""The fractures picked in holes: their parameters, and their reader."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.formats.table_angles import angles_of, azimuths_of, warn_of_radians
from ....core.formats.table_cells import rows_named
from ....core.formats.table_records import Records
from ....core.formats.table_values import lengths_of, numbers_of
from ...framework import parameters as define
from ...framework.run import Run
from ..scanlines.gaps import EXTENT_FIELDS
from ..table import groups_of, needed_field, read_rows, usual_field
from .hole_names import find_hole_field
from .planes import plane_parameters, read_planes, require_size

_FIELDS = ("POSITION", "GROUP", "DIP", "DIP_DIRECTION", "ALPHA", "BETA")
_DEPTH = "position depth md measureddepth depthmd distance at (length|depth)?from"


def pick_parameters() -> list[define.Parameter]:
    return [
        define.layer("INPUT", "Picks", "A table with a row for each fracture.", define.TABLE),
        define.field(
            "POSITION_FIELD",
            "Depth field",
            "Along the hole, from its collar. By default, 'position', 'depth' or 'md'.",
        ),
        define.field(
            "GROUP_FIELD", "Hole field", "By default, one like 'hole', 'well' or 'bhid', if any."
        ),
        *plane_parameters(),
        define.field(
            "ALPHA_FIELD",
            "Alpha field",
            "For oriented core: the angle between the plane and the core's axis, 90 if square to "
            "it. By default, 'alpha'. Where a row also has a dip, that serves as a check.",
        ),
        define.field(
            "BETA_FIELD",
            "Beta field",
            "The angle round the core, clockwise looking down the hole, from the reference line to "
            "the downhole end of the plane's ellipse. By default, 'beta'.",
        ),
        define.choice(
            "BETA_REFERENCE",
            "Beta is measured from",
            "The wrong line turns planes by tens of degrees. Logged dips can show which is right.",
            ["The bottom line", "The top line"],
        ),
        *define.advanced(
            define.switch(
                "BETA_ANTICLOCKWISE", "Beta runs anticlockwise", "As seen looking down the hole."
            )
        ),
    ]


@dataclass(frozen=True)
class Picks:
    table: Records
    hole_field: str
    #: The rows of each hole that have a depth.
    holes: dict[str, Ints]
    depth: Floats
    #: Of the depths; empty if the table does not give it.
    unit: str
    #: Those that the table has, by the names that `place_fractures` gives them.
    angles: dict[str, Floats]
    convention: dict[str, bool]
    #: The start and the end of each row's log, which a simulated hole gives; else NaN.
    extents: Floats

    @classmethod
    def read(cls, run: Run, progress: Progress) -> Picks:
        wanted = [run.text(f"{key}_FIELD") for key in _FIELDS]
        table = read_rows(run, "INPUT", [wanted[0] or "depth", *wanted[1:]], progress).table
        require_size(table)
        depth, unit = lengths_of(needed_field(run, table, "POSITION_FIELD", _DEPTH), run.warn)
        if (blank := np.isnan(depth)).all():
            raise FracPatternError("No pick has a depth.")
        if blank.any():
            run.warn(f"Left out for want of a depth: {rows_named(table.rows[blank])}.")
        name = find_hole_field(run, table, "GROUP_FIELD")
        groups = groups_of(run, table, name)
        holes = {hole: rows[~blank[rows]] for hole, rows in groups.items() if not blank[rows].all()}
        angles, convention = {}, {}
        # Chosen dips are not overruled by angles that nobody chose.
        if any(wanted[4:]) or not any(wanted[2:4]):
            if alpha := usual_field(run, table, "ALPHA_FIELD", "alpha alpha(core|angle)"):
                angles["alpha"] = angles_of(alpha, run.warn, 90)
            if beta := usual_field(run, table, "BETA_FIELD", "beta beta(core|angle)"):
                if not alpha:
                    raise FracPatternError("Beta gives no plane without alpha: choose its field.")
                angles["beta"] = azimuths_of(beta, run.warn)
                warn_of_radians([alpha, beta], angles["alpha"], 90, angles["beta"], run.warn)
                convention = {
                    "from_top": run.choice("BETA_REFERENCE") == 1,
                    "anticlockwise": run.switch("BETA_ANTICLOCKWISE"),
                }
        planes = read_planes(run, table, needs_both=bool(angles))
        if planes.dip is not None:
            angles["dip"] = planes.dip
        if planes.direction is not None:
            angles["dip_direction"] = planes.direction
        if "beta" not in angles and not {"dip", "dip_direction"} <= set(angles):
            run.warn(
                "The picks are placed with no planes: for those, choose the fields of dip and dip "
                "direction, or of alpha and beta."
            )
        extents = np.full((len(table), 2), np.nan)
        if all(map(table.named, EXTENT_FIELDS)):
            extents.T[:] = [numbers_of(table.field(one), run.warn) for one in EXTENT_FIELDS[:2]]
        return cls(table, name, holes, depth, unit, angles, convention, extents)

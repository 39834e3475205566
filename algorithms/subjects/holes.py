"""The orientation of a hole and of the planes in it, which gives the true spacing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ... import core
from ...core.base.arrays import Floats, Ints
from ...core.base.errors import FracPatternError
from ...core.formats.table_cells import rows_named
from ...core.formats.table_planes import planes_of
from ...core.formats.table_records import Records
from ...core.formats.table_values import numbers_of
from ..framework import parameters as define
from ..framework.run import Run
from .table import field_of

ORIENTATION_FIELDS = ("DIP_FIELD", "DIP_DIRECTION_FIELD")
#: A hole within so many degrees of a set's plane cannot measure its spacing.
_GRAZING = 5


def orientation_parameters() -> list[define.Parameter]:
    return define.advanced(
        define.number(
            "DIP",
            "Dip of the set (°)",
            "With the dip direction, it gives the true spacing.",
            high=90,
        ),
        define.number(
            "DIP_DIRECTION",
            "Dip direction of the set (°)",
            "Not needed for a vertical hole.",
            high=360,
        ),
        define.field(
            "DIP_FIELD",
            "Dip field",
            "Instead of one dip. It may hold both angles, as 045/60 or N45W/60NE. Planes that "
            "differ are combined by their Terzaghi weights.",
        ),
        define.field(
            "DIP_DIRECTION_FIELD",
            "Dip direction field",
            "Instead of one dip direction: 45, 045° or N45E. A field named strike holds strikes.",
        ),
        *hole_parameters(),
    )


def hole_parameters() -> list[define.Parameter]:
    return [
        define.number(
            "PLUNGE",
            "Plunge of the hole (°)",
            "Below the horizontal: 90 is straight down, and a negative plunge points up.",
            90.0,
            -90,
            90,
        ),
        define.number(
            "HOLE_AZIMUTH",
            "Azimuth of the hole (°)",
            "The direction in which it plunges.",
            0.0,
            high=360,
        ),
    ]


def read_plunge(run: Run) -> float:
    plunge = run.real("PLUNGE")
    if plunge < 0:
        run.warn(
            f"A negative plunge points upward here, but drill databases write downward as "
            f"negative: if the hole goes down, enter {-plunge:g}."
        )
    return plunge


@dataclass(frozen=True)
class Orientations:
    """The planes of a table's rows. Each part is None if nothing gives it."""

    run: Run
    dip: Floats | None
    direction: Floats | None
    #: Terzaghi's weights, which the crossings of a trace map carry.
    weight: Floats | None

    @classmethod
    def read(cls, run: Run, table: Records) -> Orientations:
        dip_field, direction_field = (
            field_of(run, table, given) if (given := run.text(name)) else None
            for name in ORIENTATION_FIELDS
        )
        planes = planes_of(dip_field, direction_field, run.warn)
        for field in filter(None, (dip_field, direction_field)):
            if blank := [row for row, cell in zip(field.rows, field.cells) if cell is None]:
                run.warn(
                    f"{field.title} is blank in {rows_named(blank)}, which the true spacing has "
                    "to do without."
                )
        dip = _or_typed(run, planes.dip, "DIP", len(table))
        if dip is not None:
            return cls(
                run, dip, _or_typed(run, planes.direction, "DIP_DIRECTION", len(table)), None
            )
        if direction_field is not None:
            run.warn("A dip direction without a dip gives no true spacing.")
        is_sample = table.named("line_obs") and table.named("weight")
        return cls(
            run, None, None, numbers_of(table.field("weight"), run.warn) if is_sample else None
        )

    def spacing_factor(self, rows: Ints) -> float:
        """Return true over apparent spacing for these rows; NaN if no orientation is given."""
        if not len(rows) or self.dip is None:
            is_weighted = self.weight is not None and len(rows)
            return float(1 / np.asarray(self.weight)[rows].mean()) if is_weighted else np.nan
        plunge = read_plunge(self.run)
        if self.direction is None and abs(plunge) != 90:
            raise FracPatternError(
                "True spacing in a hole that is not vertical needs the dip direction."
            )
        direction = 0.0 if self.direction is None else self.direction[rows]
        factor = core.spacing_factor(
            self.dip[rows], direction, plunge, self.run.real("HOLE_AZIMUTH")
        )
        if factor < np.sin(np.radians(_GRAZING)):
            self.run.warn(
                f"The hole lies in the set's plane, or within {_GRAZING}° of it, so the true "
                "spacing means little: check the plunge's sign and the azimuth."
            )
        return factor


def _or_typed(run: Run, values: Floats | None, name: str, count: int) -> Floats | None:
    if values is not None:
        return values
    return None if (typed := run.number(name)) is None else np.full(count, typed)

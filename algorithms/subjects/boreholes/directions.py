"""The direction of a hole, as typed or as placed fractures carry it: parameters and readers."""

from __future__ import annotations

import numpy as np

from .... import core
from ....core.base.arrays import Floats
from ....core.formats.table_records import Records
from ....core.formats.table_values import numbers_of
from ...framework import parameters as define
from ...framework.run import Run

_DIRECTION_FIELDS = ("hole_az", "hole_incl")


def hole_parameters(*, optional: bool = False) -> list[define.Parameter]:
    return [
        define.number(
            "PLUNGE",
            "Plunge of the hole (°)",
            "Below the horizontal: 90 is straight down, and a negative plunge points up.",
            90.0,
            -90,
            90,
            optional=optional,
        ),
        define.number(
            "HOLE_AZIMUTH",
            "Azimuth of the hole (°)",
            "The direction in which it plunges.",
            0.0,
            high=360,
            optional=optional,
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


def has_directions(table: Records) -> bool:
    return all(map(table.named, _DIRECTION_FIELDS))


def read_directions(run: Run, table: Records) -> Floats | None:
    """Return the hole's direction in each row, which placed fractures carry."""
    if not has_directions(table):
        return None
    azimuth, inclination = (numbers_of(table.field(name), run.warn) for name in _DIRECTION_FIELDS)
    directions = core.hole_directions(azimuth, inclination)
    return np.where(np.isnan(azimuth + inclination)[:, None], np.nan, directions)

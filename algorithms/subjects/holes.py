"""The orientation of a hole and of the planes in it, which gives the true spacing."""

from __future__ import annotations

import numpy as np

from ... import core
from ...core.base.errors import FracPatternError
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.layers import Attributes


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
            "Instead of one dip. Planes that differ are combined by their Terzaghi weights.",
        ),
        define.field("DIP_DIRECTION_FIELD", "Dip direction field", "Instead of one dip direction."),
        *hole_parameters(),
    )


def hole_parameters() -> list[define.Parameter]:
    return [
        define.number(
            "PLUNGE",
            "Plunge of the hole (°)",
            "Below the horizontal: 90 is straight down.",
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


def read_spacing_factor(run: Run, rows: Attributes) -> float:
    """Return true over apparent spacing for these rows; NaN if no orientation is given."""
    dip, direction = (
        rows.numbers(field) if (field := run.text(f"{name}_FIELD")) else run.number(name)
        for name in ("DIP", "DIP_DIRECTION")
    )
    if dip is None:
        # Terzaghi's weights say the same for the crossings of a trace map.
        is_sample = rows.has("line_obs") and rows.has("weight") and len(rows.feature) > 0
        return float(1 / rows.numbers("weight").mean()) if is_sample else np.nan
    plunge = run.real("PLUNGE")
    if direction is None and abs(plunge) != 90:
        raise FracPatternError(
            "True spacing in a hole that is not vertical needs the dip direction."
        )
    return core.spacing_factor(
        dip, 0.0 if direction is None else direction, plunge, run.real("HOLE_AZIMUTH")
    )

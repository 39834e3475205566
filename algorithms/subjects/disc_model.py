"""A model of a 3D network: its parameters, and their reader."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ... import core
from ...core.base.errors import FracPatternError
from ...core.base.parsing import parse_directions
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.frame import Crs, Frame
from ..gis.rasters import sample_raster
from .discs import flat_frame
from .model_laws import (
    ANGLE_LAWS,
    PER_SET,
    option_labels,
    read_per_set,
    read_sequential,
    read_sizes,
    sequential_parameters,
    size_parameters,
)

_SPREAD = f"Half the range if uniform, or the standard deviation. {PER_SET}"


def disc_parameters(side: int, exponent: str, *, counted: bool = True) -> list[define.Parameter]:
    amounts = [
        define.integer("COUNT", "Number of fractures", "With centres in the box.", 10000, 1),
        *define.advanced(
            define.number(
                "P30",
                "Fractures per unit volume (P30)",
                "Instead of the number, which is then random.",
            )
        ),
    ]
    return [
        define.extent("EXTENT", "Extent of the box", f"By default, a square of side {side}."),
        define.number("Z_MIN", "Bottom of the box", "In the extent's units.", 0.0, define.ANYWHERE),
        define.number(
            "Z_MAX",
            "Top of the box",
            "By default, the box is as high as it is wide.",
            low=define.ANYWHERE,
        ),
        *(amounts if counted else []),
        define.text(
            "STRIKES",
            "Strikes",
            "One for each set, which dips to the right of it. By default there is one set, "
            "of any strike.",
        ),
        define.text(
            "DIPS",
            "Dips",
            f"{PER_SET} By default, sets with a strike are upright, and the one "
            "without is isotropic.",
        ),
        *size_parameters("diameter", "a twentieth of the box's width", 4, exponent, "1", "30"),
        *define.advanced(
            define.choice(
                "ANGLE_LAW",
                "Law of the strikes and dips",
                "How they scatter about each set's mean.",
                option_labels(ANGLE_LAWS),
                1,
            ),
            define.text(
                "STRIKE_SPREAD",
                "Spread of the strikes (°)",
                _SPREAD,
                "0",
            ),
            define.text("DIP_SPREAD", "Spread of the dips (°)", _SPREAD, "0"),
            define.raster(
                "DENSITY",
                "Prior density raster",
                "Where centres are more common. Its bands are equal layers of the box, from "
                "the bottom up.",
            ),
        ),
        *sequential_parameters(),
        define.seed(),
    ]


def read_disc_model(run: Run, side: float) -> tuple[core.DiscModel, Frame]:
    crs, (x0, y0, x1, y1) = run.extent("EXTENT") or (Crs(), (0.0, 0.0, side, side))
    frame = flat_frame(run, crs, np.array([(x0, y0), (x1, y1)]))
    bottom, top = run.real("Z_MIN"), run.number("Z_MAX")
    box = core.Density.over((x0, y0, bottom), (x1, y1, bottom + x1 - x0 if top is None else top))
    if raster := run.raster("DENSITY"):
        box = core.Density.over(
            box.low, box.high, sample_raster(raster, frame, box.low[:2], box.high[:2])
        )
    strikes: Sequence[float | None] = parse_directions(run.text("STRIKES"), run.label("STRIKES"))
    strikes = strikes or [None]
    count, law = len(strikes), ANGLE_LAWS[run.choice("ANGLE_LAW")]
    dips = read_per_set(run, "DIPS", count, np.nan if strikes[0] is None else 90)
    if any(not 0 <= dip <= 90 for dip in dips if np.isfinite(dip)):
        raise FracPatternError("A dip must lie between 0 and 90 degrees.")
    columns = (
        read_per_set(run, name, count, default)
        for name, default in (("STRIKE_SPREAD", 0), ("DIP_SPREAD", 0), ("SHARES", 1))
    )
    sets = [
        core.DiscSet(
            name="1" if strike is None else f"{strike:g}/{dip:g}",
            strike=None if strike is None else core.Angles(strike, along, law),
            dip=core.Angles(dip, down, law) if np.isfinite(dip) else None,
            size=size,
            share=share,
        )
        for strike, dip, size, along, down, share in zip(
            strikes, dips, read_sizes(run, count, (x1 - x0) / 20), *columns
        )
    ]
    model = core.DiscModel(box, sets, read_sequential(run))
    return (
        replace(model, count=run.integer("COUNT"), p30=run.number("P30"))
        if run.has("COUNT")
        else model
    ), frame

"""A model of a 3D network: its parameters, and their reader."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .... import core
from ....core.base.errors import FracPatternError
from ....core.base.parsing import parse_directions
from ...framework import parameters as define
from ...framework.run import Run
from ...gis.frame import Crs, Frame
from ...gis.rasters import sample_raster
from ..model_file import model_parameter, read_model_file
from ..model_laws import (
    ANGLE_LAWS,
    PER_SET,
    option_labels,
    read_per_set,
    read_sequential,
    read_sizes,
    sequential_parameters,
    size_parameters,
)
from .fitted import read_fitted
from .network import flat_frame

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
        model_parameter(
            "From 'Fit a 3D model'. It takes the place of the number, orientations and sizes "
            "below, and without an extent the box is chosen to suit it."
        ),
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
            define.text(
                "KAPPAS",
                "Fisher's kappa",
                "Instead of the spreads: poles scatter alike in all directions, by about "
                f"81°/√kappa. {PER_SET}",
            ),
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
    extent, file = run.extent("EXTENT"), read_model_file(run)
    crs, corners = extent or (Crs(), (0.0, 0.0, side, side))
    frame = flat_frame(run, crs, np.reshape(corners, (2, 2)))
    if file is None:
        return _typed_model(run, _read_box(run, frame, corners)), frame
    model, side = read_fitted(run, core.FittedDiscs.read(file), frame.unit)
    if extent is None:
        run.say(f"The box is {side:g} wide.")
        corners = (0.0, 0.0, side, side)
    return replace(model, box=_read_box(run, frame, corners)), frame


def _read_box(run: Run, frame: Frame, corners: Sequence[float]) -> core.Density:
    x0, y0, x1, y1 = corners
    bottom, top = run.real("Z_MIN"), run.number("Z_MAX")
    box = core.Density.over((x0, y0, bottom), (x1, y1, bottom + x1 - x0 if top is None else top))
    if raster := run.raster("DENSITY"):
        values = sample_raster(raster, frame, box.low[:2], box.high[:2])
        return core.Density.over(box.low, box.high, values)
    return box


def _typed_model(run: Run, box: core.Density) -> core.DiscModel:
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
            strikes, dips, read_sizes(run, count, (box.high - box.low)[0] / 20), *columns
        )
    ]
    if run.numbers("KAPPAS"):
        if strikes[0] is None or any(run.numbers("STRIKE_SPREAD") + run.numbers("DIP_SPREAD")):
            raise FracPatternError("Fisher's kappa needs strikes, and no spreads beside it.")
        sets = [
            replace(one, fisher=core.Fisher(dip, (strike or 0) + 90, kappa))
            for one, strike, dip, kappa in zip(
                sets, strikes, dips, read_per_set(run, "KAPPAS", count, 0)
            )
        ]
    model = core.DiscModel(box, sets, read_sequential(run))
    return (
        replace(model, count=run.integer("COUNT"), p30=run.number("P30"))
        if run.has("COUNT")
        else model
    )

"""Read simulation models from parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ... import core
from ...core.base.errors import FracPatternError
from ...core.base.parsing import parse_directions
from ...core.simulation.trace_model import Size, default_length, mean_size, per_set
from .curves import read_azimuths, read_numbers
from .discs import flat_frame
from .frame import Crs, Frame
from .model_definitions import ANGLE_LAWS, SIZE_LAWS
from .rasters import sample_raster
from .run import Run


def _each(run: Run, name: str, sets: int, default: float) -> list[float]:
    return per_set(read_numbers(run, name) or [default], sets, f"values for '{run.label(name)}'")


def _sizes(run: Run, sets: int, mean: float) -> list[Size]:
    law = SIZE_LAWS[run.choice("LENGTH_LAW")]
    defaults = {
        "LENGTHS": mean,
        "LENGTH_CV": 0.5,
        "EXPONENT": 2.5,
        "MIN_LENGTH": mean / 2.5,
        "MAX_LENGTH": 10 * mean,
    }
    used = {"power law": list(defaults)[2:], "constant": ["LENGTHS"], "exponential": ["LENGTHS"]}
    columns = [
        _each(run, name, sets, default)
        if name in used.get(law, list(defaults)[:2])
        else [default] * sets
        for name, default in defaults.items()
    ]
    return [core.size_law(law, *values) for values in zip(*columns)]


def _sequential(run: Run) -> core.Sequential:
    shadow, zone = (
        (run.real(f"{name}_ALPHA"), run.real(f"{name}_BETA")) for name in ("SHADOW", "ZONE")
    )
    return core.Sequential(run.integer("SEQUENCES"), run.real("G"), run.real("H"), shadow, zone)


def read_sets_model(run: Run, window: core.Window) -> core.TraceModel:
    azimuths, p20, p21, length = (
        read_azimuths(run),
        run.number("P20"),
        run.number("P21"),
        run.number("LENGTH"),
    )
    sets = max(len(azimuths), 1)
    return core.TraceModel.simple(
        window.area,
        azimuths=azimuths,
        p20=p20,
        p21=p21,
        lengths=_sizes(
            run, sets, default_length(window.area, p20, p21) if length is None else length
        ),
        shares=_each(run, "SHARES", sets, 1),
        spreads=_each(run, "AZIMUTH_SPREAD", sets, 0) if run.choice("AZIMUTH_LAW") else [0],
        azimuth_law=ANGLE_LAWS[run.choice("AZIMUTH_LAW")],
    )


def with_placement(
    run: Run, model: core.TraceModel, window: core.Window, frame: Frame
) -> core.TraceModel:
    placement: core.Clustered | core.Sequential | None = None
    if run.choice("PLACEMENT") == 1:
        size = (
            run.number("CLUSTER_SIZE") or np.mean([mean_size(one.length) for one in model.sets]) / 2
        )
        placement = core.Clustered(run.real("CLUSTER_COUNT"), float(size))
    elif run.choice("PLACEMENT") == 2:
        placement = _sequential(run)
    density = None
    if raster := run.raster("DENSITY"):
        values = sample_raster(raster, frame, window.low, window.high)[..., 0]
        density = core.Density.over(window.low, window.high, values)
    return replace(model, placement=placement, abutment=run.real("ABUTMENT"), density=density)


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
    dips = _each(run, "DIPS", count, np.nan if strikes[0] is None else 90)
    if any(not 0 <= dip <= 90 for dip in dips if np.isfinite(dip)):
        raise FracPatternError("A dip must lie between 0 and 90 degrees.")
    columns = (
        _each(run, name, count, default)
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
            strikes, dips, _sizes(run, count, (x1 - x0) / 20), *columns
        )
    ]
    model = core.DiscModel(box, sets, _sequential(run))
    return (
        replace(model, count=run.integer("COUNT"), p30=run.number("P30"))
        if run.has("COUNT")
        else model
    ), frame

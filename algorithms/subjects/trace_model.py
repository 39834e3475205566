"""A model of a trace map: its parameters, and their readers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import core
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.frame import Frame
from ..gis.rasters import sample_raster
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


def set_parameters() -> list[define.Parameter]:
    """Describe the sets of a trace map."""
    return [
        define.number(
            "P20",
            "Traces per unit area (P20)",
            "By default, as many as put 2,000 centres in the window.",
        ),
        define.number(
            "P21",
            "Length per unit area (P21)",
            "Instead of P20. It is met even where abutment shortens the traces.",
        ),
        define.text(
            "AZIMUTHS",
            "Azimuths",
            "One for each set, in degrees from north, the oldest set first.",
            "0, 90, 130",
        ),
        define.distance(
            "LENGTH",
            "Mean length",
            "By default, one that gives a trace about 2.7 crossings.",
            "WINDOW",
        ),
        *size_parameters("length", "the mean length", 0, "2.5", None, None),
        *define.advanced(
            define.choice(
                "AZIMUTH_LAW",
                "Law of the azimuths",
                "How they scatter about each set's mean.",
                option_labels(ANGLE_LAWS),
            ),
            define.text(
                "AZIMUTH_SPREAD",
                "Spread of the azimuths (°)",
                "Half the range if uniform (90 is isotropic), or the standard deviation. "
                f"{PER_SET}",
                "10",
            ),
        ),
    ]


def placement_parameters() -> list[define.Parameter]:
    return [
        define.choice(
            "PLACEMENT",
            "Placement",
            "Sequential puts short traces at the tips of long ones, and keeps them out of "
            "their shadows.",
            ["Random", "Clustered", "Sequential"],
        ),
        define.number(
            "ABUTMENT",
            "Probability of abutment",
            "That a growing trace stops at each trace of an older set that it meets.",
            0.0,
            high=1,
        ),
        *define.advanced(
            define.raster(
                "DENSITY",
                "Density raster",
                "Where centres are more common. Only ratios matter, and no data means none.",
            ),
            define.number("CLUSTER_COUNT", "Traces per cluster", "On average.", 10.0),
            define.distance(
                "CLUSTER_SIZE",
                "Size of a cluster",
                "The standard deviation of its centres. By default, half the mean length.",
                "WINDOW",
            ),
        ),
        *sequential_parameters(),
    ]


def read_sets_model(run: Run, window: core.Window) -> core.TraceModel:
    from ...core.simulation.trace_model import default_length

    azimuths, p20, p21, length = (
        run.azimuths(),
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
        lengths=read_sizes(
            run, sets, default_length(window.area, p20, p21) if length is None else length
        ),
        shares=read_per_set(run, "SHARES", sets, 1),
        spreads=read_per_set(run, "AZIMUTH_SPREAD", sets, 0) if run.choice("AZIMUTH_LAW") else [0],
        azimuth_law=ANGLE_LAWS[run.choice("AZIMUTH_LAW")],
    )


def with_placement(
    run: Run, model: core.TraceModel, window: core.Window, frame: Frame
) -> core.TraceModel:
    from ...core.simulation.trace_sets import mean_size

    placement: core.Clustered | core.Sequential | None = None
    if run.choice("PLACEMENT") == 1:
        size = (
            run.number("CLUSTER_SIZE") or np.mean([mean_size(one.length) for one in model.sets]) / 2
        )
        placement = core.Clustered(run.real("CLUSTER_COUNT"), float(size))
    elif run.choice("PLACEMENT") == 2:
        placement = read_sequential(run)
    density = None
    if raster := run.raster("DENSITY"):
        values = sample_raster(raster, frame, window.low, window.high)[..., 0]
        density = core.Density.over(window.low, window.high, values)
    return replace(model, placement=placement, abutment=run.real("ABUTMENT"), density=density)

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.progress import Progress, stage, stages
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis.frame import Frame
from ..subjects.fitted_model import read_fitted_model, realisations_parameter, write_realisations
from ..subjects.model_file import model_parameter
from ..subjects.trace_layers import layers_parameter
from ..subjects.trace_map import TraceMap, sets_parameter, tolerance_parameter
from ..subjects.trace_model import (
    placement_parameters,
    read_sets_model,
    set_parameters,
    with_placement,
)
from ..subjects.windows import read_window_or_extent, write_window


class SimulateTraces(Algorithm):
    """Simulates a map of straight traces: random, clustered or placed in sequence, with or without
    abutment.

    Centres are drawn beyond the window too, so the pattern does not thin out near the boundary.
    With no settings it makes the benchmark network of Bonneau and Stoyan (2022). Given a mapped
    network, it takes each set's P21, azimuths and lengths from that. Given a fitted model, it grows
    that instead.
    """

    ID = "simulatetraces"
    TITLE = "Simulate traces"
    GROUP = SIMULATION
    TAGS = "DFN, Poisson, Boolean model, random, benchmark"

    def definitions(self) -> Iterable[Any]:
        return [
            define.layer(
                "WINDOW",
                "Window",
                "The polygons to fill. They override the extent.",
                define.POLYGONS,
                optional=True,
            ),
            define.extent(
                "EXTENT",
                "Extent",
                "A rectangle to fill. With no window or extent, the mapped network's area, or a "
                "square of side 100.",
            ),
            model_parameter(
                "From 'Fit a model to a trace map'. It replaces the settings of the traces below. "
                "With no window or extent, it fills a square of its map's area."
            ),
            realisations_parameter(None),
            *set_parameters(),
            *placement_parameters(),
            define.layer(
                "TEMPLATE",
                "Mapped network to imitate",
                "Its sets replace the P20, P21, azimuths and lengths above.",
                define.LINES,
                optional=True,
            ),
            *define.advanced(
                define.layer(
                    "TEMPLATE_WINDOW",
                    "Its mapped area",
                    "Without it, the convex hull.",
                    define.POLYGONS,
                    optional=True,
                ),
                sets_parameter("auto"),
                define.field("SET_FIELD", "Its set field", "It overrides Sets.", parent="TEMPLATE"),
                tolerance_parameter("TEMPLATE"),
                layers_parameter(),
            ),
            define.seed(),
            define.sink(
                "OUTPUT", "Simulated traces", "The traces, clipped to the window.", define.LINES
            ),
            define.sink(
                "OUTPUT_WINDOW",
                "Window of the simulation",
                "The window, for use as the mapped area of other algorithms.",
                define.POLYGONS,
            ),
            *define.numbers(TRACE_COUNT="Traces", VISIBLE_P21="P21 of the result"),
        ]

    def compute(self, run: Run) -> None:
        area, seed = read_window_or_extent(run), run.integer("SEED")
        count = round(run.number("REALISATIONS") or 1)
        # A template takes longer to read than its imitation takes to draw.
        reading, drawing, writing = stages(
            run.progress(0, 1), [12 * (run.is_changed("TEMPLATE")), count, 2 * count]
        )
        if fitted := read_fitted_model(run, area[1] if area else None):
            side = fitted.area**0.5
            window, frame = area or (core.Window.rectangle(0, 0, side, side), run.plain_frame())
            grow = partial(fitted.realisations, window, count=count, seed=seed)
        else:
            model, window, frame = _read_model(run, area, reading)
            grow = partial(model.realisations, window, count=count, seed=seed)
        found = detached(lambda share: grow(progress=share), drawing)
        length = sum(one.lines.length.sum() for one in found)
        run.give(
            TRACE_COUNT=sum(len(one.lines) for one in found),
            VISIBLE_P21=length / count / window.area,
        )
        write_realisations(run, found, frame, writing)
        write_window(run, "OUTPUT_WINDOW", window, frame)


def _read_model(
    run: Run, area: tuple[core.Window, Frame] | None, progress: Progress
) -> tuple[core.TraceModel, core.Window, Frame]:
    layer = run.layer("TEMPLATE")
    if layer is None:
        if run.layers("LAYERS"):
            raise core.FracPatternError("Further layers need a mapped network to imitate.")
        window, frame = area or (core.Window.rectangle(0, 0, 100, 100), run.plain_frame())
        sets = read_sets_model(run, window)
    else:
        mapped = TraceMap.read(run, stage(progress, 0, 0.9), layer, window="TEMPLATE_WINDOW")
        window, frame = area or (mapped.network.window, mapped.frame)
        frame.require_same_unit(mapped.frame)
        sets = detached(
            partial(core.TraceModel.of_network, mapped.network), stage(progress, 0.9, 1)
        )
    return with_placement(run, sets, window, frame), window, frame

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from ... import core
from ...core.base.errors import TooFewPointsError
from ...core.base.progress import Progress, silent, stage, stages
from ...core.base.threads import detached
from ...core.growth.costs import fit_costs, growing_cost
from ...core.growth.limits import check_map, check_size
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis.frame import Frame
from ..subjects.fitted_model import realisations_parameter, trials_parameter, write_realisations
from ..subjects.model_file import model_output
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.verdict import give_verdict_numbers, verdict_numbers
from ..subjects.windows import read_polygons, write_window

#: In metres.
_FAR = 200_000


class FitTraces(Algorithm):
    """Fits a model to a trace map, with nothing to choose, and grows new maps that pass for it.

    The model grows as rock does: long and old traces first, and each later one abutting, crossing
    and keeping its distance at the map's own rates. The report describes it in words, and says how
    like the map its realisations are, also in permeability, which the fit does not use.

    The map needs 30 to 500,000 traces in at most 12 sets. A realisation may have a million traces,
    which take about 4 GB of memory, and all of them together five million. The fit takes a minute
    or two, and the verdict some three more for each 100,000 traces.
    """

    ID = "fittraces"
    TITLE = "Fit a model to a trace map"
    GROUP = SIMULATION
    TAGS = "DFN, realisation, look-alike, growth, calibration, extrapolate"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.layer(
                "TARGET",
                "Area to fill",
                "Polygons of any size, anywhere. By default, the mapped area.",
                define.POLYGONS,
                optional=True,
            ),
            realisations_parameter(low=0),
            *define.advanced(
                define.seed(),
                trials_parameter(),
                define.integer(
                    "SIMULATIONS",
                    "Realisations for the verdict",
                    "They are grown in the mapped area, and compared with the map; 0 for none.",
                    19,
                    high=9999,
                ),
            ),
            *define.findings_outputs(),
            model_output("A small file, which other tools can simulate from and test."),
            define.sink("OUTPUT", "Realisations", "The traces, clipped to the area.", define.LINES),
            define.sink(
                "OUTPUT_WINDOW",
                "Window of the realisations",
                "For use as their mapped area in other algorithms.",
                define.POLYGONS,
                usual=False,
            ),
            define.sink(
                "COMPARISON",
                "Comparison",
                "The verdict: a row for each figure, and for each distance of each curve.",
                usual=False,
            ),
            *define.numbers(TRACE_COUNT="Traces in all realisations"),
            *verdict_numbers(),
        ]

    def compute(self, run: Run) -> None:
        mapped, seed = TraceMap.read(run, run.progress(0, 0.01)), run.integer("SEED")
        network, frame, count = mapped.network, mapped.frame, run.integer("REALISATIONS")
        target, target_frame = _read_target(run, mapped)
        check_map(network)
        traces, trials = len(network.traces), run.integer("TRIALS")
        check_size(wanted := traces / network.window.area * target.area, count)
        costs = fit_costs(traces, trials)
        reading, fitting, growing, judging = stages(
            run.progress(0.01, 0.98),
            [
                costs.portrait,
                costs.rates + costs.trials,
                1.1 * growing_cost(wanted, count),
                1.4 * growing_cost(traces, run.integer("SIMULATIONS")),
            ],
        )
        portrait = detached(
            lambda share: core.portrait(network, seed=seed, progress=share), reading
        )
        model = detached(
            lambda progress: core.fit_traces(
                portrait, simulations=trials, unit=frame.unit, seed=seed, progress=progress
            ),
            fitting,
        )
        if run.wants("MODEL"):
            run.outputs.text("MODEL", core.model_text(model))

        found = detached(
            lambda progress: model.realisations(target, count=count, seed=seed, progress=progress),
            stage(growing, 0, 0.9),
        )
        run.give(TRACE_COUNT=sum(len(one.lines) for one in found))
        if found:
            write_realisations(run, found, target_frame, stage(growing, 0.9, 1))
        write_window(run, "OUTPUT_WINDOW", target, target_frame)

        verdict = _verdict(run, portrait.network, model, judging)
        if verdict:
            give_verdict_numbers(run, verdict)
            run.outputs.layer("COMPARISON", core.tables.comparison_columns(verdict))
        page = core.reports.model_page(model, portrait, verdict, run.source(frame.unit))
        run.publish(page, run.progress(0.98, 1))


def _verdict(
    run: Run, network: core.Network, model: core.FittedModel, progress: Progress
) -> core.Comparison | None:
    if not (simulations := run.integer("SIMULATIONS")):
        return None
    compare = partial(
        core.compare_with_model, network, model, simulations=simulations, seed=run.integer("SEED")
    )
    try:
        return detached(lambda share: compare(progress=share), progress)
    except TooFewPointsError:
        run.warn(
            "There is no verdict, since the boundary cuts too many traces to tell their centres."
        )
        return None


def _read_target(run: Run, mapped: TraceMap) -> tuple[core.Window, Frame]:
    """Far from the map, its plane would distort the area, which then gets a plane of its own."""
    layer, frame, window = run.layer("TARGET"), mapped.frame, mapped.network.window
    if layer is None:
        return window, frame
    if layer.crs.isValid() and frame.unit:
        xy = np.vstack([rings.xy for rings in layer.polygons(silent)[0]])
        try:
            apart = np.hypot(*(frame.to_plane(xy, layer.crs) - window.low).T).min()
        except core.FracPatternError:  # the map's CRS does not reach so far
            apart = np.inf
        if (apart - window.diameter) * frame.metres > _FAR:
            run.say("The area to fill is far from the map, so its traces are in its own CRS.")
            frame = run.frame(layer.crs, xy)
            frame.require_same_unit(mapped.frame)
    return core.Window(read_polygons(run, layer, frame)[0]), frame

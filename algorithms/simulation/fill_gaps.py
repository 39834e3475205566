from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ... import core
from ...core.base import palette
from ...core.base.progress import Progress, stage, stages
from ...core.base.text import rounded
from ...core.base.threads import detached
from ...core.growth.costs import fit_costs, growing_cost
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.geometries import Geometries
from ..gis.look import Look
from ..subjects.fitted_model import read_fitted_model, realisations_parameter, trials_parameter
from ..subjects.model_file import model_parameter
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.windows import read_window, write_window

_LOOK = Look(
    "if(simulated, 'simulated', 'mapped')",
    {"mapped": palette.INK, "simulated": palette.series_colour(1)},
)
#: Up to this share of the gaps' usual length, traces only overshoot their edges.
_OVERSHOOTS = 0.1
#: A model whose P21 differs from the map's by this factor is suspect.
_UNLIKE = 2.0


class FillGaps(Algorithm):
    """Fills covered ground with simulated traces, and leaves the mapped ones as they are.

    Traces that a gap cuts run on into it, or across it where two line up, and new ones grow among
    them by a model fitted to the map. The field 'simulated' marks what was not seen.

    Cut the covered ground out of the mapped area first. The limits are those of 'Fit a model to a
    trace map', and each realisation counts the mapped traces again.
    """

    ID = "fillgaps"
    TITLE = "Fill the gaps in a trace map"
    GROUP = SIMULATION
    TAGS = "covered, vegetation, hole, conditional simulation, inpainting, DFN"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.layer(
                "TARGET",
                "Whole area, with its gaps",
                "What these polygons hold beyond the mapped area is filled. By default, the holes "
                "in the mapped area are.",
                define.POLYGONS,
                optional=True,
            ),
            realisations_parameter(),
            *define.advanced(
                define.seed(),
                model_parameter("A model that was fitted before. By default, one is fitted now."),
                trials_parameter(),
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Filled map",
                "For each realisation, the mapped traces and the simulated ones.",
                define.LINES,
            ),
            define.sink(
                "OUTPUT_WINDOW",
                "Window of the filled map",
                "The mapped area and the gaps together, for use in other algorithms.",
                define.POLYGONS,
            ),
            *define.numbers(
                GAP_AREA="Area that was filled",
                GAP_P21="P21 in the gaps",
                SIMULATED_COUNT="Simulated lines in all realisations",
            ),
        ]

    def compute(self, run: Run) -> None:
        from ...core.growth.gaps import check_gaps

        mapped, seed = TraceMap.read(run, run.progress(0, 0.02)), run.integer("SEED")
        network, frame, count = mapped.network, mapped.frame, run.integer("REALISATIONS")
        target, model = read_window(run, frame, "TARGET"), read_fitted_model(run, frame)
        gap = check_gaps(network, target, count)
        if gap.polygon.distance(network.window.polygon) > 2 * network.tolerance:
            run.warn(
                "The ground to fill does not touch the mapped area, so no trace runs on into it."
            )
        _warn_of_misfits(run, mapped, gap, model)
        traces, trials = len(network.traces), 0 if model else run.integer("TRIALS")
        fitting, filling, writing = stages(
            run.progress(0.02, 1),
            [
                0 if model else sum(fit_costs(traces, trials)),
                0.3 * traces + 2 * growing_cost(traces * gap.area / network.window.area, count),
                0.1 * growing_cost(traces, count + 1),
            ],
        )
        if model is None:
            model = detached(
                lambda progress: core.fit_traces(
                    network, simulations=trials, seed=seed, progress=progress
                ),
                fitting,
            )
        filled = detached(
            lambda progress: core.fill_gaps(
                network, target, model=model, count=count, seed=seed, progress=progress
            ),
            filling,
        )
        self._write(run, mapped, filled, writing)

    def _write(
        self, run: Run, mapped: TraceMap, filled: Sequence[core.FilledMap], progress: Progress
    ) -> None:
        frame, area = mapped.frame, filled[0].simulated.window.area
        run.give(
            GAP_AREA=area,
            GAP_P21=np.mean([one.simulated.lines.length.sum() for one in filled]) / area,
            SIMULATED_COUNT=sum(len(one.continues) for one in filled),
        )
        run.outputs.layer(
            "OUTPUT",
            core.tables.filled_columns(filled),
            Geometries.lines(core.Lines.concatenated([one.lines for one in filled]), frame),
            attributes=_attributes(mapped, filled),
            look=_LOOK,
            progress=stage(progress, 0, 0.6),
        )
        write_window(run, "OUTPUT_WINDOW", filled[0].window, frame)
        run.publish(
            core.reports.filled_page(filled, run.source(frame.unit)), stage(progress, 0.6, 1)
        )


def _warn_of_misfits(
    run: Run, mapped: TraceMap, gap: core.Window, model: core.FittedModel | None
) -> None:
    from ...core.geometry.clip import clip

    p21 = mapped.network.traces.length.sum() / mapped.network.window.area
    drawn = clip(mapped.lines.without_repeats()[0], gap)[0].length.sum()
    if drawn > _OVERSHOOTS * p21 * gap.area:
        length = f"{rounded(drawn)} {mapped.frame.unit}".strip()
        run.warn(
            f"A length of {length} of the traces is drawn within the gaps, and is left out of the "
            "filled map. To keep it, add that ground to the mapped area."
        )
    if model and not 1 / _UNLIKE < model.p21 / p21 < _UNLIKE:
        run.warn(
            f"The model has a P21 of {rounded(model.p21)} and the map one of {rounded(p21)}, so it "
            "may be of other rock or in another unit."
        )


def _attributes(mapped: TraceMap, filled: Sequence[core.FilledMap]) -> Attributes:
    """A continuation has the attributes of its mapped trace, and a new trace has none."""
    given = mapped.attributes
    feature = np.append(given.feature[mapped.network.source], given.record_count)
    rows = [part for one in filled for part in (feature[:-1], feature[one.continues])]
    return replace(given.with_blank_record(), feature=np.concatenate(rows))

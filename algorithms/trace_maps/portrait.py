from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import TRACE_MAPS, Algorithm
from ..framework.run import Run
from ..subjects.portrait import portrait_outputs, read_portrait_options, write_portrait
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.windows import set_window_parameters, trend_scale_parameter


class Portrait(Algorithm):
    """Says what is true of the rock: how each set is spaced and arranged, and which is older.

    It gives each set's spacing, and says whether it is random, regular, clustered or in corridors,
    and whether its traces line up or step en echelon. It finds trends, domains and patches with no
    traces, and reads the sets with those allowed for. It also names ladders and polygonal networks.

    This is the first part of 'Analyse a trace map', and much quicker than the whole. It takes up to
    10,000,000 traces.
    """

    ID = "portrait"
    TITLE = "Portrait of a trace map"
    GROUP = TRACE_MAPS
    TAGS = "spacing, corridors, swarms, trend, domains, age, ladder, en echelon"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.simulations(),
            *define.advanced(define.seed()),
            trend_scale_parameter(),
            *set_window_parameters(),
            *define.findings_outputs(),
            *portrait_outputs(),
            define.sink(
                "CURVES",
                "Curves",
                "Each set's neighbours across and along its strike, with a row for each distance.",
                usual=False,
            ),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.3))
        read = partial(core.portrait, mapped.network, **read_portrait_options(mapped))
        portrait = detached(lambda share: read(progress=share), run.progress(0.3, 0.85))
        write_portrait(mapped, portrait)
        run.outputs.layer("CURVES", core.tables.portrait_curve_columns(portrait))
        page = core.reports.portrait_page(portrait, run.source(mapped.frame.unit))
        run.publish(page, run.progress(0.85, 1))

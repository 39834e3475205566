from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import TRACE_MAPS, Algorithm
from ..framework.run import Run
from ..subjects.curves import reading_output, write_study
from ..subjects.portrait import portrait_outputs, read_portrait_options, write_portrait
from ..subjects.trace_map import TraceMap, key_figures, network_parameters, topology_outputs
from ..subjects.windows import set_window_parameters, trend_scale_parameter


class Analyse(Algorithm):
    """Analyses a map of fracture traces from start to end, and writes a report.

    The report opens with the portrait: how each set is spaced and arranged, where the map is
    uneven, and which set is older. Its appendix has the nodes and branches, intensity, lengths and
    connectivity, and the curves of the traces, branches and nodes.

    Only the traces are needed, but give the mapped area if you have it. The curves get no more of
    the simulations than their verdict needs, and on a huge map they use a sample of all of it.
    """

    ID = "analyse"
    TITLE = "Analyse a trace map"
    GROUP = TRACE_MAPS
    TAGS = "report, workflow, topology, sets, rose, clustering"
    HIDDEN = ("NODES", "CENTRES", "BRANCHES")

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.simulations(),
            *define.advanced(define.seed()),
            *set_window_parameters(),
            *define.findings_outputs(),
            *topology_outputs("TRACES"),
            define.sink(
                "CENTRES",
                "Trace centres",
                "The midpoints of the chords. A short trace that the boundary cuts has none.",
                define.POINTS,
            ),
            define.sink("SUMMARY", "Summary", "Intensity, lengths and connections, for each set."),
            define.sink("CURVES", "Curves", "Every curve, with a row for each distance."),
            reading_output(),
            *key_figures(),
            *define.numbers(P_VALUE="p-value, allowing for all the curves"),
            trend_scale_parameter(),
            *portrait_outputs(),
        ]

    def compute(self, run: Run) -> None:
        trace_map = TraceMap.read(run, run.progress(0, 0.08))
        options = read_portrait_options(trace_map)
        analyse = partial(core.analyse, trace_map.network, skip_foregone=True, **options)
        analysis = detached(lambda share: analyse(progress=share), run.progress(0.08, 0.85))
        trace_map.give_key_figures(analysis.summary)
        run.give(P_VALUE=analysis.study.p_value)
        if analysis.portrait:
            write_portrait(trace_map, analysis.portrait)
        trace_map.write_topology(run.progress(0.85, 0.92))
        trace_map.write_centres(
            "CENTRES", trace_map.network.traces.centres(), run.progress(0.92, 0.93)
        )
        run.outputs.layer("SUMMARY", core.tables.summary_columns(analysis.summary))
        write_study(run, analysis.study, "CURVES")
        page = core.reports.analysis_page(analysis, run.source(trace_map.frame.unit))
        run.publish(page, run.progress(0.93, 1))

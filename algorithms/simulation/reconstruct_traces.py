from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..subjects.trace_map import TraceMap, key_figures, network_parameters
from ..subjects.verdict import give_verdict_numbers, verdict_numbers

_MANY_TRACES = 2500


class ReconstructTraces(Algorithm):
    """Makes a look-alike of a mapped network from its own traces.

    They start at random positions, and are moved until the directional g of their centres and the
    counts of nodes match the map's. Another seed gives another look-alike. The report says how much
    of the backbone, the blocks and the permeability it keeps, since those are not fitted.
    """

    ID = "reconstructtraces"
    TITLE = "Reconstruct a trace map"
    GROUP = SIMULATION
    TAGS = "realisation, look-alike, DFN, optimisation"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.integer(
                "ITERATIONS", "Moves", "By default, 40 for each trace.", None, 0, 100000000
            ),
            define.seed(),
            define.integer(
                "COMPARED",
                "Reconstructions to compare",
                "The report sets so many beside the map, and the first is written. By default 3, "
                f"or 1 for a map of over {_MANY_TRACES:,} traces.",
                None,
                1,
                999,
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT", "Reconstructed traces", "The traces at their new positions.", define.LINES
            ),
            define.sink(
                "COMPARISON",
                "Comparison",
                "A row for each figure, and for each distance of each curve.",
                usual=False,
            ),
            *verdict_numbers(),
            *define.numbers(MISFIT="Misfit of g", SHUFFLED_MISFIT="That of shuffled traces"),
            *key_figures(),
        ]

    def compute(self, run: Run) -> None:
        mapped, moves = TraceMap.read(run, run.progress(0, 0.01)), run.number("ITERATIONS")
        count = round(
            run.number("COMPARED") or (1 if len(mapped.network.traces) > _MANY_TRACES else 3)
        )
        run.settle("COMPARED", str(count))
        reconstruct = partial(
            core.reconstruct_network,
            mapped.network,
            iterations=None if moves is None else round(moves),
            realisations=count,
            seed=run.integer("SEED"),
        )
        result = detached(lambda share: reconstruct(progress=share), run.progress(0.01, 0.97))
        made = replace(mapped, network=result.network)
        made.give_key_figures(made.summary())
        run.give(SHUFFLED_MISFIT=result.g_misfit[0], MISFIT=result.g_misfit[1])
        made.write_traces("OUTPUT", run.progress(0.97, 0.98))
        if comparison := result.comparison:
            give_verdict_numbers(run, comparison)
            run.outputs.layer("COMPARISON", core.tables.comparison_columns(comparison))
        run.publish(
            core.reports.network_reconstruction_page(result, run.source(mapped.frame.unit)),
            run.progress(0.98, 1),
        )

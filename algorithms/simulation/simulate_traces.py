from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingParameterExtent

from ... import core
from .. import support
from ..support import look
from ..support import parameters as define
from ..support.base import SIMULATION, Algorithm


class SimulateTraces(Algorithm):
    """Simulates straight traces at random positions, to show what chance alone looks like.

    Centres are drawn beyond the window too, so the pattern does not thin out near the boundary.
    With no settings it makes the benchmark network of Bonneau and Stoyan (2022).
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
            define.with_help(
                QgsProcessingParameterExtent("EXTENT", "Extent", optional=True),
                "A rectangle to fill. With no window or extent, a square of side 100.",
            ),
            define.number(
                "P20",
                "Traces per unit area (P20)",
                "By default, as many as put 2,000 centres in the window.",
            ),
            define.text(
                "AZIMUTHS",
                "Azimuths",
                "One for each set, in degrees from north. The sets get equal shares.",
                "0, 90, 130",
            ),
            define.distance(
                "LENGTH",
                "Length",
                "By default, one that gives a trace about 2.7 crossings.",
                "WINDOW",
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
                usual=False,
            ),
            *define.numbers(TRACE_COUNT="Traces", P21="P21"),
        ]

    def compute(self, run: support.Run) -> None:
        window, frame = support.read_window_or_extent(run)
        traces = core.simulate_traces(
            window,
            p20=run.number("P20"),
            azimuths=support.read_azimuths(run),
            length=run.number("LENGTH"),
            seed=run.integer("SEED"),
            progress=run.progress(0, 0.4),
        )
        run.give(TRACE_COUNT=len(traces.lines), P21=traces.lines.length.sum() / window.area)
        run.outputs.layer(
            "OUTPUT",
            core.tables.simulated_columns(traces),
            support.Geometries.lines(traces.lines, frame),
            look=look.Look.by_set(core.Sets.from_labels(list(set(traces.set))).names),
            progress=run.progress(0.4, 1),
        )
        support.write_window(run, "OUTPUT_WINDOW", window, frame)

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..subjects.trace_layers import layers_parameter, read_lines, traces_parameter


class ExportFracpaq(Algorithm):
    """Writes traces as a FracPaQ text file: a row of tab-separated x and y for each, with y up."""

    ID = "exportfracpaq"
    TITLE = "Export traces for FracPaQ"
    GROUP = PREPARATION
    TAGS = "FracPaQ, text, MATLAB"

    def definitions(self) -> Iterable[Any]:
        return [
            traces_parameter(),
            define.switch(
                "FROM_ORIGIN",
                "Start the coordinates at zero",
                "The log says what was subtracted.",
                False,
            ),
            layers_parameter(),
            define.file_output(
                "OUTPUT",
                "FracPaQ file",
                "In a local projection, if the layer's CRS distorts distances.",
                "Text files (*.txt)",
            ),
            *define.numbers(TRACE_COUNT="Traces"),
        ]

    def compute(self, run: Run) -> None:
        lines = read_lines(run, run.progress(0, 0.7))[0].without_repeats()[0]
        if run.switch("FROM_ORIGIN") and len(lines):
            x, y = corner = lines.xy.min(axis=0)
            run.say(f"Subtracted {x:.10g} from x, and {y:.10g} from y.")
            lines = lines.shifted(-corner)
        run.give(TRACE_COUNT=len(lines))
        if run.wants("OUTPUT"):
            text = detached(lambda _: core.fracpaq_text(lines), run.progress(0.7, 1))
            run.outputs.text("OUTPUT", text)

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries


class ImportTraces(Algorithm):
    """Reads traces from a FracPaQ text file, or from the lines, polylines and paths of an SVG
    drawing.

    If they were traced on a picture, y points down, and the map and its azimuths are mirrored
    unless you flip it.
    """

    ID = "importtraces"
    TITLE = "Import FracPaQ or SVG traces"
    GROUP = PREPARATION
    TAGS = "FracPaQ, SVG, Inkscape, Illustrator, text"

    def definitions(self) -> Iterable[Any]:
        return [
            define.file(
                "INPUT",
                "File",
                "FracPaQ's rows of x y x y, separated by tabs, spaces or commas; or SVG.",
                "Traces (*.txt *.csv *.dat *.svg);;All files (*)",
            ),
            define.number(
                "SCALE", "Map units per drawing unit", "For a picture, the size of a pixel.", 1.0
            ),
            define.choice(
                "FLIP_Y",
                "Flip the y axis",
                "Automatic flips SVG, where y always points down, and leaves text "
                "files as they are.",
                ["Automatic", "No", "Yes"],
            ),
            define.crs("CRS", "CRS of the result", "Leave it empty for local coordinates."),
            define.sink(
                "OUTPUT",
                "Imported traces",
                "With each line's row or, from SVG, its group, colour and any class.",
                define.LINES,
            ),
            *define.numbers(TRACE_COUNT="Traces"),
        ]

    def compute(self, run: Run) -> None:
        data = run.file("INPUT")
        is_svg = (
            data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")
        )
        drawing = (core.read_svg if is_svg else core.read_fracpaq)(data, run.progress(0, 0.6))
        run.warn(*drawing.warnings)
        lines = drawing.placed(run.real("SCALE"), (None, False, True)[run.choice("FLIP_Y")])
        run.give(TRACE_COUNT=len(lines))
        columns = [
            core.tables.Column(name, name.capitalize(), values)
            for name, values in drawing.fields.items()
        ]
        run.outputs.layer(
            "OUTPUT",
            columns,
            Geometries.lines_as_given(lines, run.crs("CRS")),
            progress=run.progress(0.6, 1),
        )

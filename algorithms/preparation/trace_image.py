from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from qgis.core import QgsProcessingParameterRasterLayer

from ... import core
from ...core.base.errors import FracPatternError
from ...core.geometry.lines import Lines
from ...core.geometry.vectors import require_finite
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..gis.pictures import opened_picture
from ..subjects.windows import read_window

_KINDS = {"photograph": "Photograph", "mask": "Mask, classes or probabilities"}
_POLARITIES = {
    "auto": "Automatic",
    "dark": "Darker than the rock (low values)",
    "light": "Lighter than the rock (high values)",
}


class TraceImage(Algorithm):
    """Traces the fractures in an orthophoto or a mask, as whole traces that abut and cross exactly.

    The result needs a geologist's check: a picture cannot tell a fracture from any other thin line.
    Each trace has its apparent width and a confidence to filter by. With guides, only the fractures
    that they follow are traced. The limits are 4,000 megapixels, and fractures up to about 50
    pixels wide.
    """

    ID = "traceimage"
    TITLE = "Trace fractures in a picture"
    GROUP = PREPARATION
    TAGS = "orthophoto, drone, raster, image, mask, skeleton, automatic, digitise, vectorise"

    def definitions(self) -> Iterable[Any]:
        return [
            define.with_help(
                QgsProcessingParameterRasterLayer("INPUT", "Picture"),
                "A raster file, grey or in colour. Without georeferencing, lengths are in pixels.",
            ),
            define.layer(
                "WINDOW",
                "Area to trace",
                "Polygons around the bare rock. By default, all of the picture that has data and "
                "is not transparent.",
                define.POLYGONS,
                optional=True,
            ),
            define.choice(
                "KIND",
                "Kind of picture",
                "In a mask, another program or a person has already marked the fractures.",
                list(_KINDS.values()),
            ),
            define.number(
                "SENSITIVITY",
                "Sensitivity",
                "From 0 to 1. A higher one finds fainter and shorter traces, and more false ones. "
                "In a mask it closes longer gaps, and accepts lower probabilities.",
                0.5,
                high=1,
            ),
            define.layer(
                "GUIDES",
                "Guides",
                "Rough lines of two or a few clicks, each within 12 pixels of its fracture. Each "
                "is moved onto the fracture, and snapped to the others that it ends on.",
                define.LINES,
                optional=True,
            ),
            define.choice(
                "POLARITY",
                "Fractures are",
                "Automatic takes dark lines in a photograph unless light ones clearly prevail, and "
                "in a mask the value that covers less.",
                list(_POLARITIES.values()),
            ),
            *define.advanced(
                define.integer(
                    "BAND",
                    "Band",
                    "The one band to read. By default, colours become grey.",
                    None,
                    1,
                )
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT", "Traces", "With their length, width and confidence.", define.LINES
            ),
            define.sink(
                "OUTPUT_WINDOW",
                "Mapped area",
                "The ground that was traced. Give it to other algorithms with the traces.",
                define.POLYGONS,
            ),
            *define.numbers(
                TRACE_COUNT="Traces",
                P21="Length per area, P21",
                PIXEL_SIZE="Side of a pixel",
                RESOLVED_SPACING="Smallest resolved spacing",
            ),
        ]

    def compute(self, run: Run) -> None:
        layer = run.raster("INPUT")
        if layer is None:
            raise FracPatternError(f"No raster was given for '{run.label('INPUT')}'.")
        kind, band = list(_KINDS)[run.choice("KIND")], round(run.number("BAND") or 0)
        with opened_picture(layer, band, run.frame) as picture:
            frame = picture.frame
            if not picture.is_placed:
                run.warn(
                    "The picture has no georeferencing, so lengths are in pixels, with north up."
                )
            guides, attributes = _read_guides(run, frame)
            found = core.trace_image(
                picture,
                read_window(run, frame),
                kind=kind,
                polarity=list(_POLARITIES)[run.choice("POLARITY")],
                sensitivity=run.real("SENSITIVITY"),
                guides=guides,
                progress=run.progress(0, 0.9),
            )
        if not len(found.lines):
            run.warn("No fracture was found, so the layer of traces is empty.")
        run.give(
            TRACE_COUNT=len(found.lines),
            P21=found.p21,
            PIXEL_SIZE=found.pixel,
            RESOLVED_SPACING=found.resolved_spacing,
        )
        run.outputs.layer(
            "OUTPUT",
            core.tables.tracing_columns(found),
            Geometries.lines(found.lines, frame),
            attributes=None
            if attributes is None or found.guide is None
            else attributes[found.guide],
            look=look.CONFIDENCE,
            progress=run.progress(0.9, 0.95),
        )
        run.outputs.layer(
            "OUTPUT_WINDOW",
            [core.tables.Column("area", "Area", np.array([found.window.area]))],
            Geometries.polygons([found.window.polygon], frame),
            look=look.TRACED_AREA,
        )
        unit = frame.unit if picture.is_placed else "px"
        run.publish(core.reports.tracing_page(found, run.source(unit)), run.progress(0.95, 1))


def _read_guides(run: Run, frame: Frame) -> tuple[Lines | None, Attributes | None]:
    layer = run.layer("GUIDES")
    if layer is None:
        return None, None
    lines, attributes = layer.lines(run.progress(0, 0))
    require_finite(lines.xy, "A guide")
    return Lines(frame.to_plane(lines.xy, layer.crs), lines.offsets), attributes

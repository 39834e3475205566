from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import PREPARATION, Algorithm
from ..framework.run import Run
from ..subjects.exports import fracture_parameters, read_pieces

#: Those of `core.exports`, which needs scipy and so cannot be imported when the plugin loads.
FORMATS = {"FracMan FAB": "fab", "dfnWorks": "dat", "PorePy": "csv", "VTK": "vtk", "Gmsh": "geo"}


class ExportNetwork(Algorithm):
    """Writes traces or a 3D network for FracMan, dfnWorks, PorePy, ParaView or Gmsh, with sets and
    apertures.

    Coordinates are in metres, and are moved near the origin; the log says by how much. FracMan and
    dfnWorks take only 3D fractures, so for them each trace becomes an upright wall.
    """

    ID = "exportnetwork"
    TITLE = "Export a network for modelling"
    GROUP = PREPARATION
    TAGS = "FracMan, FAB, dfnWorks, PorePy, VTK, ParaView, Gmsh, mesh, DFN, flow"

    def definitions(self) -> Iterable[Any]:
        data, *others = fracture_parameters()
        return [
            data,
            define.choice(
                "FORMAT",
                "Format",
                "The program that will read it. By default, the file's extension decides, or "
                "else it is FAB.",
                list(FORMATS),
                None,
                optional=True,
            ),
            *others,
            define.distance(
                "HEIGHT",
                "Height of the walls",
                "It makes traces into upright walls, in any format. By default they stay lines "
                "where the format allows, and are otherwise as high as the median trace is long.",
            ),
            *define.advanced(
                define.switch(
                    "STRAIGHTEN",
                    "Straighten bent traces",
                    "One piece from tip to tip, instead of one between each two bends. It changes "
                    "which traces meet.",
                ),
                define.integer(
                    "CORNERS",
                    "Corners of each 3D fracture",
                    "Each becomes a regular polygon of the same area; 6 or 8 make smaller meshes. "
                    "By default, the polygons stay as they are.",
                    None,
                    3,
                    360,
                ),
                define.switch(
                    "CLIP", "Cut 3D fractures at the box", "For Gmsh they are always cut."
                ),
                define.switch(
                    "SHIFT",
                    "Move near the origin",
                    "Meshers lose precision on map coordinates.",
                    True,
                ),
            ),
            define.file_output(
                "OUTPUT",
                "Network file",
                "Give it the format's extension, since some readers go by that.",
                ";;".join(f"{name} files (*.{ending})" for name, ending in FORMATS.items()),
            ),
            define.sink(
                "PIECES",
                "Table of pieces",
                "The set, aperture and attributes of each segment or polygon, in the file's order, "
                "and the shift.",
            ),
            *define.numbers(
                FRACTURE_COUNT="Fractures",
                PIECE_COUNT="Segments or polygons",
                SHIFT_X="Subtracted from x",
                SHIFT_Y="Subtracted from y",
                SHIFT_Z="Subtracted from z",
                SCALE="Then multiplied by",
            ),
        ]

    def compute(self, run: Run) -> None:
        writer = core.EXPORT_FORMATS[_format(run)]
        pieces, frame, attributes = read_pieces(run, run.progress(0, 0.4))
        height = run.number("HEIGHT") if pieces.is_flat else None
        corners = None if pieces.is_flat else run.number("CORNERS")
        export = partial(
            core.export_network,
            pieces,
            writer,
            height=height,
            corners=None if corners is None else round(corners),
            clip=not pieces.is_flat and run.switch("CLIP"),
            shift=run.switch("SHIFT"),
            scale=frame.metres,
        )
        file = detached(lambda share: export(progress=share), run.progress(0.4, 0.87))
        if not frame.unit:
            run.say("The layer's unit is unknown, so it is taken for metres.")
        if frame.is_local:
            run.say(f"Before the shift, the coordinates are those of: {frame.plane.toProj()}")
        run.warn(*file.warnings)
        run.say(*file.advice)
        run.give(
            FRACTURE_COUNT=len(set(file.pieces.source.tolist())),
            PIECE_COUNT=len(file.pieces),
            SCALE=file.scale,
            **{f"SHIFT_{axis}": value for axis, value in zip("XYZ", file.shift)},
        )
        if run.wants("OUTPUT"):
            run.outputs.expect_extension("OUTPUT", writer.extension)
            run.outputs.text("OUTPUT", file.text)
        run.outputs.layer(
            "PIECES",
            core.tables.piece_columns(file),
            attributes=attributes[file.pieces.source],
            progress=run.progress(0.87, 1),
        )


def _format(run: Run) -> int:
    if run.raw("FORMAT") is not None:
        return run.choice("FORMAT")
    extensions, own = list(FORMATS.values()), run.outputs.extension("OUTPUT")
    number = extensions.index(own) if own in extensions else 0
    run.say(f"The format is {list(FORMATS)[number]}.")
    return number

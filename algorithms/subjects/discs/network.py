"""A 3D network in a layer: its parameter, and its reader."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .... import core
from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.base.text import counted
from ...framework import parameters as define
from ...framework.run import Run
from ...gis.attributes import Attributes
from ...gis.frame import Crs, Frame

_BOX_FIELDS = [f"box_{axis}{end}" for end in "01" for axis in "xyz"]


def discs_parameter() -> define.Parameter:
    return define.layer(
        "INPUT",
        "Fractures in 3D",
        "Polygons with heights. Each is taken as the disc of the same centre, plane and area.",
        define.POLYGONS,
    )


def read_outlines(
    run: Run, progress: Progress
) -> tuple[list[np.ndarray], core.Density | None, Frame, Attributes]:
    """Return the polygons' rings, and their box if the layer says what it is."""
    layer = run.input()
    outlines, attributes = layer.outlines(progress)
    frame, box = (
        flat_frame(run, layer.crs, np.vstack(outlines[:: len(outlines) // 100 + 1])[:, :2]),
        None,
    )
    if all(map(attributes.has, _BOX_FIELDS)):
        corners = [attributes[np.arange(1)].numbers(name)[0] for name in _BOX_FIELDS]
        box = core.Density.over(corners[:3], corners[3:])
    return outlines, box, frame, attributes


def read_discs(run: Run, progress: Progress) -> tuple[core.Discs, Frame, Attributes]:
    outlines, box, frame, attributes = read_outlines(run, progress)
    if box is None:
        run.warn(
            "The layer does not say what its box is, so that of the fractures' centres is used."
        )
    sets = attributes.column("set") if attributes.has("set") else None
    discs, odd = core.Discs.from_outlines(outlines, box, sets)
    if odd:
        run.warn(f"Not round, but taken as discs of the same area: {counted(odd, 'fracture')}.")
    return discs, frame, attributes


def flat_frame(run: Run, crs: Crs, xy: np.ndarray) -> Frame:
    """Return the layer's own grid, in which a box and its heights are given."""
    frame = run.frame(crs, xy, keep_grid=True)
    if frame.is_local:
        raise FracPatternError(
            "A 3D network needs a CRS in true metres or feet, not degrees or Mercator."
        )
    return frame


def read_point(run: Run, default: Iterable[float]) -> list[float]:
    """Return the parameters X, Y and Z, each with its default."""
    return [
        value if (given := run.number(axis)) is None else given
        for axis, value in zip("XYZ", default)
    ]

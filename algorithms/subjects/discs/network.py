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
#: The box and the CRS are judged by so many fractures.
_SAMPLE = 100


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
    some = np.unique(np.linspace(0, len(outlines) - 1, _SAMPLE).astype(np.intp))
    sample = [outlines[k] for k in some]
    frame = flat_frame(run, layer.crs, np.vstack(sample)[:, :2])
    return outlines, _box(run, sample, attributes[some]), frame, attributes


def _box(run: Run, outlines: list[np.ndarray], attributes: Attributes) -> core.Density | None:
    """The fields stay as they are when a layer is moved, reprojected or merged with another."""
    if not all(map(attributes.has, _BOX_FIELDS)):
        return None
    boxes = np.column_stack([attributes.numbers(name) for name in _BOX_FIELDS])
    boxes = boxes[np.isfinite(boxes).all(axis=1)]
    if not len(boxes):
        return None
    box = core.Density.over(boxes[0, :3], boxes[0, 3:])
    missed = [
        ((one.min(axis=0) > box.high) | (one.max(axis=0) < box.low)).any() for one in outlines
    ]
    if np.ptp(boxes, axis=0).max() > 1e-6 * (box.high - box.low).max():
        run.warn("The box_ fields are not used, since they differ, as in merged networks.")
    elif np.mean(missed) > 0.5:
        run.warn("The box_ fields are not used, since the fractures have been moved away.")
    else:
        return box
    return None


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

"""Write a network in any of the formats."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import listed
from .dfnworks import DfnWorks
from .export_format import ExportFormat
from .fab import Fab
from .gmsh import Gmsh
from .pieces import Pieces
from .polygons import clipped, flattened, regular
from .porepy import PorePy
from .traces import upright
from .vtk import Vtk

#: In the order of the algorithm's options, so append only.
EXPORT_FORMATS: tuple[ExportFormat, ...] = (Fab(), DfnWorks(), PorePy(), Vtk(), Gmsh())


@dataclass(frozen=True, eq=False)
class NetworkFile:
    text: str
    #: What the file holds, in its order and in its coordinates.
    pieces: Pieces
    #: A coordinate in the file is the input's less `shift`, times `scale`.
    shift: Floats
    scale: float
    #: How the coordinates were moved, and how to use the file.
    advice: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.pieces.notes


def export_network(
    pieces: Pieces,
    format: str | ExportFormat,
    *,
    height: float | None = None,
    corners: int | None = None,
    clip: bool = False,
    shift: bool = True,
    scale: float = 1.0,
    progress: Progress = silent,
) -> NetworkFile:
    """Write pieces as `fab`, `dfnworks`, `porepy`, `vtk` or `gmsh`.

    With a `height`, traces become upright walls. With `corners`, polygons become regular ones of
    the same area; with `clip`, they end at the box. `scale` is the metres in a unit of length.
    """
    writer = format if isinstance(format, ExportFormat) else _named(format)
    if pieces.is_flat and (height is not None or not writer.takes_traces):
        pieces = upright(pieces, height)
    elif corners is not None and not pieces.is_flat:
        pieces = regular(pieces, corners)
    offset = writer.shift(pieces) if shift else np.zeros(3)
    pieces = pieces.moved(offset, scale)
    if not pieces.is_flat:
        pieces = flattened(pieces)
        pieces = clipped(pieces, stage(progress, 0, 0.1)) if clip else pieces
    pieces = writer.prepared(pieces, stage(progress, 0.1, 0.2))
    origin = _origin(offset, scale)
    text = "\n".join(writer.lines(pieces, origin, stage(progress, 0.2, 1))) + "\n"
    advice = (origin or "The coordinates are unchanged.", *writer.advice(pieces))
    return NetworkFile(text, pieces, offset, scale, advice)


def _named(key: str) -> ExportFormat:
    known = {one.key: one for one in EXPORT_FORMATS}
    if str(key).lower() not in known:
        raise FracPatternError(f"There is no format '{key}'; they are {listed(list(known))}.")
    return known[key.lower()]


def _origin(shift: Floats, scale: float) -> str:
    moves = [f"{value:.15g} from {axis}" for axis, value in zip("xyz", shift.tolist()) if value]
    steps = [f"subtracted {' and '.join(moves)}"] * bool(moves)
    steps += [f"multiplied by {scale:.12g} to give metres"] * (scale != 1)
    return f"{' then '.join(steps).capitalize()}." if steps else ""

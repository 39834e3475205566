"""The one pass over the pixels, which keeps only what the rest of the work needs."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress
from ..geometry.lines import Lines
from .centre_lines import centre_lines
from .footprint import tile_footprint
from .guides import Clues, corridors
from .marks import Detector
from .picture import Pixels
from .tiles import Tile, Tiling
from .views import thumbnail

#: Pixels of centre line. More would not fit in memory.
_MOST_VERTICES = 40_000_000


@dataclass
class Scan:
    #: For each tile that has any: its `Branches` or, with guides, its `Clues`.
    found: list[Any] = field(default_factory=list)
    footprints: list[Any] = field(default_factory=list)
    thumbnails: list[tuple[int, int, Pixels]] = field(default_factory=list)
    #: Whether any marked area was too wide to be a fracture.
    has_areas: bool = False


def scanned(
    tiling: Tiling,
    detector: Detector,
    sides: Floats,
    guides: Lines | None,
    progress: Progress,
    *,
    is_all_known: bool,
) -> Scan:
    """With `is_all_known`, pixels that have no data are inside the window all the same."""
    boxes = None if guides is None else corridors(guides)

    def is_needed(tile: Tile) -> bool:
        if boxes is None:
            return bool(np.isfinite(tile.values[tile.core]).any())
        low = np.array([tile.left, tile.top])
        high = low + tile.values.shape[::-1]
        return bool(((boxes[0] < high * sides) & (boxes[1] > low * sides)).all(axis=1).any())

    def look(tile: Tile, share: Progress) -> tuple[Any, int, Any, Any]:
        marks = detector.marks(tile.values, share) if is_needed(tile) else None
        found: tuple[Any, int] = (None, 0)
        if marks is not None and guides is not None:
            found = (Clues.of(tile, marks, sides), 0)
        elif marks is not None:
            found = centre_lines(tile, marks, detector.rules, sides)
        if is_all_known:
            tile = replace(tile, values=np.isfinite(tile.values).astype(np.float32))
        return *found, tile_footprint(tile), thumbnail(tiling, tile)

    scan, vertices = Scan(), 0
    for found, too_wide, part, small in tiling.each(look, detector.margin, progress):
        scan.footprints.append(part)
        scan.thumbnails.append(small)
        scan.has_areas |= too_wide > 0
        if found is not None:
            scan.found.append(found)
            vertices += len(found.lines.xy) if guides is None else 0
        if vertices > _MOST_VERTICES:
            raise FracPatternError(
                f"The picture holds over {_MOST_VERTICES:,} pixels of line, so trace it in parts, "
                "each with its own window."
            )
    return scan

"""The ground that a picture shows, as a polygon in pixels."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import ndimage
from shapely.geometry import Polygon, box
from shapely.ops import unary_union

from ..base.errors import FracPatternError
from ..geometry.window import Window, polygons_in
from .filters import without_holes
from .picture import Pixels
from .tiles import Tile

#: In pixels. So small a hole is a black or white speck that happens to have the no-data value.
_LARGEST_SPECK = 16
_SMALLEST_PART = 64
#: As a share of the picture.
_LEAST_MARGIN = 0.02


def tile_footprint(tile: Tile) -> Any:
    known = np.isfinite(tile.values)
    rows, columns = tile.core
    top, left = tile.top + rows.start, tile.left + columns.start
    if not known[tile.core].any():
        return Polygon()
    if known[tile.core].all():
        return box(left, top, tile.left + columns.stop, tile.top + rows.stop)
    known = without_holes(known, _LARGEST_SPECK)[tile.core]
    row, column = np.nonzero(np.diff(known, axis=1, prepend=False, append=False))
    # Equal runs in successive rows make one box.
    order = np.lexsort((row[::2], column[1::2], column[::2]))
    row, start, stop = row[::2][order] + top, column[::2][order] + left, column[1::2][order] + left
    goes_on = (np.diff(row) == 1) & (np.diff(start) == 0) & (np.diff(stop) == 0)
    first, last = np.append(True, ~goes_on), np.append(~goes_on, True)
    corners = np.column_stack([start[first], row[first], stop[first], row[last] + 1])
    return unary_union([box(*one) for one in corners.tolist()])


def blank_margin(values: Pixels) -> float:
    """Return the share of the data that is plain black or white and reaches the edge, or else 0."""
    known = np.isfinite(values)
    if not known.any():
        return 0.0
    plain = (values == values[known].min()) | (values == values[known].max())
    plain = ndimage.grey_opening(plain, 5)  # without the glints and pits in the rock
    patch = ndimage.label(plain)[0]
    margin = np.isin(patch, patch[plain & ~ndimage.minimum_filter(known, 3, mode="constant")])
    rest, share = known & ~plain, float(margin.sum() / known.sum())
    # In a drawing the plain ground is the rock, and the rest is only lines.
    is_outcrop = ndimage.minimum_filter(rest, 9).sum() > rest.sum() / 2
    return share if is_outcrop and share >= _LEAST_MARGIN else 0.0


def footprint(parts: list[Any]) -> Window:
    """Dissolve the tiles' footprints, and take out the steps of the pixels."""
    whole = polygons_in(unary_union([part for part in parts if not part.is_empty]))
    whole = [part for part in whole if part.area >= _SMALLEST_PART]
    if not whole:
        raise FracPatternError(
            f"The picture has no patch of {_SMALLEST_PART} pixels with data in the area to trace."
        )
    return Window(Window(whole).polygon.simplify(0).simplify(1.0).buffer(0))

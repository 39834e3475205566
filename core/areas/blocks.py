"""A sample area in sixteen blocks, whose scatter shows how clustered its traces are."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, box

from ..base.arrays import Floats, Ints
from ..geometry.window import Window, polygons_in

_HALVINGS = 4
BLOCKS = 2**_HALVINGS


class Blocks:
    """Each part is halved through its centroid, across its longer side.

    So blocks 0 to 3 make up the first quarter, and so on.
    """

    def __init__(self, window: Window) -> None:
        self.window = window
        parts: list[Any] = [window.polygon]
        self._axis, self._cut = np.zeros(BLOCKS, dtype=np.intp), np.zeros(BLOCKS)
        for node in range(1, BLOCKS):
            part = parts[node - 1]
            bounds = np.reshape(part.bounds, (2, 2))
            axis = self._axis[node] = np.argmax(bounds[1] - bounds[0])
            self._cut[node] = part.centroid.coords[0][axis]
            for moved in (1, 0):
                half = bounds.copy()
                half[moved, axis] = self._cut[node]
                parts.append(MultiPolygon(polygons_in(part.intersection(box(*half.ravel())))))
        #: Each block's share of the area.
        self.share: Floats = np.array([part.area for part in parts[-BLOCKS:]]) / window.area

    def at(self, xy: Floats) -> Ints:
        node, row = np.ones(len(xy), dtype=np.intp), np.arange(len(xy))
        for _ in range(_HALVINGS):
            node = 2 * node + (xy[row, self._axis[node]] > self._cut[node])
        return node - BLOCKS

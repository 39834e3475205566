"""Cut a window by many parallel transects, which turns areas into sums of lengths."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, ascending, expand, order_of
from .lines import Lines
from .vectors import direction_of

_TRANSECTS = 1024


def transect_crossings(rings: Lines, azimuth: float) -> tuple[Floats, Floats]:
    """Return the transect and the position on it of every boundary crossing, in order."""
    (east, north), vertex = direction_of(np.array([azimuth]))[0], rings.segment_vertex
    along = rings.xy[:, 0] * east + rings.xy[:, 1] * north
    across = rings.xy[:, 0] * north - rings.xy[:, 1] * east
    # Close up the empty space between parts, so that every transect meets the window.
    low = np.minimum.reduceat(across, rings.offsets[:-1])
    order = np.argsort(low)
    covered = np.maximum.accumulate(np.maximum.reduceat(across, rings.offsets[:-1])[order])
    empty = np.empty(len(low))
    empty[order] = np.cumsum(np.maximum(low[order] - np.append(low.min(), covered[:-1]), 0))
    across = across - low.min() - empty[rings.vertex_line]
    across = across * (_TRANSECTS / across.max()) - 0.5
    level = np.ceil(across).astype(np.intp)
    edge, transect = expand(
        np.minimum(level[vertex], level[vertex + 1]), np.abs(level[vertex + 1] - level[vertex])
    )
    a, b = vertex[edge], vertex[edge] + 1
    share = (transect - across[a]) / (across[b] - across[a])
    position = along[a] + share * (along[b] - along[a])
    order = ascending(position)
    order = order.take(order_of(transect.take(order)))
    return transect[order].astype(float), position[order]


class Erosion:
    """The area of the positions at which a segment of one azimuth lies wholly in a window."""

    def __init__(self, rings: Lines, area: float, azimuth: float) -> None:
        position = transect_crossings(rings.shifted(-rings.xy[0]), azimuth)[1]
        self._chords = np.sort(position[1::2] - position[::2])
        self._longer = np.append(np.cumsum(self._chords[::-1])[::-1], 0)
        self._spacing = area / self._longer[0]

    def area(self, length: Floats) -> Floats:
        longer = self._longer[self._chords.searchsorted(length, "right")]
        return self._spacing * longer - length * self.width(length)

    def width(self, length: Floats) -> Floats:
        """Return how fast the area shrinks with length: the width of the chords that are longer."""
        return self._spacing * (len(self._chords) - self._chords.searchsorted(length, "right"))

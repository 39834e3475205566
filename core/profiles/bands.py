"""Bands of distance: their polygons, and the P21 in them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon
from shapely.ops import unary_union

from ..base.arrays import Floats, sums
from ..base.progress import Progress
from ..geometry.window import polygons_in
from ..inference.totals import total_limits
from .features import Features
from .pieces import Pieces
from .zones import DamageZone, Evidence


@dataclass(frozen=True, eq=False)
class Bands:
    """One set on one side. Arrays have a value for each band, or NaN if none is mapped."""

    set: str
    side: str
    area: Floats
    length: Floats
    count: Floats
    p21: Floats
    lower: Floats
    upper: Floats


def band_shapes(features: Features, edges: Floats, progress: Progress) -> list[list[Any]]:
    grounds, parts = features.grounds(), list(features.shape.geoms)
    shapes: list[list[Any]] = [[], []]
    inner = MultiPolygon()
    for done, edge in enumerate(edges.tolist()):
        progress(done / len(edges))
        # Far from a feature, its round ends need more corners to stay true within a band.
        corners = int(np.clip(12 * np.sqrt(edge / (edges[1] - edges[0])), 32, 400))
        outer = unary_union([part.buffer(edge, corners) for part in parts]) if edge else inner
        if done:
            ring = outer.difference(inner)
            for side, ground in zip(shapes, grounds):
                side.append(MultiPolygon(polygons_in(ground.intersection(ring))))
        inner = outer
    return shapes


def measured_bands(
    zone: DamageZone, pieces: Pieces, edges: Floats, area: Floats, evidence: Evidence
) -> Bands:
    count, step = len(area), edges[1] - edges[0]
    # A trace along the edge between two bands goes to the outer one, whatever the rounding.
    nudge = 1e-7 * step * np.where(pieces.far < edges[-1] - 1e-6 * step, 1, -1)
    piece, band, size = replace(pieces, near=pieces.near + nudge, far=pieces.far + nudge).binned(
        edges
    )
    keys, entry = np.unique(pieces.line[piece] * count + band, return_inverse=True)
    each = sums(entry, size, len(keys))
    length, squares, traces = (
        sums(keys % count, one, count) for one in (each, each**2, each > 1e-5 * step)
    )
    scatter = evidence.scatter(step, 3)
    typical = squares.sum() / length.sum() if length.any() else np.nan
    inflation, mapped = max(scatter.inflation, 1), np.where(area > 0, area, np.nan)
    limits = total_limits(length, inflation * squares, inflation * typical, scatter.freedom)
    return Bands(zone.set, zone.side, area, length, traces, length / mapped, *(limits / mapped))

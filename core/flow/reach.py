"""How far the fractures lead from boundary to boundary, and whether they span the map."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, rows
from ..geometry.graphs import components
from ..geometry.inner_rectangle import Rectangle
from ..geometry.vectors import direction_of
from ..geometry.window import polygons_in
from .medium import Medium

#: Chains span if they lead over this share of the window's width, or of its widest disc.
_OF_WIDTH, _OF_DISC = 0.5, 0.8
#: Straight lines from boundary to boundary carry their Oda sum, and this is nearly that.
_UNBROKEN = 0.9


@dataclass(frozen=True, eq=False)
class Reach:
    #: Of the way across: along each side of a rectangle or, all round, in the best direction.
    shares: Floats
    spans: bool


def reach_all_round(medium: Medium) -> Reach:
    """Measure between the places where each cluster meets the boundary.

    Each separate part of a window is measured alone.
    """
    conduits, window = medium.conduits, medium.window
    exits = np.flatnonzero(conduits.on_boundary)
    cluster = components(len(conduits.xy), *conduits.ends.T)[exits]
    exits, cluster = (one[np.argsort(cluster, kind="stable")] for one in (exits, cluster))
    if not len(exits):
        return Reach(np.zeros(1), False)
    starts = np.unique(cluster, return_index=True)[1]
    # Directions are counted from the window's own, so that turning a map changes nothing.
    directions = (direction_of(np.arange(0, 180, 5)) @ Rectangle.about(window).axes).T
    along = (rows(conduits.xy, exits) - window.low) @ directions
    low, high = np.minimum.reduceat(along, starts), np.maximum.reduceat(along, starts)
    parts, margin, share = polygons_in(window.polygon), 3 * medium.tolerance + window.noise, 0.0
    largest = max(part.area for part in parts)
    for part in (one for one in parts if one.area >= largest / 4):
        outline = (np.array(part.exterior.coords)[:, :2] - window.low) @ directions
        least, most = outline.min(axis=0), outline.max(axis=0)
        is_own = ((low >= least - margin) & (high <= most + margin)).all(axis=1)
        share = max(share, ((high - low)[is_own] / (most - least)).max(initial=0))
    farthest = (high - low).max()
    spans = share > _OF_WIDTH or (
        farthest > 0
        # The second crosses an arm of a window that bends.
        and (_is_unbroken(medium) or window.polygon.buffer(-farthest / _OF_DISC / 2, 4).is_empty)
    )
    return Reach(np.array([min(share, 1.0)]), bool(spans))


def _is_unbroken(medium: Medium) -> bool:
    """Whether the fractures run straight through, so that only the window ends them."""
    alike = replace(medium.conduits, transmissivity=np.ones(len(medium.conduits.path)))
    carried = np.trace(replace(medium, conduits=alike, matrix_k=0.0).solve().tensor)
    return bool(carried * medium.window.area >= _UNBROKEN * alike.length.sum())


def without_short_ways(medium: Medium) -> Medium:
    """Stop holding the head of each cluster that meets the boundary twice.

    In a network that does not span, those would carry flow only because the window cuts them.
    """
    conduits = medium.conduits
    cluster = components(len(conduits.xy), *conduits.ends.T)
    is_stub = np.bincount(cluster, conduits.on_boundary)[cluster] < 2
    return replace(medium, conduits=replace(conduits, on_boundary=conduits.on_boundary & is_stub))


def reach_between_sides(medium: Medium, frame: Rectangle) -> Reach:
    """Measure from either side."""
    conduits, found = medium.conduits, []
    cluster = components(len(conduits.xy), *conduits.ends.T)
    shares = frame.local(conduits.xy) / frame.sides
    for share, is_held in zip(shares.T, medium.held_on_sides(frame).T):
        near, far = (
            np.isin(cluster, cluster[is_held & side]) for side in (share < 0.5, share > 0.5)
        )
        reach = max(share[near].max(initial=0), 1 - share[far].min(initial=1))
        found.append(1.0 if (near & far).any() else min(reach, 0.99))
    return Reach(np.array(found), max(found) == 1)

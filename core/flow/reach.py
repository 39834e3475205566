"""How the fractures meet the boundary, and how far they lead from it."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, rows
from ..base.text import counted, percent
from ..geometry.graphs import components
from ..geometry.inner_rectangle import Rectangle
from ..geometry.vectors import azimuth_of, direction_of
from ..geometry.window import Window, polygons_in
from .medium import Medium

#: A network spans if it joins places on the boundary that are over this share of the width apart.
SPANNING = 0.5
#: A boundary stands clear of the traces if under this share of the expected number meet it.
_STARVED, _FEWEST_EXPECTED = 0.3, 20
#: In mean spacings. A rim is not widened beyond this.
_WIDEST = 6


def reach_of(medium: Medium) -> float:
    """Return the greatest share of the window's width, in any direction, that one cluster joins.

    Each separate part of a window is measured alone.
    """
    conduits = medium.conduits
    exits = np.flatnonzero(conduits.on_boundary)
    cluster = components(len(conduits.xy), *conduits.ends.T)[exits]
    exits, cluster = (one[np.argsort(cluster, kind="stable")] for one in (exits, cluster))
    if not len(exits):
        return 0.0
    starts = np.unique(cluster, return_index=True)[1]
    directions = direction_of(np.arange(0, 180, 5)).T
    along = (rows(conduits.xy, exits) - medium.window.low) @ directions
    low, high = np.minimum.reduceat(along, starts), np.maximum.reduceat(along, starts)
    parts, slack, found = polygons_in(medium.window.polygon), 3 * medium.tolerance, 0.0
    largest = max(part.area for part in parts)
    for part in (one for one in parts if one.area >= largest / 4):
        outline = (np.array(part.exterior.coords)[:, :2] - medium.window.low) @ directions
        least, most = outline.min(axis=0), outline.max(axis=0)
        margin = slack + medium.window.noise
        is_own = ((low >= least - margin) & (high <= most + margin)).all(axis=1)
        found = max(found, ((high - low)[is_own] / (most - least)).max(initial=0))
    return min(float(found), 1.0)


def reach_between_sides(medium: Medium, frame: Rectangle) -> Floats:
    """Return, for each axis, the share of the way that fractures lead from either side."""
    conduits, found = medium.conduits, []
    cluster = components(len(conduits.xy), *conduits.ends.T)
    shares = frame.local(conduits.xy) / frame.sides
    for share, is_held in zip(shares.T, medium.held_on_sides(frame).T):
        near, far = (
            np.isin(cluster, cluster[is_held & side]) for side in (share < 0.5, share > 0.5)
        )
        reach = max(share[near].max(initial=0), 1 - share[far].min(initial=1))
        found.append(1.0 if (near & far).any() else min(reach, 0.99))
    return np.array(found)


def _met_and_expected(medium: Medium) -> tuple[int, float]:
    """Return how many conduits meet the boundary, and how many would if it cut through them."""
    conduits, edges = medium.conduits, medium.window.rings.segments
    chord = conduits.lines.last - conduits.lines.first
    own, rim = (
        np.bincount(np.nan_to_num(azimuth_of(one)).astype(np.intp), np.hypot(*one.T), 180)
        for one in (chord, edges.vector)
    )
    sines = np.abs(np.sin(np.radians(np.subtract.outer(np.arange(180), np.arange(180)))))
    met = np.count_nonzero(conduits.on_boundary[conduits.ends])
    return int(met), float(own @ sines @ rim / medium.window.area)


def _is_starved(met: int, expected: float) -> bool:
    return expected >= _FEWEST_EXPECTED and met < _STARVED * expected


def fed(medium: Medium, trace_length: Floats, draw_in: bool) -> tuple[Medium, tuple[str, ...]]:
    """Draw in a boundary that stands clear of the traces, or else warn of it."""
    window, (met, expected) = medium.window, _met_and_expected(medium)
    if not _is_starved(met, expected):
        return medium, ()
    cause = (
        f"The boundary meets {counted(met, 'trace')}, where one that cut through the network would "
        f"meet about {expected:,.0f}"
    )
    spacing = window.area / medium.conduits.length.sum()
    rim = max(3 * spacing, float(np.median(trace_length)))
    widest, is_open = 0.4 * window.area / window.polygon.length, False
    inner = medium
    while draw_in and not is_open:
        shape = window.polygon.buffer(-min(rim, widest), 2)
        inner = medium.within(Window(shape)) if shape.area else inner
        is_open = rim >= min(widest, _WIDEST * spacing) or not _is_starved(
            *_met_and_expected(inner)
        )
        rim *= 2
    if inner is medium:
        return medium, (
            f"{cause}. If it was drawn round the traces, the permeability is too low, so draw it "
            "inside their tips, or choose 'Leave out a loose rim'.",
        )
    return inner, (
        f"{cause}, so the flow is solved without the rim, in the inner "
        f"{percent(inner.window.area / window.area)}. Any unmapped ground in that counts as tight.",
    )

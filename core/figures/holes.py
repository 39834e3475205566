"""The paths of holes, from above and from the side."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base import palette
from ..boreholes.placing import PlacedHole
from ..drawing.canvas import Canvas
from .distributions import thinned
from .layout import WIDTH, place, plain

_MOST_NAMED = 20


def path_views(figure: Canvas, holes: Sequence[PlacedHole], unit: str) -> None:
    """Draw a plan, and a section along the way in which the holes spread most."""
    figure.set_size_inches(WIDTH, 4.4)
    plan, side = (place(figure, 0.85 + 4.5 * k, 0.55, 3.55, 3.55) for k in range(2))
    lines, origin = [hole.vertices for hole in holes], holes[0].path.at(0)[0][0] * (1, 1, 0)
    flat = np.vstack(lines)[:, :2]
    way = np.linalg.eigh(np.cov(flat.T))[1][:, -1] if np.ptp(flat, axis=0).any() else np.eye(2)[0]
    way = way * (-1 if way[0] < 0 else 1)
    joined = np.vstack([part for line in lines for part in (line, np.full((1, 3), np.nan))])
    picks = thinned(np.vstack([hole.xyz for hole in holes]), 20_000)
    collars = np.array([line[0] for line in lines])
    for axes, view in ((plan, np.eye(3)[:, :2]), (side, np.array([[*way, 0], [0, 0, 1]]).T)):
        axes.plot(*((joined - origin) @ view).T, color="#777777", lw=0.8)
        axes.draw_markers(
            (picks - origin) @ view, marker=".", color=palette.series_colour(1), ms=2.5
        )
        axes.plot(*((collars - origin) @ view).T, "v", color=palette.INK, ms=4)
        axes.set_aspect("equal", adjustable="datalim")
        axes.yaxis.set_label_coords(-0.18, 0.5)
    for hole, collar in zip(holes, collars - origin) if 1 < len(holes) <= _MOST_NAMED else ():
        plan.annotate(plain(hole.path.name, 16), collar[:2], (4, 4), textcoords="offset points")
    within = f" ({unit})" * bool(unit)
    plan.set(
        title="From above", xlabel=f"East of the first collar{within}", ylabel=f"North{within}"
    )
    side.set(
        title="From the side",
        xlabel=f"Towards {np.degrees(np.arctan2(*way)):03.0f}°{within}",
        ylabel=f"Elevation{within}",
    )

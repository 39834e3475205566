"""The page on fractures placed along surveyed holes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import tables
from ..base.text import counted, percent
from ..boreholes.placing import PlacedHole
from ..figures.holes import path_views
from ..poles.axes import inclination_of
from .page import UNNAMED, Page, Source


def holes_page(holes: Sequence[PlacedHole], source: Source = UNNAMED) -> Page:
    page = Page("Fractures along boreholes", source, [w for one in holes for w in one.warnings])
    weights, misfit = (
        np.concatenate([getattr(hole, name) for hole in holes]) for name in ("weights", "misfit")
    )
    length = float(np.nansum([hole.logged_length for hole in holes]))
    text = f"There {'is' if len(weights) == 1 else 'are'} {counted(len(weights), 'fracture')} in "
    text += counted(len(holes), "hole")
    if length > 0:
        p10 = len(weights) / length
        text += f", over {source.length(length)} of log: a P10 of {source.per_length(p10)}"
        if np.isfinite(weights).any():
            text += f", or {source.per_length(p10 * np.nanmean(weights))} with Terzaghi's weights"
    page.findings.append(f"{text}.")
    if len(weights):
        tilt = inclination_of(np.vstack([hole.directions for hole in holes]))
        span = " to ".join(dict.fromkeys([f"{tilt.min():.0f}°", f"{tilt.max():.0f}°"]))
        page.findings.append(f"At the fractures, the drilling is {span} from straight down.")
    if len(checked := misfit[np.isfinite(misfit)]):
        page.findings.append(
            f"Alpha and beta give the logged planes to a median of {np.median(checked):.1f}°, and "
            f"{percent((checked <= 5).mean())} of the {len(checked):,} to within 5°."
        )
    page.section("Holes")
    page.figure(
        "The paths, with collars as triangles and fractures as dots.",
        path_views,
        holes,
        source.unit,
    )
    page.table("Each hole.", tables.path_columns(holes, source.unit))
    page.methods.append(
        "Between survey stations, a hole follows a circular arc (minimum curvature). Above the "
        "first and below the last, it runs straight. Terzaghi's weight is one over the sine of the "
        "angle between plane and hole, capped in the blind zone; the corrected P10 then estimates "
        "the fractures' area per volume, and is low for sets that lie along the hole."
    )
    return page

"""A boundary that stands clear of the traces, and so lets no fluid in."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.errors import FracPatternError
from ..base.progress import Progress
from ..base.text import counted, percent
from ..geometry.coverage import covered_share, hull_warnings
from ..geometry.lines import Lines
from ..geometry.trace_outline import trace_outline
from ..geometry.vectors import azimuth_of
from ..geometry.window import Window
from .medium import Medium

#: A boundary stands clear of the traces if under this share of the expected number meet it.
_STARVED, _FEWEST_EXPECTED = 0.3, 20
#: In mean spacings. A rim is not widened beyond this.
_WIDEST = 6
#: An outline costs more than the solve, and changes little if the traces cover this much.
_WELL_COVERED = 0.8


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


def outlined(medium: Medium, traces: Lines, progress: Progress) -> tuple[Medium, tuple[str, ...]]:
    """Put the outline of the traces in place of a hull that stands clear of them, with gaps."""
    hull = medium.window
    if not (
        _is_starved(*_met_and_expected(medium))
        and covered_share(traces, hull, len(traces)) < _WELL_COVERED
        and hull_warnings(traces, hull, len(traces))
    ):
        return medium, ()
    try:
        outline = trace_outline(traces, progress=progress).window
    except FracPatternError:  # too many vertices, so the hull is only drawn in
        return medium, ()
    # The outline passes a hair outside the tips.
    tolerance = max(medium.tolerance, float(np.median(traces.length)) / 1000)
    return replace(medium, tolerance=tolerance).within(outline), (
        "Few traces reach the hull, so the flow is solved within their outline, which covers "
        f"{percent(outline.area / hull.area)} of it. If the gaps are unfractured rock, the "
        "permeability is lower, so give the mapped area.",
    )


def fed(medium: Medium, traces: Lines, draw_in: bool) -> tuple[Medium, tuple[str, ...]]:
    """Draw in a boundary that stands clear of the traces, or else warn of it."""
    window, (met, expected) = medium.window, _met_and_expected(medium)
    if not _is_starved(met, expected):
        return medium, ()
    cause = (
        f"The boundary meets {counted(met, 'trace')}, where one that cut through the network would "
        f"meet about {expected:,.0f}"
    )
    spacing = window.area / medium.conduits.length.sum()
    rim = max(3 * spacing, float(np.median(traces.length)))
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

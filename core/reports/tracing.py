"""The page on the traces found in a picture."""

from __future__ import annotations

import numpy as np

from .. import tables
from ..base.palette import CONFIDENCES
from ..base.text import counted, percent
from ..figures.tracing import overlay
from ..tracing.workflow import Tracing
from .page import UNNAMED, Page, Source
from .wording import tallied

_FINDING = {
    "photograph": "A stretch five pixels long counts by how much it differs from both sides, "
    "measured against the rock's texture in the same place and direction. This evidence is capped, "
    "and averaged along straight lines at five scales.",
    "mask": "Pixels are marked if their class is not the rock's, or if their value is nearer to a "
    "sure fracture than the sensitivity requires.",
}
_NETWORK = (
    "Marked pixels are thinned to centre lines. Spurs and lines with little evidence are removed, "
    "and small gaps are bridged by direction. Two junctions become one crossing where two straight "
    "lines explain them, and traces run on through junctions by the straightest continuation."
)
_GUIDED = (
    "Each guide is replaced by the path of least cost in a corridor around it. A step is cheapest "
    "on the centre line of a fracture. An end is snapped to a path that it reaches or points at."
)
_FIELDS = (
    "The apparent width is taken at half the contrast. It includes blur, shadow and weathering, so "
    "it is not an aperture. The confidence is the mean evidence, reduced for short traces: it "
    "ranks the traces, and is not a probability."
)


def tracing_page(tracing: Tracing, source: Source = UNNAMED) -> Page:
    page = Page("Traces from a picture", source, tracing.warnings)
    page.findings += _findings(tracing, source)
    page.section("The traces on the picture")
    for what, view in (
        ("All that was traced", tracing.overview),
        ("A part at full resolution", tracing.detail),
    ):
        across = (view.extent[1] - view.extent[0]) * tracing.pixel / np.sqrt(view.aspect)
        caption = f"{what}, {source.length(across)} across, with the first row at the top."
        is_part = view is tracing.detail
        page.figure(caption, overlay, view, tracing.confidence, across, source.unit, is_part)
    if len(tracing.lines):
        page.section(
            "Filtering by confidence",
            "A trace that abutted on a removed one gets a free tip, so the nodes change too.",
        )
        page.table("What each filter keeps.", tables.confidence_columns(tracing))
    page.methods += [
        _FINDING[tracing.kind],
        _NETWORK if tracing.guide is None else _GUIDED,
        _FIELDS,
    ]
    return page


def _findings(tracing: Tracing, source: Source) -> list[str]:
    shade, length = "dark" if tracing.is_dark else "light", tracing.lines.length
    resolution = (
        f"The smallest resolved spacing is about {source.length(tracing.resolved_spacing, 2)}, "
        f"with pixels of {source.length(tracing.pixel, 2)}: closer fractures may merge."
    )
    if not len(length):
        return [
            f"No {shade} fracture was found. If the picture shows some, check its kind and the "
            "polarity, or raise the sensitivity.",
            resolution,
        ]
    weak = CONFIDENCES[0][0]
    doubtful = length[tracing.confidence <= weak].sum() / length.sum()
    start = f"{percent(doubtful)} of the length whose confidence is up to {weak:g}"
    found = [
        f"The picture shows {counted(len(length), f'{shade} trace')}, "
        f"{source.length(length.sum())} in all, in {source.area(tracing.window.area)}: P21 is "
        f"{source.per_length(tracing.p21)}.",
        "The traces need a geologist's check. Twigs, ropes and narrow shadows can pass for "
        "fractures, and covered or faint ones are missed. Start with the "
        f"{start if doubtful >= 0.01 else 'traces of lowest confidence'}.",
        resolution,
    ]
    if len(widths := tracing.width[np.isfinite(tracing.width)]):
        found.append(
            f"The median apparent width is {source.length(float(np.median(widths)), 2)}, and the "
            f"greatest {source.length(widths.max(), 2)}."
        )
    if len(tracing.doubts):
        kinds = tallied(tracing.doubts.counts())
        found.append(f"'Check traces' will list places that only the outcrop can settle: {kinds}.")
    return found

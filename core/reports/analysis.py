"""The report of a whole analysis: the portrait, and an appendix with all the rest."""

from __future__ import annotations

from collections.abc import Sequence

from ..analysis.curves import BRANCH_CENTRES, TRACE_CENTRES
from ..analysis.workflow import Analysis
from ..arrangement.reading import portrait
from ..base.text import listed
from ..figures.points import curve_panels
from ..network.sets import ALL
from ..points.curves import CORRELATION, PARALLELISM, VARIOGRAM, Curve, G, K
from ..points.study import Part
from . import connectivity, intensity, lengths, orientations, points, reading
from .arrangement import add_portrait
from .flow import DIRECTION_METHOD
from .flow_findings import easiest_flow_finding
from .network import add_first_order
from .page import UNNAMED, Page, Source
from .wording import capitalised


def analysis_page(analysis: Analysis, source: Source = UNNAMED) -> Page:
    of_curves = analysis.study.warnings
    caveats = [text for text in analysis.warnings if text not in of_curves]
    page = Page("Fracture pattern analysis", source, caveats)
    of_flow = [easiest_flow_finding(analysis.flow, source)] if analysis.flow else []
    add_portrait(page, analysis.portrait or portrait(analysis.network), of_flow)
    page.methods += [DIRECTION_METHOD] * len(of_flow)
    add_first_order(page, analysis.network, analysis.summary)
    intensity.add_intervals(page, analysis.intervals)
    page.text(orientations.isotropy_finding(analysis.orientations[0]))
    intensity.add_intensity(page, analysis.stationarity, analysis.intensity_map)
    page.section("True lengths")
    page.bullets([lengths.length_finding(one, source) for one in analysis.lengths])
    lengths.add_lengths(page, analysis.lengths[:1])
    page.section("Connectivity", connectivity.connectivity_finding(analysis.connectivity, source))
    connectivity.add_connectivity(page, analysis.connectivity, ())
    _add_curves(page, analysis)
    return page


def _add_curves(page: Page, analysis: Analysis) -> None:
    parts, source = analysis.study.parts, page.source
    of_g = [part for part in parts if part.curves.isotropic.statistic is G]
    traces = [p for p in of_g if p.subject.points == TRACE_CENTRES and not p.curves.is_cross]
    branches = [part for part in of_g if part.subject.points == BRANCH_CENTRES]
    if traces:
        key = points.ENVELOPE_KEY * bool(analysis.study.tested_curves)
        page.section(
            "Curves of the trace centres",
            f"{points.MEANINGS[G]} {key} Unlike the portrait, these curves assume that a set is "
            "spread evenly over its window: a trend shows as clustering at every distance. A short "
            "trace that the boundary cuts gets no centre, so there are fewer points than traces.",
        )
        page.bullets(analysis.study.warnings)
    for part in traces:
        points.add_part(page, part, with_empty_polar_map=False)
    shuffling = (
        "Shuffled traces hardly ever abut, so every map with abutments differs from them here, "
        "and that is no finding. To ask more, run the K-function or the pair correlation with "
        "'Shuffles that keep abutment'."
    )
    _add_side_by_side(page, "Curves of the branch centres", shuffling, branches)
    nodes = [part for part in parts if part.curves.isotropic.statistic is K]
    _add_side_by_side(page, "Curves of the nodes", f"{points.MEANINGS[K]} {shuffling}", nodes)
    between = "Cross g is how common centres of one set are at each distance from those of another."
    _add_side_by_side(page, "Between the sets", between, [p for p in of_g if p.curves.is_cross])
    meanings = " ".join(points.MEANINGS[one] for one in (CORRELATION, VARIOGRAM, PARALLELISM))
    marks = [part for part in parts if part.mark]
    _add_side_by_side(page, "Lengths and azimuths of neighbours", meanings, marks)
    if analysis.local is not None:
        page.section("Places and scaling", points.local_finding(TRACE_CENTRES, analysis.local))
        if (analysis.local.verdict != "random").any():
            points.add_local(page, TRACE_CENTRES, analysis.local)
    if analysis.dimension is not None:
        page.text(points.dimension_finding(TRACE_CENTRES, analysis.dimension, source))
        points.add_dimension(page, TRACE_CENTRES, analysis.dimension)
    points.add_tests(page, analysis.study)


def _add_side_by_side(page: Page, heading: str, meaning: str, parts: Sequence[Part]) -> None:
    """Add a section with one figure for all the curves of some parts."""
    if not parts:
        return
    page.section(heading, meaning)
    curves = [(part, _title(part, curve), curve) for part in parts for curve in part.curves]
    caption = f"{heading}."
    if parts[0].curves.simulations:
        page.bullets(
            [
                f"{name}: {reading.part_reading(part, one, page.source)}."
                for part, name, one in curves
            ]
        )
        tested = dict.fromkeys(reading.basis(part.curves) for part in parts)
        caption += f" Tested against {listed(list(tested))}."
    elif parts[0].curves.is_foregone and not parts[0].subject.is_tested:
        caption += " So large a map is not shuffled for them: they stand beside random points."
    titled = [(name, curve) for _, name, curve in curves]
    page.figure(caption, curve_panels, titled, page.source.axis("Distance"))


def _title(part: Part, curve: Curve) -> str:
    subject = part.subject
    name = subject.group if part.curves.is_cross else capitalised(subject.title)
    if part.mark:
        name = capitalised(reading.statistic_name(part))
        name += f", {subject.group}" * (subject.group != ALL)
    return name if curve.azimuth is None else f"{subject.group}, {reading.direction(part, curve)}"

"""The report of a whole analysis."""

from __future__ import annotations

from collections.abc import Sequence

from ..analysis.workflow import BRANCH_CENTRES, TRACE_CENTRES, Analysis
from ..base.text import listed
from ..figures.points import curve_panels
from ..inference.p_values import LEVEL
from ..network.sets import ALL
from ..points.curves import CORRELATION, PARALLELISM, VARIOGRAM, G, K
from ..points.study import Part
from . import connectivity, intensity, lengths, orientations, points, reading
from .network import add_first_order
from .page import UNNAMED, Page, Source


def analysis_page(analysis: Analysis, source: Source = UNNAMED) -> Page:
    page = Page("Fracture pattern analysis", source, analysis.warnings)
    add_first_order(page, analysis.network, analysis.summary, analysis.set_windows)
    intensity.add_intervals(page, analysis.intervals)
    page.text(orientations.isotropy_finding(analysis.orientations[0]))
    page.findings += connectivity.age_findings(analysis.relations)
    intensity.add_stationarity(page, analysis.stationarity, analysis.intensity_map)
    parts = analysis.study.parts
    of_g = [part for part in parts if part.curves.isotropic.statistic is G]
    traces = [p for p in of_g if p.subject.points == TRACE_CENTRES and not p.curves.is_cross]
    branches = [part for part in of_g if part.subject.points == BRANCH_CENTRES]
    crossed = [part for part in of_g if part.curves.is_cross]
    nodes = [part for part in parts if part.curves.isotropic.statistic is K]
    marks = [part for part in parts if part.mark]

    page.findings.append(reading.testing_note(analysis.study))
    headline = [part for part in traces if part.subject.group != ALL] or traces
    whole_lengths = [
        p for p in marks if p.subject.group == ALL and p.curves[0].statistic is CORRELATION
    ]
    said = [part for part in headline + whole_lengths if reading.part_finding(part, source)]
    page.findings += [reading.part_finding(part, source, brief=True) for part in said]
    others = [p for p in parts if p not in said and p.curves.p_value <= LEVEL]
    if others:
        topics = {"all traces together": traces, "branches": branches, "nodes": nodes}
        topics |= {"pairs of sets": crossed, "the lengths or azimuths of neighbours": marks}
        names = [name for name, some in topics.items() if set(some) & set(others)]
        page.findings.append(
            f"The report's curves show {'further ' * bool(said)}differences from chance in "
            f"{listed(names)}."
        )

    if traces:
        key = points.ENVELOPE_KEY * bool(analysis.study.tested_curves)
        page.section(
            "How the traces are arranged",
            f"{points.MEANINGS[G]} {key} The curves assume that a set is spread evenly over its "
            "window: a trend on the map shows as clustering at every distance.",
        )
    for part in traces:
        points.add_part(page, part)
    if branches:
        page.section(
            "How the branches are arranged",
            "Branch centres line up along their traces, so they are clustered even in a wholly "
            "random network. What counts is the difference from shuffled traces.",
        )
    for part in branches:
        points.add_part(page, part)
    _add_side_by_side(page, "Nodes", points.MEANINGS[K], nodes)
    between = "Cross g is how common centres of one set are at each distance from those of another."
    _add_side_by_side(page, "Between the sets", between, crossed)
    meanings = " ".join(points.MEANINGS[one] for one in (CORRELATION, VARIOGRAM, PARALLELISM))
    _add_side_by_side(page, "Lengths and azimuths of neighbours", meanings, marks)
    if analysis.local is not None:
        page.section("Places and scaling", points.local_finding(TRACE_CENTRES, analysis.local))
        points.add_local(page, TRACE_CENTRES, analysis.local)
    if analysis.dimension is not None:
        page.text(points.dimension_finding(TRACE_CENTRES, analysis.dimension, source))
        points.add_dimension(page, TRACE_CENTRES, analysis.dimension)
    page.section("True lengths")
    page.bullets([lengths.length_finding(one, source) for one in analysis.lengths])
    lengths.add_lengths(page, analysis.lengths[:1])
    page.section("Connectivity", connectivity.connectivity_finding(analysis.connectivity, source))
    connectivity.add_connectivity(page, analysis.connectivity, analysis.relations)
    points.add_tests(page, analysis.study)
    return page


def _add_side_by_side(page: Page, heading: str, meaning: str, parts: Sequence[Part]) -> None:
    """Add a section for parts that each have one curve."""
    if not parts:
        return
    page.section(heading, meaning)
    titled = [(_title(part), part.curves.isotropic) for part in parts]
    if parts[0].curves.simulations:
        page.bullets(
            [
                f"{title}: {reading.part_reading(part, curve, page.source)}."
                for part, (title, curve) in zip(parts, titled)
            ]
        )
    caption = f"{heading}."
    if parts[0].curves.simulations:
        caption += f" Tested against {parts[0].curves.null_model.value}."
    page.figure(caption, curve_panels, titled, page.source.axis("Distance"))


def _title(part: Part) -> str:
    subject = part.subject
    if part.mark:
        name = reading.sentence(reading.statistic_name(part))[:-1]
        return name if subject.group == ALL else f"{name}, {subject.group}"
    return subject.group if part.curves.is_cross else reading.sentence(subject.title)[:-1]

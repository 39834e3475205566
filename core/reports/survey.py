"""The pages and sections on lengths, sets, maps, evenness and connectivity."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from .. import tables
from ..figures import survey as plots
from ..network.network import Network
from ..points.curves import LEVEL
from ..survey.cell_maps import CellMap
from ..survey.connectivity import Connectivity
from ..survey.intervals import Interval
from ..survey.lengths import Lengths
from ..survey.orientations import Orientation
from ..survey.relations import Relation
from ..survey.stationarity import EVEN, PATCHY, REPRESENTATIVE_CV, TREND, Stationarity
from ..tables.fits import parameter_text
from ..tables.survey import LABELS
from ..text import counted, listed, rounded
from .page import UNNAMED, Page, Source
from .reading import p_text, sentence

_MOST_DRAWN = 12


def _title(one: Lengths) -> str:
    objects = one.objects
    return objects.kind if objects.set_name == "all" else f"{objects.kind} of {objects.set_name}"


def lengths_page(results: Sequence[Lengths], source: Source = UNNAMED) -> Page:
    page = Page("Fracture lengths", source)
    page.findings += [length_finding(one, source) for one in results]
    page.section("Distributions")
    add_lengths(page, results)
    return page


def length_finding(one: Lengths, source: Source) -> str:
    text = f"{_title(one)}: {100 * one.objects.censored.mean():.0f}\u00a0% are cut by the boundary"
    if one.whole_range is None:
        return sentence(f"{text}, and too few whole ones differ in length for a law to be fitted")
    best, *others = one.whole_range.fits
    rivals = [fit.law.name for fit in others if fit.aic - best.aic < 2]
    text += f". The {best.law.name} law fits best" + f" (about as well: {listed(rivals)})" * bool(
        rivals
    )
    low, high = best.intervals["mean"]
    kind = "mean, extrapolated below what was fitted," if one.whole_range.cut_off else "true mean"
    text += f", with a {kind} of {source.length(best.law.average)}"
    text += (
        f" ({rounded(low)} to {rounded(high)})"
        if np.isfinite(high)
        else ", which is very uncertain"
    )
    if one.tail:
        power, leader = one.tail.of("power law"), one.tail.fits[0]
        low, high = power.intervals["density exponent"]
        text += (
            f". Above {source.length(one.tail.cut_off, 2)}, a power law has a "
            f"{parameter_text(power.law.parameters)} ({rounded(low)} to {rounded(high)}; the "
            "cumulative exponent is 1 less)"
        )
        text += f", but the {leader.law.name} law fits clearly better" * (
            power.aic - leader.aic > 4
        )
    return sentence(text)


def add_lengths(page: Page, results: Sequence[Lengths]) -> None:
    for one in results[:_MOST_DRAWN]:
        page.figure(
            f"Lengths of the {_title(one)}. Left: whole objects, weighted by how "
            "seldom they fit in the window. Right: the laws, best first. They also allow for "
            "long objects hitting the window more often, so they lie a little below Kaplan–Meier.",
            plots.length_plots,
            one,
            page.source.axis("Length"),
        )
    if any(one.whole_range for one in results):
        page.table(
            "Fitted laws. Compare AIC only within one range.", tables.length_fit_columns(results)
        )
    page.methods.append(
        "The corrected histogram is the Miles–Lantuéjoul estimator of Bonneau and Stoyan (2022), "
        "with the exact erosion of the window. Laws are fitted by maximum likelihood "
        "to all visible pieces, allowing for censoring and for size bias. The power "
        "law's cut-off is where it comes closest to the data."
    )


def isotropy_finding(row: Orientation) -> str:
    if np.isnan(row.p_value):
        return "There are too few traces to test for a preferred orientation."
    verdict = (
        "have preferred orientations" if row.p_value <= LEVEL else "show no preferred orientation"
    )
    return f"The traces {verdict} {p_text(row.p_value)}."


def sets_page(network: Network, rows: Sequence[Orientation], source: Source = UNNAMED) -> Page:
    page = Page("Sets and rose", source, network.warnings)
    page.findings.append(isotropy_finding(rows[0]))
    page.findings += [
        f"{row.set} has {100 * row.share:.0f}\u00a0% of the length, with a mean azimuth of "
        f"{row.azimuth:.0f}° and a standard deviation of {row.spread:.0f}°."
        for row in rows
        if row.set in network.sets.names and np.isfinite(row.azimuth)
    ]
    page.section("Orientations")
    page.figure(
        "A petal's area is its share of the length. Colours are sets, and grey is none.",
        plots.roses,
        {"": network.traces},
    )
    page.table("Azimuths of the chords, weighted by length.", tables.orientation_columns(rows))
    page.methods.append(
        "Means and deviations are those of the doubled angle. The test of isotropy sums the first "
        "four harmonics, so sets at right angles do not cancel; it takes traces to be independent."
    )
    return page


def add_intervals(page: Page, rows: Sequence[Interval]) -> None:
    named = [replace(row, figure=LABELS[row.figure]) for row in rows]
    page.table(
        "How much the figures would vary on another map like this one.",
        tables.interval_columns(named),
    )
    page.methods.append("Intervals come from resampling about 16 blocks of the map.")


def stationarity_page(result: Stationarity, source: Source = UNNAMED) -> Page:
    page = Page("Stationarity", source, result.network.warnings)
    page.findings += stationarity_findings(result, source)
    add_stationarity(page, result, None)
    return page


def stationarity_findings(result: Stationarity, source: Source) -> list[str]:
    words = {
        TREND: "Drifting across the map, so that curves in the whole window mislead",
        PATCHY: "More patchy than random traces, with no overall trend",
        EVEN: "Evenly spread",
        None: "Too few to test",
    }
    findings = [
        f"{phrase}: {listed(names)}."
        for verdict, phrase in words.items()
        if (
            names := [
                "all the traces" if one.set == "all" else one.set
                for one in result.sets
                if one.verdict == verdict
            ]
        )
    ]
    area, limit = result.representative_area, f"{100 * REPRESENTATIVE_CV:g}\u00a0%"
    if np.isfinite(area):
        return [
            *findings,
            f"In samples of {source.area(area)} or more, P21 varies by {limit} or less.",
        ]
    return [
        *findings,
        f"No sample that fits well into this map is large enough for P21 to vary by under {limit}.",
    ]


def add_stationarity(page: Page, result: Stationarity, cells: CellMap | None) -> None:
    source = page.source
    page.section("Is the map evenly fractured?")
    if cells:
        page.bullets(stationarity_findings(result, source))
        page.figure(
            "Length of trace per area.",
            plots.cell_picture,
            cells,
            "p21",
            source.axis("P21", -1),
            source.unit,
        )
    page.figure(
        "The number of traces in each block, over that of an even spread.",
        plots.evenness_maps,
        result,
    )
    page.table("Tests for each set alone.", tables.evenness_columns(result))
    if len(result.samples) > 1:
        caption = "P21 in square samples, against their size."
        page.figure(
            caption, plots.sample_sizes, result, source.axis("Area", 2), source.axis("P21", -1)
        )
    page.methods.append(
        "Southern ends are counted in about 36 blocks. A trend is a quadratic surface "
        "that explains more than the scatter about it (an F-test), which allows for clusters "
        "much smaller than a block. Patchiness is the chi-squared test against random traces."
    )


def map_page(cells: CellMap, source: Source = UNNAMED) -> Page:
    page, figures = (
        Page("Maps of the fracture network", source, cells.network.warnings),
        cells.figures,
    )
    mapped = figures["coverage"] >= min(0.5, float(np.nanmax(figures["coverage"])))
    low, median, high = np.percentile(figures["p21"][mapped], [5, 50, 95])
    page.findings.append(
        f"In {counted(len(mapped), 'cell')}, the median P21 is "
        f"{source.per_length(median)}; 9 in 10 of the well-mapped cells lie between "
        f"{rounded(low)} and {rounded(high)}."
    )
    page.section("Maps")
    for name, caption, label in (
        ("p21", "Length of trace per area.", source.axis("P21", -1)),
        ("p20", "Number of traces per area.", source.axis("P20", -2)),
        ("c_branch", "Connections per branch, from 0 for isolated traces to 2.", "Connections"),
    ):
        page.figure(caption, plots.cell_picture, cells, name, label, source.unit)
    page.methods.append(
        "The topology is built once for the whole map, so the cells' outlines make no "
        "nodes. A cell that the window cuts uses its mapped area."
    )
    return page


def areas_page(
    names: list[str], cells: CellMap, parts: Mapping[str, Network], source: Source = UNNAMED
) -> Page:
    page, p21 = Page("Sample areas", source, cells.network.warnings), cells.figures["p21"]
    least, most = int(np.nanargmin(p21)), int(np.nanargmax(p21))
    page.findings.append(
        f"In {counted(len(names), 'area')}, P21 runs from {source.per_length(p21[least])} in "
        f"{names[least]} to {rounded(p21[most])} in {names[most]}."
    )
    page.section("Comparison")
    page.figure(
        "Intensity and node shares of the first areas.",
        plots.area_comparison,
        names,
        cells,
        source.axis("P21", -1),
    )
    if parts:
        page.figure(
            "Roses of the first areas.",
            plots.roses,
            {name: part.traces for name, part in parts.items()},
        )
    columns = [
        tables.Column("name", "Area", np.array(names, dtype=object)),
        *tables.cell_columns(cells),
    ]
    page.table("Each area.", columns, headings=int(len(names) <= 8))
    page.methods.append("The topology is built once, so the outlines of the areas make no nodes.")
    return page


def age_findings(relations: Sequence[Relation]) -> list[str]:
    orders = [
        f"{one.younger} is younger than {one.second if one.younger == one.first else one.first}"
        for one in relations
        if one.younger
    ]
    return [f"By their abutments, {listed(orders[:10])}."] if orders else []


def connectivity_finding(result: Connectivity, source: Source) -> str:
    ways = [
        name
        for name, spans in zip(("west to east", "south to north"), result.spans.any(axis=0))
        if spans
    ]
    text = (
        f"The largest of {counted(len(result.length), 'cluster')} has "
        f"{100 * result.largest_share:.0f}\u00a0% of the length. The network "
        f"{f'joins {listed(ways)}' if ways else 'spans the map in neither direction'}, and "
        f"{100 * result.backbone_share:.0f}\u00a0% of it is backbone."
    )
    area = result.block_area[~result.block_is_cut]
    if len(area):
        text += (
            f" It encloses {counted(len(area), 'block')}, with a median area of "
            f"{source.area(np.median(area))}, which cover "
            f"{100 * area.sum() / result.network.window.area:.0f}\u00a0% of the map."
        )
    return text


def connectivity_page(
    result: Connectivity, relations: Sequence[Relation], source: Source = UNNAMED
) -> Page:
    page = Page("Connectivity", source, result.network.warnings)
    page.findings += [connectivity_finding(result, source), *age_findings(relations)]
    page.section("Clusters, blocks and sets")
    add_connectivity(page, result, relations)
    return page


def add_connectivity(page: Page, result: Connectivity, relations: Sequence[Relation]) -> None:
    caption = "The backbone is what lies on some path from one place on the boundary to another."
    page.figure(caption, plots.backbone_map, result, page.source.unit)
    if np.count_nonzero(~result.block_is_cut) >= 5:
        caption = "Enclosed blocks. Large ones often reach the boundary, and are missed."
        page.figure(caption, plots.block_sizes, result, page.source.axis("Area", 2))
    if relations:
        page.table("Which set abuts or crosses which.", tables.relation_columns(relations))
        page.methods.append(
            "The abutting trace is taken to be the younger. By chance, a set's tips "
            "land on another in proportion to their number and its length; an age is given if a "
            "binomial test, adjusted for the number of pairs, rejects that."
        )

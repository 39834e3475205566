"""The pages on scanlines and holes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .. import tables
from ..base.text import counted, listed, rounded
from ..figures import maps
from ..figures import scanlines as plots
from ..geometry.lines import Lines
from ..inference.p_values import LEVEL
from ..points.features import CLUSTERING, features
from ..poles.true_spacing import SetSpacing
from ..scanlines.clusters import Cluster, LocalScanlineK
from ..scanlines.k import ScanlineK
from ..scanlines.sampling import Sample
from ..scanlines.scanline import Scanline
from ..scanlines.spacing import Spacing
from ..tables.scanlines import spacing_spread_columns
from .page import UNNAMED, Page, Source
from .points import ENVELOPE_KEY, dimension_finding
from .poles import add_set_spacing
from .reading import curve_reading
from .scanline_arrangement import METHOD, arrangement_finding
from .wording import p_text, sentence

Result = TypeVar("Result")
_MOST_DRAWN, _MOST_ABREAST = 12, 6
K_METHOD = (
    "K follows Shakiba et al. (2022), divided by n(n − 1). Each fracture's count of "
    "neighbours within h is scaled by 2h over the part of that interval that was "
    "observed. Fractures are never paired across lines."
)


def described(page: Page, results: Sequence[Result]) -> Sequence[Result]:
    if len(results) > _MOST_DRAWN:
        page.findings.append(
            f"The first {_MOST_DRAWN} of {len(results):,} lines are described; the "
            "output has them all."
        )
    return results[:_MOST_DRAWN]


def about(line: Scanline, text: str) -> str:
    return sentence(text) if line.name == "all" else f"Line {line.name}: {text}."


def add_heading(page: Page, line: Scanline) -> None:
    name = "The line" if line.name == "all" else f"Line {line.name}"
    page.section(
        f"{name}: {counted(len(line), 'fracture')} over a length of "
        f"{page.source.length(line.length)}"
    )


def sample_page(sample: Sample, lines: Lines, source: Source = UNNAMED) -> Page:
    page = Page("Scanlines", source, sample.warnings)
    length = sum(line.length for line in sample.scanlines)
    page.findings.append(
        f"Along {counted(len(sample.scanlines), 'scanline')}, {source.length(length)} "
        f"in all, there are {counted(len(sample.position), 'crossing')}: a P10 of "
        f"{source.per_length(len(sample.position) / length)}, or "
        f"{source.per_length(sample.weight.sum() / length)} with Terzaghi's weights."
    )
    page.section("Map")
    page.figure("The scanlines and their crossings.", maps.scanline_map, sample, lines, source.unit)
    page.table("Each scanline.", tables.scanline_columns(sample))
    page.methods.append(
        "Stretches outside the window are gaps. Terzaghi's weight is one over the "
        "sine of the angle between trace and scanline; it makes up for the oblique traces that a "
        "line seldom meets."
    )
    return page


def spacing_page(
    results: Sequence[Spacing], source: Source = UNNAMED, *, sets: Sequence[SetSpacing] = ()
) -> Page:
    page = Page("Fracture spacing", source)
    add_set_spacing(page, sets)
    page.section("Statistics")
    page.table(
        "Spacing along each line.",
        tables.spacing_columns(results),
        headings=int(len(results) <= _MOST_ABREAST),
    )
    page.table("The spread of the spacings.", spacing_spread_columns(results))
    for one in described(page, results):
        page.findings.append(about(one.line, _spacing_finding(one, source)))
        add_heading(page, one.line)
        page.figure(
            "Top: the fractures and their frequency in 50 bins, with gaps in grey. Left: their "
            "cumulative count, which is straight for an even spread. Middle and right: the "
            "spacings above zero, with a box for their quartiles, and laws from the best fit down.",
            plots.spacing_plots,
            one,
            source.axis("Position"),
            source.axis("Spacing"),
        )
    page.section("Fitted laws")
    caption = "Laws of the spacings above zero. The data do not fix the values of a degenerate fit."
    page.table(caption, tables.spacing_fit_columns(results))
    page.methods.append(METHOD)
    page.methods.append(
        "Spacings across gaps are left out. Cv is their standard deviation over their mean. Cv and "
        "Kuiper's V are compared with as many fractures at random positions on the same line; the "
        "p-values are for each line alone. Laws are fitted by maximum likelihood and ranked by AIC."
    )
    return page


def _spacing_finding(one: Spacing, source: Source) -> str:
    text = f"{arrangement_finding(one.arrangement, source)}. "
    text += f"P10 is {source.per_length(one.p10)}, and RQD {one.rqd:.0f}\u00a0%"
    if np.isfinite(one.mean):
        true = f" (true: {source.length(one.true_mean)})" * bool(np.isfinite(one.true_mean))
        text += f". The mean spacing is {source.length(one.mean)}{true}"
        text += f", with a Cv of {one.cv:.2f}" * bool(np.isfinite(one.cv))
    return text


def scanline_k_page(results: Sequence[ScanlineK], source: Source = UNNAMED) -> Page:
    page = Page("K-function along scanlines", source)
    tests = [one.k.envelope for one in results if one.k.envelope]
    if len(tests) > 1:
        differing = sum(test.adjusted_p_value <= LEVEL for test in tests)
        page.findings.append(
            f"Allowing for their number, {differing} of {len(tests)} lines differ from random "
            "in K, net of any trend."
        )
    for one in described(page, results):
        trend = one.arrangement.trend
        finding = about(one.line, arrangement_finding(one.arrangement, source))
        dimension = dimension_finding("fractures", one.dimension, source) if one.dimension else ""
        if trend and one.dimension and not one.dimension.flaw:
            dimension += " A trend can lower it too."
        page.findings.append(f"{finding} {_k_finding(one, source)}")
        if dimension and len(results) == 1:
            page.findings.append(dimension)
        add_heading(page, one.line)
        page.text(dimension * (len(results) > 1))
        page.figure(
            "K is the number of neighbours within h, over P10; random positions give 2h. The "
            "correlation count takes only the pairs about h apart, so it shows spacings. "
            + ENVELOPE_KEY * bool(tests)
            + " The simulations follow the trend." * bool(tests and trend),
            plots.k_plots,
            one,
            source.axis("Position"),
            source.axis("Scale h"),
        )
    page.methods.append(METHOD)
    page.methods.append(
        f"{K_METHOD} The test is the extreme rank length test of Myllymäki et al. (2017). The "
        "uncertainty band resamples blocks of consecutive fractures' terms. The normalised "
        "correlation count of Marrett et al. (2018) takes the pairs between the scales "
        "on either side."
    )
    return page


def _k_finding(one: ScanlineK, source: Source) -> str:
    """Say at which scales K departs from chance. The verdict has the last word on the kind."""
    found, curve = one.arrangement, one.k
    # The finer curve serves only to find periods, and those of clusters have a test of their own.
    curve = curve if found.net == "regular" else replace(curve, growth=None)
    reading = curve_reading(curve, source, "random positions")
    kinds = {feature.kind for feature in features(curve)}
    is_at_odds = {"clustered": False, "regular": CLUSTERING in kinds}.get(found.net, bool(kinds))
    if is_at_odds:
        return (
            f"K alone strays from chance at some scales {p_text(curve.p_value)}, which the "
            "other tests do not bear out."
        )
    return f"By scale{', net of the trend' * bool(found.trend)}: {reading}."


def clusters_page(results: Sequence[LocalScanlineK], source: Source = UNNAMED) -> Page:
    page = Page("Clusters along scanlines", source)
    for one in described(page, results):
        finding = about(one.line, arrangement_finding(one.arrangement, source))
        page.findings.append(f"{finding} {sentence(_clusters_finding(one, source))}")
        add_heading(page, one.line)
        page.figure(
            "Local K of each fracture, by position and scale. Each red pillar at the bottom is a "
            "cluster, and pillars merge as the scale grows. Even random fractures colour about 5 % "
            "of that panel."
            + " The lower two panels are net of the trend."
            * bool(one.arrangement.trend),
            plots.local_pictures,
            one,
            source.axis("Position"),
            source.axis("Scale h"),
        )
    page.section("Clusters")
    page.table("Runs of clustered or anticlustered fractures.", tables.cluster_columns(results))
    page.methods.append(METHOD)
    page.methods.append(
        f"{K_METHOD} With one fracture held and the others random, its count is binomial, which "
        "gives exact mid-p values. Above 0.975 is clustered, and below 0.025 anticlustered. A run "
        "stands out if one of its fractures does at a false discovery rate of 5 % (Benjamini and "
        "Hochberg 1995)."
    )
    return page


def _clusters_finding(local: LocalScanlineK, source: Source) -> str:
    by_scale: dict[float, list[Cluster]] = {}
    for cluster in local.clusters:
        if cluster.robust and cluster.kind == "clustered":
            by_scale.setdefault(cluster.scale, []).append(cluster)
    is_clustered = local.arrangement.net == "clustered"
    if not by_scale and is_clustered:
        return "no one of them is dense enough to stand out alone among so many tests"
    if not by_scale:
        return "no cluster stands out from what chance gives among so many tests"
    # The scale at which clusters are both many-membered and dense.
    scale, found = max(
        by_scale.items(),
        key=lambda item: sum((c.last - c.first) * np.log(c.normalised) for c in item[1]),
    )
    largest = sorted(sorted(found, key=lambda c: c.first - c.last)[:4], key=lambda c: c.start)
    digits = int(np.clip(np.log10(max(abs(largest[-1].end), scale) / scale) + 2, 3, 9))
    places = listed(
        [f"{rounded(c.start, digits)} to {source.length(c.end, digits)}" for c in largest]
    )
    if not is_clustered:
        return f"that is the line as a whole; it is locally denser at {places}"
    return (
        f"clusters are clearest at a scale of {source.length(scale, 2)}, where {len(found)} "
        f"stand{'s' * (len(found) == 1)} out; the largest lie{'s' * (len(found) == 1)} at {places}"
    )

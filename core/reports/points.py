"""The pages and sections on curves, local K and the correlation dimension."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from .. import tables
from ..base.text import listed, rounded
from ..figures import maps
from ..figures import points as plots
from ..points.curves import CORRELATION, PARALLELISM, VARIOGRAM, G, K
from ..points.dimension import Dimension
from ..points.local import LocalK
from ..points.null_models import NULLS
from ..points.study import Part, Study
from . import reading
from .overview import add_forms, add_overview, form_finding
from .page import UNNAMED, Page, Source
from .wording import capitalised, sentence

_MOST_PANELS, _MOST_PARTS = 12, 24
MEANINGS = {
    G: "g(r) is how common pairs at distance r are, compared with random points: 2 is twice as "
    "common, 0.5 half.",
    K: "Normalised K is the number of neighbours within distance r, compared with random points. "
    "It accumulates, so clustering at short range raises it at longer range too.",
    CORRELATION: "Mark correlation is above 1 where points that far apart both tend to have large "
    "values, and below 1 where they have small ones.",
    VARIOGRAM: "The mark variogram is low where points that far apart have similar values.",
    PARALLELISM: "Parallelism is 1 if fractures that far apart are parallel, and −1 if they are "
    "perpendicular.",
}
_NET_OF_TREND = " These curves are inhomogeneous: the random points have the same trend."
ENVELOPE_KEY = (
    "By chance, a curve leaves the pale band, anywhere, 1 time in 20. Coloured dots mark the "
    "stretches that stay significant among all the curves tested, and only those are "
    "put into words. An adjusted p-value allows for all those curves."
)


def curves_page(study: Study, source: Source = UNNAMED, uncorrected: Study | None = None) -> Page:
    """`uncorrected` is the same study without edge correction, to be drawn beside it."""
    first = study.parts[0]
    page = Page(capitalised(reading.statistic_name(first)), source, study.warnings)
    page.findings += filter(None, (reading.part_finding(part, source) for part in study.parts))
    page.findings += filter(None, (form_finding(part, source) for part in study.parts))
    page.findings += filter(None, (reading.testing_note(study), reading.trend_note(study, source)))
    key = ENVELOPE_KEY * bool(study.tested_curves)
    net = _NET_OF_TREND * first.curves.isotropic.is_inhomogeneous
    page.section("Curves", f"{MEANINGS[first.curves.isotropic.statistic]}{net} {key}")
    for number, part in enumerate(study.parts[:_MOST_PARTS]):
        add_part(page, part)
        if part.patterns:
            plain = uncorrected.parts[number].curves.isotropic if uncorrected else None
            add_overview(page, part, plain)
    if len(study.parts) > _MOST_PARTS:
        page.text(f"The first {_MOST_PARTS} groups are drawn; the tables hold all of them.")
    add_forms(page, study)
    add_tests(page, study)
    return page


def add_part(page: Page, part: Part, *, with_empty_polar_map: bool = True) -> None:
    source, curves = page.source, part.curves
    page.subsection(f"{capitalised(part.subject.title)} ({curves.point_count:,} points)")
    if curves.simulations:
        page.bullets(reading.part_readings(part, source))
    name = f"{reading.statistic_name(part)}: {part.subject.title}"
    shown = part.main_curves[:_MOST_PANELS]
    caption = sentence(name) + f" {settings(part, source)}"
    if len(shown) < len(part.main_curves):
        caption += f" The first {len(shown)} curves are drawn."
    titled = [(capitalised(reading.direction(part, curve)), curve) for curve in shown]
    page.figure(caption, plots.curve_panels, titled, source.axis("Distance"))
    is_worth_a_map = with_empty_polar_map or part.alignment is not None
    if part.is_fan and curves.isotropic.statistic is G and is_worth_a_map:
        caption = (
            f"Where the neighbours lie, seen from any one of the {part.subject.title}: red is more "
            "than among random points, and blue fewer."
        )
        caption += " Significant stretches are outlined." * bool(curves.simulations)
        caption += " The dashed line is the strike." * (part.subject.strike is not None)
        page.figure(caption, plots.polar_maps, part, source.axis("Distance"))


def settings(part: Part, source: Source) -> str:
    curves, items = part.curves, []
    if curves.bandwidth is not None:
        widths = dict.fromkeys(source.length(width, 2) for width in curves.bandwidth)
        items.append(f"rings of ±{', then ±'.join(widths)}")
    if len(curves) > 1:
        items.append(f"sectors of ±{curves.azimuth_tolerance:g}°")
    if curves.trend_scale is not None:
        items.append(f"trend at a scale of {source.length(curves.trend_scale)}")
    if curves.simulations:
        items.append(f"tested against {reading.basis(curves)}")
    return sentence("; ".join(items)) if items else ""


def add_tests(page: Page, study: Study) -> None:
    page.methods.append(
        "Pair statistics follow Bonneau and Stoyan (2022) and Shakiba et al. (2023), and are "
        "divided by n(n − 1). Unless the parameters name another edge correction, each pair is "
        "weighted by the window's area over its overlap with a copy shifted by that pair. A trace "
        "or branch is represented by the centre of its chord; one that the boundary cuts counts "
        "only if it is longer than the median."
    )
    if any(part.curves.isotropic.is_inhomogeneous for part in study.parts):
        page.methods.append(
            "Inhomogeneous K and g also weight each pair by one over the intensities at its two "
            "points (Baddeley et al. 2000)."
            + " Each point's intensity is estimated from the others with a Gaussian kernel, and "
            "again in each simulation." * bool(study.trend_scales)
        )
    page.parameters.update({"Simulations": str(study.simulations), "Random seed": str(study.seed)})
    if not study.tested_curves:
        return
    page.section("Tests")
    found = tables.reading_columns(study)
    if len(found[0].values):
        page.table("Significant features. A dash for the azimuth means all directions.", found)
    page.table("The test of each curve that is drawn.", tables.p_value_columns(study))
    nulls = dict.fromkeys(NULLS[part.curves.null_model].keeps for part in study.parts)
    page.methods.append(
        f"{' '.join(nulls)} Each curve's envelope and p-value come from the extreme rank length "
        "test of Myllymäki et al. (2017), at the 5 % level; curves that lie beyond all others "
        "somewhere are ordered by how far. A stretch of a curve is reported only "
        "if at most 5 % of the simulations have as strong a stretch in any of the curves."
    )
    if study.is_thrifty:
        page.methods.append(
            "To save time, simulations stop once 10 have matched the map (Besag and Clifford "
            "1991), or once the map lies far beyond the first two fifths of them. Where abutment "
            "alone makes nodes and branches differ, their curves get at most 19 and are tested "
            "apart. In a shuffle, each trace takes one of 19 random positions or its own, which "
            "keeps the test exact."
        )


def local_page(groups: Mapping[str, LocalK], source: Source = UNNAMED) -> Page:
    """Report local K for groups, which are keyed by a title such as `trace centres`."""
    page = Page("Local K", source)
    page.section("Clustered and anticlustered places")
    for title, local in groups.items():
        page.findings.append(local_finding(title, local))
    for title, local in list(groups.items())[:_MOST_PARTS]:
        add_local(page, title, local)
    return page


def local_finding(title: str, local: LocalK) -> str:
    above, below = (np.count_nonzero(local.verdict == side) for side in (K.above, K.below))
    rate = f"a false discovery rate of {100 * local.false_discovery_rate:g}\u00a0%"
    if not above + below:
        return f"None of the {len(local.r):,} {title} lies in an unusual place, at {rate}."
    return (
        f"Of the {len(local.r):,} {title}, {above:,} lie in clustered places and {below:,} in "
        f"anticlustered ones (denser and sparser than the map's average), at {rate}."
    )


def add_local(page: Page, title: str, local: LocalK) -> None:
    distances = [page.source.length(r, 2) for r in local.distances]
    within = listed(distances) if len(distances) < 6 else f"{distances[0]} to {distances[-1]}"
    page.figure(
        f"Local K: {title} with more or fewer neighbours within {within} than random points have.",
        maps.local_map,
        local,
        page.source.unit,
    )
    page.methods.append(
        "Local K compares each point's count of neighbours with its exact binomial distribution "
        "among random points, allowing for the part of the disc outside the window. The p-values "
        "are multiplied by the number of distances, and adjusted over the points by the method of "
        "Benjamini and Hochberg (1995)."
    )


def dimension_page(groups: Mapping[str, Dimension], source: Source = UNNAMED) -> Page:
    """Report the dimension of groups, which are keyed by a title such as `trace centres`."""
    page = Page("Correlation dimension", source)
    page.section("Scaling of the pair count")
    for title, fit in groups.items():
        page.findings.append(dimension_finding(title, fit, source))
    for title, fit in list(groups.items())[:_MOST_PARTS]:
        add_dimension(page, title, fit)
    return page


def dimension_finding(title: str, fit: Dimension, source: Source) -> str:
    if fit.flaw:
        return f"The {title} get no correlation dimension: {fit.flaw}."
    (low, high), (start, end) = fit.interval, fit.fit_range
    finding = (
        f"The correlation dimension of the {title} is {fit.dimension:.2f} (95\u00a0% interval "
        f"{low:.2f} to {high:.2f}) from {rounded(start, 2)} to {source.length(end, 2)}; random "
        f"points give {fit.space}."
    )
    if high < fit.space and not fit.warnings:
        finding += " Clusters of one size also lower it, so it does not prove a fractal."
    return " ".join([finding, *fit.warnings])


def add_dimension(page: Page, title: str, fit: Dimension) -> None:
    page.figure(
        f"Correlation dimension of the {title}. A fractal has a level local slope "
        "over a wide range.",
        plots.dimension_plot,
        fit,
        page.source.axis("Distance"),
    )
    page.methods.append(
        "The correlation dimension is the least-squares slope, on logarithmic axes, "
        "of the share of pairs closer than r. Its interval comes from leaving out one block of "
        "points at a time."
    )

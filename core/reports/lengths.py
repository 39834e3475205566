"""The page and section on lengths."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import tables
from ..figures import lengths as plots
from ..network.sets import group_title
from ..survey.lengths import Lengths
from ..text import listed, rounded
from .page import UNNAMED, Page, Source
from .reading import sentence

_MOST_DRAWN = 12


def _title(one: Lengths) -> str:
    return group_title(one.objects.kind, one.objects.set_name)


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
        exponent = power.law.parameters["density exponent"]
        low, high = power.intervals["density exponent"]
        text += (
            f". Above {source.length(one.tail.cut_off, 2)}, a power law has a density exponent of "
            f"{rounded(exponent)} ({rounded(low)} to {rounded(high)}; the cumulative exponent is "
            "1 less)"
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
            "long objects hitting the window more often, so they lie below Kaplan–Meier.",
            plots.length_plots,
            one,
            page.source.axis("Length"),
        )
    if any(one.whole_range for one in results):
        page.table(
            "The laws that the data support: those within 10 of the best AIC for their range. "
            "Brackets hold 95 % intervals.",
            tables.supported_law_columns(results),
        )
    page.methods.append(
        "The corrected histogram is the Miles–Lantuéjoul estimator of Bonneau and Stoyan (2022), "
        "with the exact erosion of the window. Laws are fitted by maximum likelihood "
        "to all visible pieces, allowing for censoring and for size bias. The power "
        "law's cut-off is where it comes closest to the data."
    )

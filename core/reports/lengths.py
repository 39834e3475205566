"""The page and section on lengths."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import tables
from ..base.text import listed, percent, rounded
from ..figures import lengths as plots
from ..inference.fitting import TOO_NARROW, Fit
from ..inference.laws import PowerLaw
from ..network.lengths import Lengths, Ranking
from ..network.objects import Objects
from ..network.sets import ALL, REST, group_title
from .page import UNNAMED, Page, Source
from .wording import capitalised, sentence

_MOST_DRAWN, _MOST_OVERLAID = 12, 5


def _title(one: Lengths) -> str:
    return group_title(one.objects.kind, one.objects.set_name)


def lengths_page(results: Sequence[Lengths], source: Source = UNNAMED) -> Page:
    page = Page("Fracture lengths", source)
    page.findings += [length_finding(one, source) for one in results]
    page.section("Distributions")
    add_lengths(page, results)
    _add_overlays(page, results)
    return page


def _add_overlays(page: Page, results: Sequence[Lengths]) -> None:
    """Set traces beside branches, and the sets of either beside each other."""
    groups: dict[str, list[Lengths]] = {}
    for one in results:
        is_whole = one.objects.set_name == ALL
        title = "Traces and branches" if is_whole else f"The {one.objects.kind} of each set"
        if one.objects.set_name != REST:
            groups.setdefault(title, []).append(one)
    for title, group in groups.items():
        if len(group) > 1:
            page.figure(
                f"{title}: the corrected distributions, and boxes for the quartiles as seen."
                + f" The first {_MOST_OVERLAID} are drawn." * (len(group) > _MOST_OVERLAID),
                plots.overlaid_lengths,
                {_title(one): one for one in group[:_MOST_OVERLAID]},
                page.source.axis("Length"),
            )


def length_finding(one: Lengths, source: Source) -> str:
    text = f"{_title(one)}: {percent(one.objects.censored.mean())} are cut by the boundary"
    if one.whole_range is None:
        return sentence(f"{text}, and too few whole ones differ in length for a law to be fitted")
    text += f". {_whole_range_finding(one.objects, one.whole_range, source)}"
    if one.tail:
        text += f". {_tail_finding(one.tail, source)}"
    return sentence(text)


def _law_name(fit: Fit) -> str:
    return f"the {fit.law.name.removesuffix(' law')} law"


def _whole_range_finding(objects: Objects, ranking: Ranking, source: Source) -> str:
    best = ranking.best
    if best is None or not ranking.is_credible:
        ends = np.count_nonzero(objects.southern_end_inside)
        mean = f"the true mean is about {source.length(objects.length.sum() / max(ends, 1))}"
        mean = mean if ends else "the true mean is unknown"
        return f"{_why_no_law(ranking)}. Without any law, {mean}"
    rivals = [fit.law.name for fit in ranking.fits[1:] if not fit.flaw and fit.aic - best.aic < 2]
    text = f"{capitalised(_law_name(best))} fits best"
    text += f" (about as well: {listed(rivals)})" if rivals else ""
    if np.isnan(best.estimates["mean"]):
        return f"{text}, but the map does not fix its mean"
    kind = "mean, extrapolated below what was fitted," if ranking.cut_off else "true mean"
    low, high = best.intervals["mean"]
    return (
        f"{text}, with a {kind} of {source.length(best.law.average)} "
        f"({rounded(low)} to {rounded(high)}){_upper_limit(best, source)}"
    )


def _why_no_law(ranking: Ranking) -> str:
    if ranking.best:
        return f"No law fits well; {_law_name(ranking.best)} comes closest"
    leader = min(ranking.fits, key=lambda fit: fit.aic)
    if leader.flaw == TOO_NARROW:
        return "The lengths are too nearly equal for a law"
    return f"They fall off most like {_law_name(leader)}, but do not fix its parameters"


def _upper_limit(fit: Fit, source: Source) -> str:
    """A map cannot show where a power law ends, yet its exponent and mean depend on that."""
    if not isinstance(fit.law, PowerLaw):
        return ""
    return f", if it runs on to {source.length(fit.law.high, 2)}"


def _tail_finding(tail: Ranking, source: Source) -> str:
    power, above = tail.of("power law"), f"Above {source.length(tail.cut_off, 2)}"
    if power.flaw == TOO_NARROW:
        return f"{above}, the lengths span too little to show a power law"
    if power.flaw:
        return f"{above}, the lengths fix no power law"
    low, high = power.intervals["density exponent"]
    text = (
        f"{above}, a power law has a density exponent of "
        f"{rounded(power.law.parameters['density exponent'])} ({rounded(low)} to {rounded(high)}; "
        f"the cumulative exponent is 1 less){_upper_limit(power, source)}"
    )
    others = [fit for fit in tail.fits if fit is not power]
    lead = power.aic - min(fit.aic for fit in others)
    if lead > 4:
        better = [fit for fit in others if power.aic - fit.aic > 4 and not fit.flaw]
        if better:
            return f"{text}, but {_law_name(better[0])} fits clearly better"
        return f"{text}, but the longest thin out faster than a power law allows"
    if not tail.is_credible:
        return f"{text}, but it fits badly"
    alike = [fit for fit in others if fit.aic < power.aic + 4]
    return (
        f"{text}; over this range it cannot be told from {_law_name(alike[0])}" if alike else text
    )


def add_lengths(page: Page, results: Sequence[Lengths]) -> None:
    for one in results[:_MOST_DRAWN]:
        page.figure(
            f"Lengths of the {_title(one)}. Left: whole objects, weighted by how "
            "seldom they fit in the window, below a box for the quartiles as seen. Right: the "
            "laws, best first. They also allow for long objects hitting the window more often, so "
            "they lie below Kaplan–Meier.",
            plots.length_plots,
            one,
            page.source.axis("Length"),
        )
    if any(one.whole_range for one in results):
        page.table(
            "The laws that the data support: those within 10 of the lowest AIC for their range. "
            "Brackets hold 95 % intervals. A law whose parameters they do not fix has no estimate.",
            tables.supported_law_columns(results),
        )
    page.methods.append(
        "The corrected histogram is the Miles–Lantuéjoul estimator of Bonneau and Stoyan (2022), "
        "with the exact erosion of the window. Laws are fitted by maximum likelihood "
        "to all visible pieces, allowing for censoring and for size bias. The power "
        "law's cut-off is where it comes closest to the data."
    )

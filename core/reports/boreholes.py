"""The page on spacings estimated from counts."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from .. import tables
from ..base.text import counted, listed
from ..boreholes.core_spacing import CoreSpacing
from ..boreholes.count_models import Poisson
from ..boreholes.zone_model import CRUSHED
from ..boreholes.zones import Zones
from ..figures.boreholes import MOST_HOLES, core_plots, frequency_classes, zone_plot
from ..figures.stavropoulou import fitting_steps
from ..network.sets import ALL
from ..tables.boreholes import composite_columns, zone_kind_columns
from .page import UNNAMED, Page, Source
from .poles import add_true_spacing_of_counts

_MOST_DRAWN, _MOST_NAMED = 12, 3


def core_spacing_page(sets: Mapping[str, CoreSpacing], source: Source = UNNAMED) -> Page:
    def about(name: str, text: str) -> str:
        return text if name == ALL else f"Set {name}: {text}"

    warnings = [about(name, text) for name, one in sets.items() for text in one.warnings]
    page = Page("Spacing from counts along cores", source, warnings)
    for name, one in sets.items():
        found = [_finding(one, source), _mean_rate(one, source)]
        found += _zone_findings(one.zones, source) if one.zones else []
        page.findings += [about(name, text) for text in found]
    zoned = [(name, one, one.zones) for name, one in sets.items() if one.zones]
    if zoned:
        page.section("Zones")
    for name, one, zones in zoned[:_MOST_DRAWN]:
        is_cut = len(set(zones.places.hole)) > MOST_HOLES
        page.figure(
            about(name, "The most likely kind of zone along the core. Blank stretches have no ")
            + "count."
            + f" The first {MOST_HOLES} holes are shown." * is_cut,
            zone_plot,
            one.log,
            zones,
            source.axis("Depth"),
            source.axis("Fractures per length", -1),
        )
        page.table(
            about(name, "The kinds of zone. A value that the counts do not fix is left out. ")
            + f"Rock counts as broken or crushed from {CRUSHED:g} fractures per metre."
            + " The depths have no unit, so they are taken as metres." * (not source.unit),
            zone_kind_columns(zones),
        )
    add_true_spacing_of_counts(page, sets)
    page.section("Models")
    page.table(
        "The misfit is the largest difference between the logged and the simulated shares of "
        "intervals. The p-value also weighs the fullest and the emptiest intervals, and a model "
        "fits if it is above 0.05. The counts do not fix the "
        "parameters of a degenerate fit, so it has none and is never recommended.",
        tables.core_model_columns(sets),
    )
    for name, one in list(sets.items())[:_MOST_DRAWN]:
        page.figure(
            about(name, "Left: the log beside each model's simulations. Right: the spacings that ")
            + "each implies. The first is recommended. Where models that fit disagree, "
            "counts cannot tell what happens within an interval."
            + " A count that is only bounded is drawn from that model, within its bounds."
            * bool((one.log.most > one.log.least).any()),
            core_plots,
            one,
            source.axis("Fractures per length", -1),
            source.axis("Apparent spacing"),
        )
    page.section("The counts, and the steps of Stavropoulou et al.")
    for name, one in list(sets.items())[:_MOST_DRAWN]:
        _add_steps(page, one, about(name, ""))
    if any(one.paper for one in sets.values()):
        page.table("The fit to each size of composite.", composite_columns(sets))
    page.methods.append(
        "Stationary models are fitted to the counts by maximum likelihood, with values such as >20 "
        "and 5-10 as bounds. The model with zones is a hidden Markov model along each hole, with "
        "two to four kinds of zone. The model of Stavropoulou et al. is fitted to counts "
        "composited to 1 to 10 intervals. Each model is validated by simulating the logged "
        "intervals. Among those that fit, the one with the lowest BIC is recommended."
    )
    return page


def _add_steps(page: Page, one: CoreSpacing, lead: str) -> None:
    source, paper = page.source, one.paper
    frequency = source.axis("Fractures per length", -1)
    page.figure(
        f"{lead}The logged frequency down each hole. Blank stretches have no count."
        + f" The first {MOST_HOLES} holes are shown."
        * (len(set(one.log.stretches.hole)) > MOST_HOLES),
        frequency_classes,
        one.log,
        source.axis("Depth"),
        frequency,
    )
    if paper is None:
        return
    later = (
        "(c) The spacings that follow, and the Weibull law of the first one. (d) The counts that "
        "those spacings give, beside the log: the model "
        + ("fits." if paper.fits else "does not fit.")
    )
    page.figure(
        f"{lead}(a) The law of a count f, with a rate of l + cf in an interval of length x. (b) "
        "Its parameters in composites of 1 to 10 intervals, with their power laws. "
        + ("The fit is degenerate, so it gives no spacings." if paper.flaw else later),
        fitting_steps,
        one,
        paper,
        (frequency, source.axis("Length of the composite"), source.axis("Apparent spacing")),
    )


def _finding(one: CoreSpacing, source: Source) -> str:
    best = one.candidates[0]
    low, high = (source.length(x, 2) for x in one.best.quantile(np.array([0.1, 0.9])))
    true = f" (true: {source.length(best.median * one.factor, 2)})" * bool(np.isfinite(one.factor))
    verdict = (
        "fits the counts and is recommended" if best.fits else "is the likeliest, but does not fit"
    )
    is_unresolved = best.median < 0.5 * np.median(one.log.length) and one.best.name != "Poisson"
    caveat = (
        " Counts cannot show how fractures lie within an interval: if they come in tight clusters, "
        "most spacings are much shorter."
    ) * bool(is_unresolved)
    model = "model with zones" if one.zones else f"{one.best.name} model"
    return (
        f"In {counted(len(one.log), 'interval')}, the {model} {verdict}. Its median "
        f"spacing is {source.length(best.median, 2)}{true}, and 8 in 10 spacings lie between {low} "
        f"and {high}.{caveat}"
    )


def _mean_rate(one: CoreSpacing, source: Source) -> str:
    log = one.log
    at_least = "at least " * bool((log.most > log.least).any())
    is_rejected = any(isinstance(each.model, Poisson) and not each.fits for each in one.candidates)
    return (
        f"The counted core is {source.length(log.length.sum())} long and holds {at_least}"
        f"{counted(int(log.least.sum()), 'fracture')}, or {source.per_length(log.rate)}."
    ) + " Random fractures at that one rate (Poisson) do not fit." * is_rejected


def _percent(share: float) -> str:
    if not 1e-4 <= share <= 1 - 1e-4:
        return "nearly all" if share > 0.5 else "under 0.01\u00a0%"
    return f"{100 * share:.{0 if 0.01 <= share <= 0.99 else 2}f}\u00a0%"


def _zone_findings(zones: Zones, source: Source) -> list[str]:
    model, densest = zones.model, zones.model.kinds[-1]
    kinds = [_kind(zones, kind, source) for kind in range(len(model.laws))]
    own = _percent(model.chain.shares[-1] * model.rates[-1] / model.rate)
    found = [
        " ".join(reversed(kinds)),
        f"The {densest} zones hold {own} of the fractures, with a median spacing of "
        f"{'at most ' * model.is_bound}"
        f"{source.length(model.laws[-1].quantile(np.array([0.5]))[0], 2)}.{_where(zones, source)}",
    ]
    if zones.non_intact_share:
        found.append(
            f"Another {_percent(zones.non_intact_share)} of the core is non-intact, and has no "
            f"count. If it is fractured like the {densest} zones, the median spacing falls to "
            f"{source.length(zones.median_with_non_intact, 2)}."
        )
    return found


def _kind(zones: Zones, kind: int, source: Source) -> str:
    model = zones.model
    rate, _, length = model.estimates[:, kind]
    if np.isfinite(rate):
        fractures = f"fractures at {source.per_length(rate)}"
    elif kind:
        fractures = f"fractures at {source.per_length(model.rates[kind])} or more"
    else:
        fractures = "too few fractures to give a rate"
    found = zones.places.length[zones.kind == kind]
    if np.isfinite(length):
        fractures += f", and a mean length of {source.length(length, 2)}"
    elif len(found):
        size = source.length(found.mean(), 2)
        several = f"{len(found):,} stretches of {size} on average"
        fractures += f", and show as {several if len(found) > 1 else f'a stretch of {size}'}"
    name, share = model.kinds[kind].capitalize(), _percent(model.chain.shares[kind])
    return f"{name} zones make up {share} of the counted core. They have {fractures}."


def _where(zones: Zones, source: Source) -> str:
    places = zones.places[zones.kind == len(zones.model.laws) - 1]
    longest = places[np.sort(np.argsort(-places.length, kind="stable")[:_MOST_NAMED])]
    named = [
        f"from {top:g} to {base:g}\u00a0{source.unit}".strip() + f" in {hole}" * bool(hole)
        for hole, top, base in zip(longest.hole, longest.top, longest.base)
    ]
    if len(places.top) > _MOST_NAMED:
        return f" Of {len(places.top):,} such stretches, the longest run {listed(named)}."
    return f" {'They run' if len(named) > 1 else 'One runs'} {listed(named)}." * bool(named)

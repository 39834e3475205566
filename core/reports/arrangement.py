"""The page of a portrait, which also heads the report of a whole analysis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .. import tables
from ..arrangement.along import NONE
from ..arrangement.portrait import Portrait
from ..arrangement.set_portrait import RANDOM, UNDECIDED, SetPortrait, weighted_median
from ..arrangement.spacing import Estimate
from ..base.text import counted, listed, percent, rounded
from ..figures import arrangement as plots
from ..network.sets import ALL, REST
from . import map_findings, set_findings
from .finding import Finding
from .page import UNNAMED, Page, Source

_MOST_FINDINGS, _MOST_CURVES = 7, 9
#: Fewer abutments than this between two sets say nothing, either way.
_FEWEST_ABUTMENTS = 20


def portrait_page(portrait: Portrait, source: Source = UNNAMED) -> Page:
    page = Page("Portrait of a fracture pattern", source, portrait.warnings)
    add_portrait(page, portrait)
    return page


def add_portrait(page: Page, portrait: Portrait, others: Sequence[Finding | str] = ()) -> None:
    """Fill the first screen and the findings, then open the appendix.

    `others` are further findings, which get a place on the first screen if they have any
    strength, or words on what was not found.
    """
    source, found = page.source, _findings(portrait, page.source)
    for other in (one for one in others if isinstance(one, Finding)):
        found.insert(_MOST_FINDINGS - 1 if other.strength else len(found), other)
    page.findings += [one.text for one in found[:_MOST_FINDINGS]]
    page.warnings += _caveats(portrait, source)
    caption = "The traces by set" if portrait.network.sets.names else "The traces"
    caption += ", and the zones that were found." if portrait.zones else "."
    page.front_figure(caption, plots.portrait_map, portrait, source.unit)
    caption = (
        "Half of a set's length is in traces longer than the typical one. Spacing is at right "
        "angles to the strike, with its 95 % interval. A question mark means weak."
    )
    if len(portrait.sets) > plots.MOST_SETS + 1:
        caption += f" The {plots.MOST_SETS} largest sets are shown."
    page.front_table(caption, _brief_columns(portrait, source))
    for one in found[:_MOST_FINDINGS]:
        page.finding_figure(one.caption, *one.figure)
    if further := found[_MOST_FINDINGS:]:
        page.section("Further findings")
        page.bullets([one.text for one in further])
    absent = [one for one in others if isinstance(one, str)]
    if nothing := [*_not_found(portrait), *_no_order(portrait), *absent]:
        page.section("Looked for, and not found")
        page.bullets(nothing)

    page.start_appendix()
    page.section("The portrait in full")
    columns = tables.portrait_columns(portrait)
    page.table("Each set.", columns, headings=int(len(portrait.sets) <= 8))
    if portrait.zones:
        page.table("The zones.", tables.zone_columns(portrait))
    if portrait.relations:
        page.table("Which set abuts or crosses which.", tables.relation_columns(portrait.relations))
    if curved := [one for one in portrait if one.curve][:_MOST_CURVES]:
        page.figure(
            "Neighbours at each distance across the strike, over what the local intensity gives. "
            "At any one distance, chance stays in the band 19 times in 20.",
            plots.every_curve,
            portrait,
            curved,
            source.axis("Distance across strike"),
        )
    page.parameters |= {
        "Scale of the trend": source.length(portrait.trend_scale),
        "Simulations": str(portrait.simulations),
        "Random seed": str(portrait.seed),
    }
    page.methods.append(
        "The portrait crosses each set with dense scanlines, and counts the pairs of crossings at "
        "each distance, as Marrett et al. (2018) do on one line. It compares them with the same "
        "traces moved across their strike, in proportion to the set's smoothed intensity. Lining "
        "up is read from the centres of the traces (Bonneau and Stoyan 2022). Empty patches, "
        "trends and domains are tested against the map's own patchiness. A finding must be rarer "
        "than about 1 in 500 by chance, and large enough to matter; one that passes narrowly is "
        "called weak. A p-value from simulations cannot be less than 1 over their number plus 1."
    )


def _findings(portrait: Portrait, source: Source) -> list[Finding]:
    """Return a description of the map, then what was found, the strongest first."""
    found = [*map_findings.findings(portrait, source), *set_findings.findings(portrait, source)]
    return sorted(found, key=lambda one: (one.is_weak, -one.strength))


def _brief_columns(portrait: Portrait, source: Source) -> list[tables.Column]:
    def with_interval(estimate: Estimate) -> str | None:
        if not np.isfinite(estimate.value):
            return None
        ends = f" ({rounded(estimate.lower, 2)}–{rounded(estimate.upper, 2)})"
        return rounded(estimate.value, 2) + ends * bool(np.isfinite(estimate.lower))

    def row(one: SetPortrait) -> dict[str, str | None]:
        evidence, trend, domain = one.across_evidence, one.unevenness.trend, one.unevenness.domain
        is_weak = evidence.is_hint or (bool(evidence) and evidence.is_weak)
        along, age = one.lining_up.evidence, portrait.age_evidence(one.set)
        spread = f"trend ×{rounded(one.trend, 2)}{'?' * trend.evidence.is_weak}" if trend else None
        return {
            "Set": one.set,
            "Strike": f"{one.strike:.0f}°" if np.isfinite(one.strike) else None,
            "Traces": f"{one.count:,}",
            "Of the length": percent(one.share),
            source.axis("Typical length"): rounded(one.long_length, 2),
            source.axis("Spacing"): with_interval(one.spacing_estimate),
            "Cv": with_interval(one.cv_estimate),
            "Across strike": one.across
            and one.across + "?" * (is_weak and one.across != UNDECIDED),
            "Along strike": one.along and one.along + "?" * (bool(along) and along.is_weak),
            "Uneven": f"domain{'?' * domain.evidence.is_weak}" if domain else spread,
            "Age (1 is oldest)": f"{one.age_rank}{'?' * age.is_weak}" if age else None,
        }

    sets = portrait.sets[1:] or portrait.sets
    rows = [row(one) for one in portrait.largest_sets(plots.MOST_SETS)]
    rest = portrait.network.traces.in_set(REST)
    if len(portrait.sets) > 1 and len(rest):
        own = "in no set", None, f"{len(rest):,}", percent(1 - sum(one.share for one in sets))
        rows.append(dict(zip(rows[0], (*own, rounded(weighted_median(rest.length), 2)))))
    return [
        tables.Column(label, label, np.array([one.get(label) for one in rows], dtype=object))
        for label in rows[0]
    ]


def _names(sets: Sequence[SetPortrait]) -> str:
    names = ["the traces" if one.set == ALL else one.set for one in sets]
    return listed(names if len(names) <= 8 else [*names[:7], counted(len(names) - 7, "other set")])


def _caveats(portrait: Portrait, source: Source) -> Iterator[str]:
    undecided = [one for one in portrait if one.across == UNDECIDED]
    if undecided and portrait.is_tested:
        yield f"There are too few traces to tell the arrangement of {_names(undecided)}."
    if (loose := [one for one in portrait.sets[1:] or portrait.sets if one.across is None]) and (
        portrait.fabric.kind is None
    ):
        yield (
            f"With no common strike, {_names(loose)} cannot be read across or along one; the pair "
            "correlation of the centres shows whether they are clustered."
        )
    if fine := [one for one in portrait if one.shadow <= portrait.resolution]:
        yield (
            f"The shadow of {_names(fine)} is no wider than the map's finest detail, about "
            f"{source.length(portrait.resolution, 2)}, so it may come from the digitising."
        )
    mapped = portrait[ALL].ground
    if confined := [one for one in portrait if one.ground is not mapped]:
        shares = [f"{one.set} in {percent(one.ground.area / mapped.area)}" for one in confined[:8]]
        yield f"Spacing and arrangement hold for a part of the map only: {listed(shares)} of it."
    traces = portrait.network.traces
    if (cut := traces.length[traces.censored].sum() / traces.length.sum()) > 0.3:
        yield (
            f"Traces that the boundary cuts make up {percent(cut)} of the length, so the true "
            "lengths are greater than those seen."
        )
    if patchy := [one for one in portrait if one.width > portrait.trend_scale / 2]:
        yield (
            f"The clusters of {_names(patchy)} are nearly as wide as the scale of the trend, "
            f"{source.length(portrait.trend_scale, 2)}; one map cannot tell the two apart."
        )


def _not_found(portrait: Portrait) -> Iterator[str]:
    random = [one for one in portrait if one.across == RANDOM and not one.deficit]
    if plain := [one for one in random if not one.across_evidence.is_hint]:
        yield f"No clustering or regularity across the strike of {_names(plain)}."
    for one in random:
        if one.across_evidence.is_hint:
            kind = "regularity" if one.across_evidence is one.deficit.evidence else "clustering"
            yield f"Only a hint of {kind} across the strike of {_names([one])}."
    if loose := [one for one in portrait if one.along == NONE]:
        yield f"No lining up along the strike of {_names(loose)}, nor en echelon within 35° of it."
    if np.isfinite(portrait[ALL].unevenness.trend.evidence.p_value):
        absent = {
            "trend": not any(one.unevenness.trend for one in portrait),
            "domain": not any(one.unevenness.domain for one in portrait),
            "empty patch": not portrait.voids,
        }
        if names := [f"no {name}" for name, is_absent in absent.items() if is_absent]:
            yield f"{listed(names).capitalize()} beyond the map's ordinary patchiness."


def _no_order(portrait: Portrait) -> Iterator[str]:
    ordered = {frozenset((one.older, one.younger)) for one in portrait.orders + portrait.coeval}
    pairs = [one for one in portrait.relations if {one.first, one.second} not in ordered]
    mutual = [one for one in pairs if one.first_abuts + one.second_abuts >= _FEWEST_ABUTMENTS]
    for one in mutual[:6]:
        yield (
            f"No order of age between {one.first} and {one.second}, which abut each other "
            f"{one.first_abuts:,} and {one.second_abuts:,} times and cross {one.crossings:,} times."
        )
    if pairs and not mutual and not ordered:
        yield "No order of age, since the sets seldom abut each other."

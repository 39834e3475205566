"""The page on a 3D model fitted to holes and maps."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .. import tables
from ..base.text import counted, listed, percent, rounded
from ..discs.fitted import FittedSet
from ..figures import stereology as plots
from ..inference.p_values import LEVEL
from ..network.sets import ALL, REST
from ..poles.axes import dips_of
from ..stereology.check import CELLS, Check, DiscCheck
from ..stereology.disc_fit import DiscFit, SetEvidence
from .page import UNNAMED, Page, Source
from .wording import capitalised, compass_point, p_text

#: A smaller share of abutting tips is not worth a remark.
_NOTED_ABUTMENT = 0.1
_METHODS = (
    "Each set is discs at random places, with poles from a Fisher law and diameters that do not "
    "depend on them. A hole meets a plane in proportion to the sine of the angle between them, and "
    "so does a map. The likelihood says so, and needs no weights: P32 is P10 or P21 over that "
    "sine's mean under the fitted law. A fracture with no given set counts for each set as far as "
    "its orientation says. Intervals are the wider of two: one for independent fractures, and one "
    "from how some twenty blocks of the holes and of each map differ.",
    "A plane cuts discs in proportion to their diameter, and seldom through the middle. Laws of "
    "diameter are fitted through the chords that they give, with traces that the window cuts as "
    "lower limits. The interval of the mean takes in every law within 4 of the lowest AIC.",
    "The check draws the model along the same holes and in the same windows. Its p-values allow "
    "for all the figures, but the model was fitted to these data, so they lean towards passing it.",
)


def disc_fit_page(fit: DiscFit, check: DiscCheck, source: Source = UNNAMED) -> Page:
    page, limits = Page("Fitted 3D model", source, fit.warnings), list(_limits(fit))
    page.findings += [
        _overview(fit, source),
        *(_set_finding(*pair, source) for pair in zip(fit.model.sets, fit.evidence)),
        *limits,
        *_verdicts(fit, check, source),
    ]
    page.section("The sets", "P32 is the area of fracture in a volume of rock.")
    labels = source.axis("P32", -1), source.axis("Mean diameter")
    page.figure("Estimates, with 95 % intervals.", plots.estimates, fit, *labels)
    page.table(
        "Each set. What was assumed is left blank.", tables.fitted_set_columns(fit), headings=1
    )
    page.section("What the data cannot tell")
    page.bullets([*limits, *_always_assumed(fit)])
    page.section("The model beside the data")
    if len(fit.pick_set):
        caption = (
            "Poles on the lower hemisphere, at equal area. Diamonds are the sets' means in the "
            "rock, with their 95 % cones, and stars the holes."
        )
        page.figure(caption, plots.poles_beside_model, fit, check)
    for outcrop, traces in zip(fit.outcrops, check.traces):
        name = outcrop.name.capitalize()
        page.figure(f"{name}, and one realisation.", plots.map_beside_model, outcrop, traces.lines)
        own = {one.kind: one for one in check.checks if one.source == outcrop.name}
        page.figure(
            f"{name}: directions and visible lengths.",
            plots.traces_beside_model,
            own["directions"],
            own["lengths"],
            source.axis("P21", -1),
            source.axis("Length"),
        )
    if check.checks:
        page.table(
            "The checks. Each p-value allows for all of them.", tables.disc_check_columns(check)
        )
    if any(one.sizes.tried for one in fit.evidence):
        page.section("Laws of size")
        page.table("The laws that were tried.", tables.size_law_columns(fit))
    page.methods += [_METHODS[0], *_METHODS[1:2] * bool(fit.outcrops), _METHODS[2]]
    return page


def _between(one: FittedSet, figure: str, digits: int = 3) -> str:
    low, high = one.interval(figure)
    return f" ({rounded(low, digits)} to {rounded(high, digits)})" if np.isfinite(low) else ""


def _title(one: FittedSet) -> str:
    titles = {REST: "the scattered fractures", ALL: "the fractures"}
    return one.name if one.orientation else titles.get(one.name, f"the fractures of {one.name}")


def _overview(fit: DiscFit, source: Source) -> str:
    sets = sum(one.orientation is not None for one in fit.model.sets)
    kinds = [counted(sets, "set")] * bool(sets) + ["scattered fractures"] * (
        sets < len(fit.model.sets)
    )
    logged = source.length(sum(hole.length for hole in fit.holes))
    data = [
        f"{counted(len(fit.pick_set), 'pick')} in {logged} of {counted(len(fit.holes), 'hole')}"
    ]
    data = data * bool(fit.holes) + [
        f"{counted(len(one.used), 'trace')} on {one.name}" for one in fit.outcrops
    ]
    return (
        f"The rock holds {listed(kinds)}, with a P32 of {source.per_length(fit.model.p32)}, as "
        f"{listed(data)} show. Ranges are 95 % intervals."
    )


def _set_finding(one: FittedSet, evidence: SetEvidence, source: Source) -> str:
    law, outcrop, owner = one.orientation, evidence.outcrop, "Its"
    if law is None:
        rock, owner = f"{capitalised(_title(one))} are taken to lie in all directions", "Their"
    else:
        kappa = f"{rounded(law.kappa, 2)}{_between(one, 'kappa', 2)}"
        if "kappa" not in one.intervals:
            kappa += " or more" if law.kappa > 100 else " or less"
        if outcrop is None and "dip" in one.assumed:
            plane = "runs along the line where the maps meet"
        elif outcrop is None:
            plane = f"dips {law.dip:.0f}° to the {compass_point(law.dip_direction)}"
            plane += (
                f" ({round(law.dip_direction) % 360:03d}/{law.dip:.0f}, within {one.cone:.1f}°)"
            )
        else:
            plane = f"runs at {round(outcrop.azimuth_of(law.pole)) % 180:03d}° on {outcrop.name}"
            plane += ", clockwise from up its dip" * bool(outcrop.dip)
        rock = f"{one.name} {plane}, with a kappa of {kappa}"
    text = f"{rock}. {owner} P32 is {source.per_length(one.p32)}{_between(one, 'p32')}"
    if one.size is None or "size" in one.assumed:
        return f"{text}."
    return (
        f"{text}, and {owner.lower()} discs are {source.length(one.mean_size)} across on average"
        f"{_between(one, 'size')}, by {'an' if one.size.name[0] == 'e' else 'a'} "
        f"{one.size.name.removesuffix(' law')} law."
    )


def _limits(fit: DiscFit) -> Iterator[str]:
    """Say what these data leave open, and what the model does about it."""
    pairs = list(zip(fit.model.sets, fit.evidence))
    if mapped := [one.name for one, evidence in pairs if evidence.outcrop]:
        effect = (
            "square to the map, which gives the least P32: at 60° to it, P32 would be about 15 % "
            "more, and at 45° about 40 %"
            if fit.angle == 90
            else f"at {fit.angle:g}° to the map, as you gave, and P32 rests on that"
        )
        yield (
            f"One map gives no dips. The model has {listed(mapped)} {effect}. The dips are taken "
            "to scatter as much as the strikes."
        )
    for one, evidence in pairs:
        if (law := one.orientation) and "dip" in one.assumed and not evidence.outcrop:
            yield (
                f"The traces of {one.name} are parallel on both maps, which leaves its dip open. "
                f"The model has {law.dip_direction:03.0f}/{law.dip:.0f}, but it may dip the "
                "other way."
            )
    if not fit.outcrops:
        yield (
            "A hole gives no sizes, so the model has none: add a trace map, or give a size when "
            "you simulate it. P32 holds whatever they are, but connectivity does not."
        )
    elif unknown := [_title(one) for one, _ in pairs if one.size is None]:
        yield (
            f"The traces give no sizes for {listed(unknown)}, since too few have their tips in the "
            "window: give a size when you simulate the model."
        )
    if borrowed := [_title(one) for one, _ in pairs if "size" in one.assumed]:
        yield (
            f"Too few traces show {listed(borrowed)}, whose sizes are taken from all the "
            "traces together."
        )
    for group in dict.fromkeys(evidence.sizes.sets for one, evidence in pairs if one.size):
        if len(group) > 1:
            yield (
                f"The traces of {listed([_title(fit.model.sets[k]) for k in group])} run the same "
                "way, so they share one law of size."
            )


def _always_assumed(fit: DiscFit) -> Iterator[str]:
    yield "The fractures are taken to be flat discs, at random places in uniform rock."
    if not fit.holes and len(fit.outcrops) == 1:
        yield "Fractures that lie along the map leave no trace on it, and are not in the model."
    if not fit.outcrops:
        yield "A set that lies along all the holes is seldom met, and may be missing."
    if fit.holes and fit.outcrops:
        yield "The holes and the maps are taken to show the same rock, down to the same size."
    if fit.outcrops:
        yield (
            "A trace shows one direction through a fracture. If fractures end at beds, their "
            "height is not their length, and discs overstate one of the two."
        )
    for outcrop in fit.outcrops:
        free, abutting = (np.count_nonzero(outcrop.network.nodes.kind == kind) for kind in "IY")
        if abutting > _NOTED_ABUTMENT * (free + abutting):
            yield (
                f"On {outcrop.name}, {percent(abutting / (free + abutting))} of the tips abut "
                "another trace. Discs never do, so the model connects in other ways than the rock."
            )


def _verdicts(fit: DiscFit, check: DiscCheck, source: Source) -> Iterator[str]:
    if not check.checks:
        return
    if check.p_value > LEVEL:
        if len(check.checks[0].simulated) >= 19:
            done = listed(["drilled"] * bool(fit.holes) + ["cut"] * bool(check.traces))
            yield f"When {done} alike, the model looks like the data {p_text(check.p_value)}."
        return
    failed = [one for one in check.checks if one.p_value <= LEVEL]
    for one in sorted(failed, key=lambda one: one.p_value)[:8]:
        yield f"Unlike the model: {_departure(one, source)} {p_text(one.p_value)}."


def _departure(one: Check, source: Source) -> str:
    seen, due = one.observed[one.worst], one.expected[one.worst]
    low, high = (np.nan, np.nan) if one.edges is None else one.edges[one.worst :][:2]
    span = f"{f'from {rounded(low, 2)} to' if low else 'under'} {source.length(high, 2)}"
    span = span if np.isfinite(high) else f"over {source.length(low, 2)}"
    counts, figures = f"{seen:,.0f}, against {due:,.0f}", f"{rounded(seen)}, against {rounded(due)}"
    more = "more" if seen > due else "fewer"
    short = ", as when they are drawn short of it, or a simulated box thins out there" * bool(
        seen < due
    )
    unmapped = "; if short ones were passed over, give the shortest that was surely mapped"
    unmapped *= bool(seen < due and low == 0)
    return {
        "picks": f"{one.source} has {more} fractures ({counts})",
        "poles": f"{more} planes than the Fisher laws give lie near {_plane(one.worst)} ({counts})",
        "spacing": f"the fractures are {'clustered' if seen > due else 'evenly spaced'} along the "
        f"holes, with a Cv of {figures}",
        "p21": f"{one.source} has a P21 of {figures}",
        "traces": f"{one.source} has {more} traces ({counts})",
        "cut ends": f"{more} traces reach the boundary of {one.source} ({counts}){short}",
        "directions": f"traces near {low / 2 + high / 2:03.0f}° on {one.source} have a P21 of "
        + figures,
        "lengths": f"{one.source} has {more} traces {span} long ({counts}){unmapped}",
    }[one.kind]


def _plane(cell: int) -> str:
    dip, direction = dips_of(CELLS[cell % len(CELLS)])
    return f"{direction[0]:03.0f}/{dip[0]:.0f}"

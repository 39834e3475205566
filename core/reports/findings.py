"""Put a portrait into words: the rock first, a size with its unit, and the evidence last."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrangement.along import EN_ECHELON
from ..arrangement.domains import MOST_CONTRAST, Domain
from ..arrangement.evidence import Evidence
from ..arrangement.fabric import LADDER, POLYGONAL
from ..arrangement.portrait import CORRIDOR, DOMAIN, EMPTY, Portrait
from ..arrangement.set_portrait import CLUSTERED, CORRIDORS, RANDOM, REGULAR, SetPortrait
from ..base.text import counted, listed, percent, rounded
from ..figures import arrangement as plots
from ..geometry.vectors import azimuth_difference
from ..geometry.window import polygons_in
from ..network.sets import ALL, REST
from .page import Source
from .reading import p_text

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_MOST_NAMED = 5


@dataclass(frozen=True)
class Finding:
    text: str
    #: How much it marks the rock: about the logarithm of its size, less for a small set.
    strength: float
    is_weak: bool
    caption: str
    #: A drawing function, followed by its arguments.
    figure: tuple[Any, ...]


def findings(portrait: Portrait, source: Source) -> list[Finding]:
    """Return a description of the map, then what was found, the strongest first."""
    found = [*_empty(portrait, source), *_domains(portrait, source), *_trends(portrait, source)]
    found += [*_fabric(portrait, source), *_ages(portrait, source), *_one_age(portrait, source)]
    for one in portrait:
        found += [*_across(portrait, one, source), *_along(portrait, one, source)]
    return [
        _description(portrait, source),
        *sorted(found, key=lambda one: (one.is_weak, -one.strength)),
    ]


def _claim(
    rock: str, size: str, evidence: Evidence, strength: float, caption: str, *figure: Any
) -> Finding:
    lead = "Weak: " * evidence.is_weak
    text = f"{lead}{rock}{'. ' * bool(size)}{size} {p_text(evidence.p_value)}."
    return Finding(text, strength, evidence.is_weak, caption, figure)


def name_of(one: SetPortrait) -> str:
    return "The one set" if one.set == ALL else one.set


def traces_of(one: SetPortrait) -> str:
    return "The traces" if one.set == ALL else f"Traces of {one.set}"


def _description(portrait: Portrait, source: Source) -> Finding:
    network, whole = portrait.network, portrait[ALL]
    sets = sorted(portrait.sets[1:], key=lambda one: -one.share)
    text = f"The window of {source.area(network.window.area)} holds {counted(whole.count, 'trace')}"
    if sets:
        text += f", in {counted(len(sets), 'set')}. "
        text += " ".join(
            f"{one.set}: {_sketch(portrait, one, source)}." for one in sets[:_MOST_NAMED]
        )
        rest, share = len(network.traces.in_set(REST)), 1 - sum(one.share for one in sets)
        if rest >= 0.02 * whole.count:
            text += f" Of the traces, {rest:,} are in no set, with {percent(share)} of the length."
    elif np.isfinite(whole.strike):
        text += f", striking {whole.strike:.0f}°: {_sketch(portrait, whole, source)}."
    else:
        text += f", in no sets: {_sketch(portrait, whole, source)}."
    if (abutting := portrait.fabric.abutting) < 0.05:
        text += " Hardly a tip ends on another trace."
    elif np.isfinite(abutting):
        text += f" Of the tips, {percent(abutting)} end on another trace."
    caption = "Strikes. A petal's area is its share of the length."
    return Finding(text, np.inf, False, caption, (plots.strikes, portrait))


def _sketch(portrait: Portrait, one: SetPortrait, source: Source) -> str:
    text = f"typically {source.length(one.long_length, 2)} long"
    if not np.isfinite(one.spacing):
        return text
    text += f", with a mean spacing of {source.length(one.spacing, 2)}"
    if not np.isfinite(one.strike):
        return f"{text} in any direction"
    if (domain := one.unevenness.domain) and one.ground.polygon.equals(domain.dense):
        text += " where it is dense"
    elif domain and one.ground.polygon.equals(domain.sparse):
        text += " outside its dense domain"
    elif one.ground is not portrait[ALL].ground:
        text += " in its own window"
    if one.across == RANDOM:
        text += f", {'roughly ' * one.across_evidence.is_hint}at random"
    return text


def _across(portrait: Portrait, one: SetPortrait, source: Source) -> Iterator[Finding]:
    name, weight = name_of(one), np.sqrt(one.share)
    curve = plots.neighbours, portrait, one, source.axis("Distance across strike")
    caption = f"{name}: neighbours across the strike. Chance stays in the band 19 times in 20."
    if one.deficit:
        shadow, ratio = source.length(one.shadow, 2), one.deficit.ratio
        rock = f"{traces_of(one)} avoid each other within about {shadow}"
        if one.across == REGULAR and one.cv < 0.7 and one.shadow > 0.3 * one.spacing:
            rock = f"{name} is evenly spaced, {source.length(one.spacing, 2)} apart"
            rock += f" (Cv\u00a0{one.cv:.2f}), and seldom closer than {shadow}"
        size = f"Closer neighbours are {percent(ratio)} of what chance gives"
        strength = weight * 2.5 * (1 - ratio) * np.sqrt(min(one.shadow / one.spacing, 1))
        yield _claim(rock, size, one.deficit.evidence, strength, caption, *curve)
    if one.across not in (CLUSTERED, CORRIDORS):
        return
    width, strength = source.length(one.width, 2), weight * np.log(one.excess.ratio)
    size = f"Close neighbours are {rounded(one.excess.ratio, 2)} times as common as chance gives"
    evidence = Evidence(one.excess.evidence.p_value, one.across_evidence.margin)
    if one.across == CLUSTERED:
        rock = f"{name} gathers in clusters about {width} wide, measured across its strike"
        yield _claim(rock, size, evidence, 0.7 * strength, caption, *curve)
        return
    rock = f"{name} runs in corridors about {width} wide"
    if len(one.corridors.polygons) == 1:
        rock = f"{name} crowds into one corridor about {width} wide, in "
        rock += _place(portrait, one.corridors.polygons[0])
    if np.isfinite(one.period):
        rock += f", {'perhaps ' * one.corridors.regularity.is_weak}at regular intervals of "
        rock += source.length(one.period, 2)
    elif np.isfinite(one.corridors.apart):
        rock += f", some {source.length(one.corridors.apart, 2)} apart"
    figure = plots.zones_map, portrait, [one.set], CORRIDOR, source.unit
    yield _claim(rock, size, evidence, 2 * strength, f"{name} and its corridors.", *figure)


def _along(portrait: Portrait, one: SetPortrait, source: Source) -> Iterator[Finding]:
    found = one.lining_up
    # In a corridor, traces cannot help following each other.
    if not found.evidence or (one.across == CORRIDORS and found.kind != EN_ECHELON):
        return
    step = source.length(found.step, 2)
    rock = f"{traces_of(one)} follow each other in line, their centres some {step} apart"
    if found.kind == EN_ECHELON:
        turn = float(azimuth_difference(found.azimuth, one.strike))
        rock = (
            f"{name_of(one)} forms en echelon arrays along {found.azimuth:.0f}°, {abs(turn):.0f}° "
            f"{'clockwise' if turn > 0 else 'anticlockwise'} of its strike, in steps of {step}"
        )
    size = f"Such neighbours are {rounded(found.ratio, 2)} times as common as chance gives"
    caption = f"A detail of {one.set}. Dots join the centres of traces that are one step apart."
    strength = np.sqrt(one.share) * 0.6 * np.log(found.ratio)
    figure = plots.steps_detail, portrait, one, source.unit
    yield _claim(rock, size, found.evidence, strength, caption, *figure)


def _empty(portrait: Portrait, source: Source) -> Iterator[Finding]:
    if not portrait.voids:
        return
    largest = max(portrait.voids, key=lambda one: one.polygon.area)
    share = sum(one.polygon.area for one in portrait.voids) / portrait.network.window.area
    where = f"{source.area(largest.polygon.area)} in {_place(portrait, largest.polygon)}"
    rock = f"A patch of {where} has no traces, and may not have been mapped"
    if len(portrait.voids) > 1:
        rock = f"There are {len(portrait.voids)} patches with no traces, perhaps not mapped; "
        rock += f"the largest is {where}"
    size = f"That is {percent(share)} of the window, which the sets are read without"
    figure = plots.zones_map, portrait, [ALL], EMPTY, source.unit
    yield _claim(rock, size, largest.evidence, 1 + 10 * share, "Ground with no traces.", *figure)


def _domains(portrait: Portrait, source: Source) -> Iterator[Finding]:
    own = [(one, one.unevenness.domain) for one in portrait if not one.unevenness.is_shared]
    domains = [(one, domain) for one, domain in own if domain]
    for is_weak in (False, True):
        some = [pair for pair in domains if pair[1].evidence.is_weak == is_weak][:_MOST_NAMED]
        if not some:
            continue
        rock = " ".join(_domain_sentence(portrait, *pair, source) for pair in some)
        rock = f"The map has domains. {rock[:-1]}"
        evidence = max((domain.evidence for _, domain in some), key=lambda one: one.p_value)
        strength = sum(np.sqrt(one.share) * np.log(domain.ratio) for one, domain in some)
        figure = plots.zones_map, portrait, [one.set for one, _ in some], DOMAIN, source.unit
        caption = "Domains. A set that has one is read where most of it lies."
        yield _claim(rock, "", evidence, strength, caption, *figure)


def _domain_sentence(portrait: Portrait, one: SetPortrait, domain: Domain, source: Source) -> str:
    share = domain.dense.area / (domain.dense.area + domain.sparse.area)
    dense, sparse = source.per_length(domain.dense_p21), rounded(domain.sparse_p21, 2)
    sparse = "almost 0" if domain.ratio >= MOST_CONTRAST else sparse
    subject = "The traces are" if one.set == ALL else f"{one.set} is"
    if share > 0.6:
        where = f"{_place(portrait, domain.sparse)} ({percent(1 - share)} of the map)"
        return f"{subject} sparse in {where}: P21 is {sparse} there, and {dense} elsewhere."
    where = f"{_place(portrait, domain.dense)} ({percent(share)} of the map)"
    return f"{subject} dense in {where}: P21 is {dense} there, and {sparse} elsewhere."


def _trends(portrait: Portrait, source: Source) -> Iterator[Finding]:
    for one in portrait:
        trend = one.unevenness.trend
        if not trend or one.unevenness.is_shared:
            continue
        sharing = [other.set for other in portrait if other.unevenness.is_shared]
        subject = "The rock grows more fractured" if one.set == ALL else f"{one.set} grows denser"
        rock = f"{subject} towards the {_compass(trend.azimuth)} ({trend.azimuth:.0f}°)"
        rock += f", in {listed(sharing[:_MOST_NAMED])}" * (one.set == ALL and bool(sharing))
        low, high = (rounded(end, 2) for end in (trend.ratio.lower, trend.ratio.upper))
        size = f"P21 rises {rounded(one.trend, 2)}-fold ({low} to {high})"
        size += f" over {source.length(trend.distance, 2)}"
        strength, caption = np.sqrt(one.share) * np.log(one.trend), "The way in which P21 rises."
        figure = plots.trend_map, portrait, one, source.unit
        yield _claim(rock, size, trend.evidence, strength, caption, *figure)


def _fabric(portrait: Portrait, source: Source) -> Iterator[Finding]:
    fabric, block = portrait.fabric, source.length(portrait.fabric.block, 2)
    if fabric.kind == LADDER and fabric.order:
        text = (
            f"The network is a ladder: {percent(fabric.share)} of the traces of "
            f"{fabric.order.younger} are rungs that end on {fabric.order.older} at both tips."
        )
        text += f" The blocks are about {block} across." * bool(np.isfinite(fabric.block))
    elif fabric.kind == POLYGONAL:
        text = f"The traces close into polygons about {block} across. "
        if fabric.share >= 0.5:
            text += f"Three end together at {percent(fabric.share)} of the junctions."
        else:
            text += f"One abuts another at {percent(1 - fabric.share)} of the junctions."
    elif np.isfinite(fabric.block):
        text = f"The network is closed: it cuts the rock into blocks about {block} across."
    else:
        return
    figure = plots.network_detail, portrait, source.unit
    lead = "Weak: " * fabric.is_weak
    strength = 3.0 if fabric.kind else 1.0
    yield Finding(lead + text, strength, fabric.is_weak, "A detail of the network.", figure)


def _ages(portrait: Portrait, source: Source) -> Iterator[Finding]:
    for is_weak in (False, True):
        orders = [one for one in portrait.orders if one.evidence.is_weak == is_weak]
        orders = sorted(orders, key=lambda one: -one.abutments)[:_MOST_NAMED]
        if not orders:
            continue
        older: dict[str, list[str]] = {}
        for one in sorted(orders, key=lambda one: portrait[one.younger].age_rank or 0):
            older.setdefault(one.younger, []).append(one.older)
        rock = "; ".join(f"{name} is younger than {listed(some)}" for name, some in older.items())
        first = orders[0]
        size = f"{first.younger} abuts {first.older} {first.abutments:,} times, against "
        size += f"{first.reverse:,} the other way"
        strength = 0.5 * np.log(first.abutments / max(first.reverse, first.abutments / 100))
        caption = f"A detail. Dots mark where {first.younger} ends on {first.older}."
        figure = plots.abutments_detail, portrait, first, source.unit
        yield _claim(rock, size, first.evidence, strength, caption, *figure)


def _one_age(portrait: Portrait, source: Source) -> Iterator[Finding]:
    if pair := max(portrait.coeval, key=lambda one: one.abutments, default=None):
        others = "".join(
            f", as do {one.older} and {one.younger}" for one in portrait.coeval[:4] if one != pair
        )
        rock = f"{pair.older} and {pair.younger} seem to be of one age{others}"
        size = f"Each abuts the other, {pair.abutments:,} times against {pair.reverse:,}"
        caption = (
            f"A detail. Dots mark where one of {pair.older} and {pair.younger} ends on the other."
        )
        figure = plots.abutments_detail, portrait, pair, source.unit
        lead = "Weak: " * pair.evidence.is_weak
        yield Finding(f"{lead}{rock}. {size}.", 0.1, pair.evidence.is_weak, caption, figure)


def _place(portrait: Portrait, polygon: Any) -> str:
    """Name the part of the window that a polygon lies in."""
    window = portrait.network.window
    parts = [one for one in polygons_in(polygon) if one.area > 0.15 * polygon.area]
    if len(parts) > 1:
        return f"{len(parts)} separate parts"
    east, north = np.subtract(polygon.centroid.coords[0], window.polygon.centroid.coords[0])
    if np.hypot(east, north) > 0.12 * np.sqrt(window.area):
        return f"the {_compass(np.degrees(np.arctan2(east, north)))}"
    return "the middle" if polygon.contains(window.polygon.centroid) else "the outer parts"


def _compass(azimuth: float) -> str:
    return _POINTS[round(azimuth / 45) % len(_POINTS)]

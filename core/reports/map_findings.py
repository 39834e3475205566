"""Put into words what a portrait shows of the ground, the fabric and the ages of the sets."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrangement.domains import MOST_CONTRAST, Domain
from ..arrangement.fabric import LADDER, POLYGONAL
from ..arrangement.portrait import DOMAIN, EMPTY, Portrait
from ..arrangement.set_portrait import SetPortrait
from ..base.text import listed, percent, rounded
from ..figures import arrangement as plots
from ..network.sets import ALL
from .finding import MOST_NAMED, Finding, claim, place_of
from .page import Source
from .wording import compass_point


def findings(portrait: Portrait, source: Source) -> Iterator[Finding]:
    for kind in (_empty, _domain, _trend, _fabric, _age, _one_age):
        yield from kind(portrait, source)


def _empty(portrait: Portrait, source: Source) -> Iterator[Finding]:
    if not portrait.voids:
        return
    largest = max(portrait.voids, key=lambda one: one.polygon.area)
    share = sum(one.polygon.area for one in portrait.voids) / portrait.network.window.area
    where = f"{source.area(largest.polygon.area)} in {place_of(portrait, largest.polygon)}"
    rock = f"A patch of {where} has no traces, and may not have been mapped"
    if len(portrait.voids) > 1:
        rock = f"There are {len(portrait.voids)} patches with no traces, perhaps not mapped; "
        rock += f"the largest is {where}"
    size = f"That is {percent(share)} of the window, which the sets are read without"
    figure = plots.zones_map, portrait, [ALL], EMPTY, source.unit
    yield claim(rock, size, largest.evidence, 1 + 10 * share, "Ground with no traces.", *figure)


def _domain(portrait: Portrait, source: Source) -> Iterator[Finding]:
    own = [(one, one.unevenness.domain) for one in portrait if not one.unevenness.is_shared]
    domains = [(one, domain) for one, domain in own if domain]
    for is_weak in (False, True):
        some = [pair for pair in domains if pair[1].evidence.is_weak == is_weak][:MOST_NAMED]
        if not some:
            continue
        rock = " ".join(_domain_sentence(portrait, *pair, source) for pair in some)
        rock = f"The map has domains. {rock[:-1]}"
        evidence = max((domain.evidence for _, domain in some), key=lambda one: one.p_value)
        strength = sum(np.sqrt(one.share) * np.log(domain.ratio) for one, domain in some)
        figure = plots.zones_map, portrait, [one.set for one, _ in some], DOMAIN, source.unit
        caption = "Domains. A set that has one is read where most of it lies."
        yield claim(rock, "", evidence, strength, caption, *figure)


def _domain_sentence(portrait: Portrait, one: SetPortrait, domain: Domain, source: Source) -> str:
    share = domain.dense.area / (domain.dense.area + domain.sparse.area)
    dense, sparse = source.per_length(domain.dense_p21, 2), rounded(domain.sparse_p21, 2)
    sparse = "almost 0" if domain.ratio >= MOST_CONTRAST else sparse
    subject = "The traces are" if one.set == ALL else f"{one.set} is"
    if share > 0.6:
        where = f"{place_of(portrait, domain.sparse)} ({percent(1 - share)} of the map)"
        return f"{subject} sparse in {where}: P21 is {sparse} there, and {dense} elsewhere."
    where = f"{place_of(portrait, domain.dense)} ({percent(share)} of the map)"
    return f"{subject} dense in {where}: P21 is {dense} there, and {sparse} elsewhere."


def _trend(portrait: Portrait, source: Source) -> Iterator[Finding]:
    sloping = [one for one in portrait if one.unevenness.trend]
    sharing = [one.set for one in sloping if one.unevenness.is_shared]
    # If one set alone makes the trend of all the traces, it is that set's.
    left_out = [ALL] if len(sharing) == 1 else sharing
    for one in (one for one in sloping if one.set not in left_out):
        trend = one.unevenness.trend
        subject = "The rock grows more fractured" if one.set == ALL else f"{one.set} grows denser"
        rock = f"{subject} towards the {compass_point(trend.azimuth)} ({trend.azimuth:.0f}°)"
        rock += f", in {listed(sharing[:MOST_NAMED])}" * (one.set == ALL and bool(sharing))
        low, high = (rounded(end, 2) for end in (trend.ratio.lower, trend.ratio.upper))
        size = f"P21 rises {rounded(one.trend, 2)}-fold ({low} to {high})"
        size += f" over {source.length(trend.distance, 2)}"
        strength, caption = np.sqrt(one.share) * np.log(one.trend), "The way in which P21 rises."
        figure = plots.trend_map, portrait, one, source.unit
        yield claim(rock, size, trend.evidence, strength, caption, *figure)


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


def _age(portrait: Portrait, source: Source) -> Iterator[Finding]:
    for is_weak in (False, True):
        orders = [one for one in portrait.orders if one.evidence.is_weak == is_weak]
        orders = sorted(orders, key=lambda one: -one.abutments)[:MOST_NAMED]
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
        yield claim(rock, size, first.evidence, strength, caption, *figure)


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

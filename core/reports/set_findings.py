"""Put the sets of a portrait into words: what each is like, across and along its strike."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrangement.along import EN_ECHELON
from ..arrangement.evidence import Evidence
from ..arrangement.portrait import CORRIDOR, Portrait
from ..arrangement.set_portrait import CLUSTERED, CORRIDORS, RANDOM, REGULAR, SetPortrait
from ..base.text import counted, percent, rounded
from ..figures import arrangement as plots
from ..geometry.vectors import azimuth_difference
from ..network.sets import ALL, REST
from .finding import MOST_NAMED, Finding, claim, place_of
from .page import Source


def findings(portrait: Portrait, source: Source) -> Iterator[Finding]:
    yield _description(portrait, source)
    for one in portrait:
        yield from _across(portrait, one, source)
        yield from _along(portrait, one, source)


def _name(one: SetPortrait) -> str:
    return "The one set" if one.set == ALL else one.set


def _traces(one: SetPortrait) -> str:
    return "The traces" if one.set == ALL else f"Traces of {one.set}"


def _description(portrait: Portrait, source: Source) -> Finding:
    network, whole = portrait.network, portrait[ALL]
    sets = sorted(portrait.sets[1:], key=lambda one: -one.share)
    text = f"The window of {source.area(network.window.area)} holds {counted(whole.count, 'trace')}"
    if sets:
        text += f", in {counted(len(sets), 'set')}. "
        text += " ".join(
            f"{one.set}: {_sketch(portrait, one, source)}." for one in sets[:MOST_NAMED]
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
    name, weight = _name(one), np.sqrt(one.share)
    curve = plots.neighbours, portrait, one, source.axis("Distance across strike")
    caption = f"{name}: neighbours across the strike. Chance stays in the band 19 times in 20."
    if one.deficit:
        shadow, ratio = source.length(one.shadow, 2), one.deficit.ratio
        rock = f"{_traces(one)} avoid each other within about {shadow}"
        if one.across == REGULAR and one.cv < 0.7 and one.shadow > 0.3 * one.spacing:
            rock = f"{name} is evenly spaced, {source.length(one.spacing, 2)} apart"
            rock += f" (Cv\u00a0{one.cv:.2f}), and seldom closer than {shadow}"
        size = f"Closer neighbours are {percent(ratio)} of what chance gives"
        strength = weight * 2.5 * (1 - ratio) * np.sqrt(min(one.shadow / one.spacing, 1))
        yield claim(rock, size, one.deficit.evidence, strength, caption, *curve)
    if one.across not in (CLUSTERED, CORRIDORS):
        return
    width, strength = source.length(one.width, 2), weight * np.log(one.excess.ratio)
    size = f"Close neighbours are {rounded(one.excess.ratio, 2)} times as common as chance gives"
    evidence = Evidence(one.excess.evidence.p_value, one.across_evidence.margin)
    if one.across == CLUSTERED:
        rock = f"{name} gathers in clusters about {width} wide, measured across its strike"
        yield claim(rock, size, evidence, 0.7 * strength, caption, *curve)
        return
    rock = f"{name} runs in corridors about {width} wide"
    if len(one.corridors.polygons) == 1:
        rock = f"{name} crowds into one corridor about {width} wide, in "
        rock += place_of(portrait, one.corridors.polygons[0])
    if np.isfinite(one.period):
        rock += f", {'perhaps ' * one.corridors.regularity.is_weak}at regular intervals of "
        rock += source.length(one.period, 2)
    elif np.isfinite(one.corridors.apart):
        rock += f", some {source.length(one.corridors.apart, 2)} apart"
    figure = plots.zones_map, portrait, [one.set], CORRIDOR, source.unit
    yield claim(rock, size, evidence, 2 * strength, f"{name} and its corridors.", *figure)


def _along(portrait: Portrait, one: SetPortrait, source: Source) -> Iterator[Finding]:
    found = one.lining_up
    # In a corridor, traces cannot help following each other.
    if not found.evidence or (one.across == CORRIDORS and found.kind != EN_ECHELON):
        return
    step = source.length(found.step, 2)
    rock = f"{_traces(one)} follow each other in line, their centres some {step} apart"
    if found.kind == EN_ECHELON:
        turn = float(azimuth_difference(found.azimuth, one.strike))
        rock = (
            f"{_name(one)} forms en echelon arrays along {found.azimuth:.0f}°, {abs(turn):.0f}° "
            f"{'clockwise' if turn > 0 else 'anticlockwise'} of its strike, in steps of {step}"
        )
    size = f"Such neighbours are {rounded(found.ratio, 2)} times as common as chance gives"
    caption = f"A detail of {one.set}. Dots join the centres of traces that are one step apart."
    strength = np.sqrt(one.share) * 0.6 * np.log(found.ratio)
    figure = plots.steps_detail, portrait, one, source.unit
    yield claim(rock, size, found.evidence, strength, caption, *figure)

"""Say in words what a fitted model does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.text import counted, listed, percent, rounded
from ..geometry.vectors import azimuth_difference
from ..network.sets import ALL, REST
from .parts import Family, Generation

#: In degrees. Traces that bend by less are called straight.
_LEAST_BEND = 2.0
#: As shares: of the lead that a strict order gives a set, and of all the length that grows.
_IN_TURN, _LEAST_LEAD = 0.6, 0.1


@dataclass(frozen=True)
class SetSummary:
    """One set of a model, over all its families and generations."""

    set: str
    families: tuple[Family, ...]
    p21: float
    #: Traces between these lengths hold four fifths of its P21.
    lengths: tuple[float, float]
    #: The share of the whole P21 that has grown when half of this set has.
    age: float
    #: The share of its tips that abut.
    abutting: float
    #: By the name of each set: the share of meetings with its older traces at which this one stops.
    stopping: dict[str, float]
    #: The typical angle between a stretch of a trace and its chord, in degrees.
    bend: float


def set_summaries(
    families: Sequence[Family], generations: Sequence[Generation]
) -> list[SetSummary]:
    """Return them in the order in which they grow."""
    names = np.array([one.set for one in families], dtype=object)
    p21 = np.array([one.p21 for one in generations])
    grown, found = (np.cumsum(p21) - p21 / 2) / p21.sum(), []
    for name in dict.fromkeys(names):
        is_own = np.array([names[one.family] == name for one in generations])
        own, weight = [one for one, mine in zip(generations, is_own) if mine], p21[is_own]
        if not own:
            continue
        abutments, crossings, free = (
            np.sum([one.rates[trait] for one in own], axis=0)
            for trait in ("abutments", "crossings", "free_tips")
        )
        closed = sum(one.closing * one.rates["free_tips"][0] for one in own)
        meetings = {host: (abutments + crossings)[names == host].sum() for host in names}
        lengths = np.concatenate([one.lengths for one in own])
        order = np.argsort(lengths)
        reached = np.cumsum(weight.repeat(len(own[0].lengths))[order])
        bends = [np.hypot(one.shape.wander, one.shape.roughness) for one in own]
        found.append(
            SetSummary(
                name,
                tuple(one for one in families if one.set == name),
                float(weight.sum()),
                tuple(lengths[order][reached.searchsorted(np.array([0.1, 0.9]) * reached[-1])]),
                float(np.average(grown[is_own], weights=weight)),
                float((abutments.sum() + closed) / max(abutments.sum() + free[0], 1e-300)),
                {
                    host: float(abutments[names == host].sum() / amount)
                    for host, amount in meetings.items()
                    if amount > 0.05 * sum(meetings.values())
                },
                float(np.average(bends, weights=weight)),
            )
        )
    return sorted(found, key=lambda one: one.age)


def description(
    families: Sequence[Family], generations: Sequence[Generation], unit: str
) -> list[str]:
    """Return a paragraph on the whole, and one on each set."""
    sets = set_summaries(families, generations)
    whole = (
        f"The rock grows in {counted(len(generations), 'generation')} of traces, the long ones "
        f"first, to a P21 of {rounded(sum(one.p21 for one in sets))} per {unit or 'unit length'}."
    )
    return [whole + _order(sets), *(_set_paragraph(one, unit) for one in sets)]


def _order(sets: Sequence[SetSummary]) -> str:
    if len(sets) < 2:
        return ""
    shares = np.array([one.p21 for one in sets]) / sum(one.p21 for one in sets)
    leads = np.diff([one.age for one in sets])
    # If each set were finished before the next began, a lead would be the mean of their shares.
    if (leads > _IN_TURN * (shares[:-1] + shares[1:]) / 2).all() and leads.min() > _LEAST_LEAD:
        return f" The sets mostly grow in turn: {', then '.join(_title(one.set) for one in sets)}."
    ahead = f", with {_title(sets[0].set)} ahead" * bool(leads[0] > _LEAST_LEAD)
    return f" The sets grow side by side{ahead}."


def _title(name: str) -> str:
    return {ALL: "the traces", REST: "the traces in no set"}.get(name, name)


def _set_paragraph(one: SetSummary, unit: str) -> str:
    def size(value: float) -> str:
        return f"{rounded(value, 2)}\u00a0{unit}".strip()

    strikes = listed([f"{round(family.strike) % 180}°" for family in one.families])
    title = _title(one.set).capitalize() if one.set in (ALL, REST) else one.set
    lengths = " to ".join(dict.fromkeys(map(size, one.lengths)))
    parts = [
        f"{title}: striking about {strikes}, with a P21 of {rounded(one.p21)}.",
        f"Most of that is in traces {lengths} long, which "
        + (f"bend by about {one.bend:.0f}°." if one.bend >= _LEAST_BEND else "are straight."),
        f"{percent(one.abutting)} of the tips abut.",
    ]
    if one.stopping and one.abutting >= 0.05:
        stops = [
            f"{percent(share)} of the time"
            + {ALL: "", REST: " if it is in no set"}.get(host, f" if it is of {host}")
            for host, share in one.stopping.items()
        ]
        parts.append(f"On meeting an older trace they stop {listed(stops)}.")
    for family in one.families[: len(one.families) == 1]:
        if family.has_lanes:
            parts.append(f"They lie regularly, {size(family.spacing)} apart.")
        elif rule := family.corridors:
            how = "regularly" if rule.scatter < 0.2 else "at random, on average"
            parts.append(
                f"They gather in corridors {size(rule.width)} wide, {how} {size(rule.apart)} apart."
            )
        if family.shadow and not family.has_lanes:
            parts.append(f"Few lie within {size(family.shadow)} of each other.")
        if steps := family.arrays:
            is_in_line = abs(azimuth_difference(steps.azimuth, family.strike)) < 5
            parts.append(
                f"Some follow each other {'in line' if is_in_line else 'en echelon'}, in steps of "
                f"{size(steps.step)} along {round(steps.azimuth) % 180}°."
            )
    return " ".join(parts)

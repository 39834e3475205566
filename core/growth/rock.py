"""The rock so far: the traces of the generations that have grown, as a new trace meets them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..geometry.graphs import components
from ..geometry.window import Window
from .grids import Scanlines
from .parts import Family
from .plane import Points, heading, unit
from .site import Site

#: Says which points lie in a family's corridors.
InCorridors = Callable[[Points], Bools]


class Contacts(NamedTuple):
    """Where new traces abut or cross older ones, in the window."""

    trace: Ints
    host: Ints
    place: Points
    is_abutment: Bools


class Batch(NamedTuple):
    """New traces of one family, as far as the window shows them."""

    first: Points
    last: Points
    #: How many of each one's tips lie in the window.
    tips: Ints
    #: Points on the traces, in the window, with the trace and the length that each stands for.
    samples: Points
    sample_trace: Ints
    sample_length: Floats
    contacts: Contacts

    def only(self, chosen: Ints) -> Batch:
        number = np.full(len(self.first), -1)
        number[chosen] = np.arange(len(chosen))
        sampled = np.flatnonzero(number.take(self.sample_trace) >= 0)
        met = np.flatnonzero(number.take(self.contacts.trace) >= 0)
        trace, host, place, is_abutment = self.contacts
        return Batch(
            self.first.take(chosen),
            self.last.take(chosen),
            self.tips.take(chosen),
            self.samples.take(sampled),
            number.take(self.sample_trace.take(sampled)),
            self.sample_length.take(sampled),
            Contacts(number.take(trace[met]), host[met], place[met], is_abutment[met]),
        )


class Rock:
    def __init__(self, site: Site, corridors: Sequence[InCorridors | None]) -> None:
        self.site, self.corridors = site, corridors
        #: For each trace: its ends, its family, and a number that connected traces share.
        self.first, self.last = np.empty((2, 0), complex)
        self.family, self.cluster = np.empty((2, 0), np.intp)
        #: How far along each chord the first contact lies, and the last. Beyond are dead ends.
        self.low, self.high = np.empty((2, 0))
        #: The length in the window, in all and around each place, and the centres around each.
        self.length = 0.0
        self.crowds = self.swarms = [one.empty for one in site.crowdings]
        #: Across each family's strike: its own traces, and those of every family.
        self.scanlines = [scanlines_of(site.window, family) for family in site.families]
        self.all_scanlines = [scanlines_of(site.window, family) for family in site.families]

    def __len__(self) -> int:
        return len(self.family)

    def add(self, family: int, batch: Batch, start: Points, vector: Points) -> None:
        """Take in traces, whose segments are given too."""
        count, contacts = len(batch.first), batch.contacts
        joined = components(
            len(self) + count, contacts.trace + len(self), self.cluster.take(contacts.host)
        )
        self.cluster = np.append(joined.take(self.cluster), joined[len(self) :]).astype(np.intp)
        self.first, self.last = np.append(self.first, batch.first), np.append(self.last, batch.last)
        self.family = np.append(self.family, np.full(count, family))
        self.low = np.append(self.low, np.full(count, np.inf))
        self.high = np.append(self.high, np.full(count, -np.inf))
        both = np.append(contacts.host, contacts.trace + len(self) - count)
        along = self.along(both, np.tile(contacts.place, 2))
        np.minimum.at(self.low, both, along)
        np.maximum.at(self.high, both, along)
        self.length += float(batch.sample_length.sum())
        self.crowds = [
            crowding.added(amounts, batch.samples, batch.sample_length)
            for crowding, amounts in zip(self.site.crowdings, self.crowds)
        ]
        centres = (batch.first + batch.last) / 2
        centres = centres[self.site.contains(centres)]
        self.swarms = [
            crowding.added(amounts, centres, np.ones(len(centres)))
            for crowding, amounts in zip(self.site.crowdings, self.swarms)
        ]
        for scanlines in (self.scanlines[family], *self.all_scanlines):
            scanlines.add(start, vector)

    @property
    def tips(self) -> Points:
        """Of n traces, trace k has the tips k and n + k."""
        return np.append(self.first, self.last)

    def along(self, trace: Ints, place: Points) -> Floats:
        first = self.first.take(trace)
        return ((place - first) * unit(self.last.take(trace) - first).conj()).real

    def centres(self, family: int) -> Points:
        return ((self.first + self.last) / 2)[self.family == family]


def scanlines_of(window: Window, family: Family) -> Scanlines:
    step = max(min(family.spacing / 3, family.length / 3), family.spacing / 30, family.length / 100)
    return Scanlines(window, complex(heading(family.strike)), step)

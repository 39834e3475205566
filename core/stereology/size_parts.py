"""A law of diameters, as a part of the likelihood of the visible lengths of traces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..base.arrays import Floats
from ..inference.laws import Exponential, Gamma, Law, Lognormal, PowerLaw
from .likelihood import NEVER, Part
from .observations import Outcrop
from .sampling import AZIMUTHS, Chords

#: Discs are told apart up to so many times the longest trace.
_REACH = 30


@dataclass(frozen=True)
class Family:
    """A kind of law, made from a typical size and other positive parameters."""

    name: str
    make: Callable[..., Law]
    #: For each of the others: where it starts, and its bounds.
    others: Sequence[tuple[float, float, float]] = ()


#: In the order of the algorithm's options, so append only. The first is the default.
FAMILIES = (
    Family("lognormal", Lognormal, [(0.6, 0.03, 2.0)]),
    Family("exponential", Exponential),
    Family("gamma", Gamma, [(3.0, 0.5, 400.0)]),
    Family(
        "power law",
        lambda size, exponent, ratio: PowerLaw(exponent, size / 2, size / 2 * ratio),
        [(2.7, 0.5, 8.0), (20.0, 1.5, 1e4)],
    ),
)


class Visible:
    """The pieces of traces that the windows show, after Laslett (1982).

    A piece with two tips is as likely as the chords' density at its length, one with one tip as
    their survival, and one with none as the survival's integral.
    """

    def __init__(self, outcrops: Sequence[Outcrop]) -> None:
        self.length = np.concatenate([one.length for one in outcrops])
        self.cut_ends = np.concatenate([one.cut_ends for one in outcrops])
        self.chords = Chords(float(np.median(self.length)) / 100, _REACH * self.length.max())
        edges, self._class = self.chords.edges, self.chords.class_of(self.length)
        #: For each map, the edge below which its traces are left out.
        self._first = [
            min(int(edges.searchsorted(one.shortest * (1 - 1e-9))), len(edges) - 1)
            for one in outcrops
        ]
        self.is_used = np.concatenate(
            [one.length >= edges[first] for one, first in zip(outcrops, self._first)]
        )
        self._room = [_room(one, edges[first]) for one, first in zip(outcrops, self._first)]

    def exposure(self, directions: Sequence[Floats]) -> Floats:
        """Return the area and the width of each window, as traces of such directions meet them."""
        return np.array([room @ shares for room, shares in zip(self._room, directions)])

    def rates(self, law: Law, exposure: Floats) -> Floats:
        """Return each piece's log rate, if one piece is expected in all."""
        longer, excess = self.chords.tails(law)
        table = [-np.diff(longer), (longer[1:] + longer[:-1]) / 2, (excess[1:] + excess[:-1]) / 2]
        pieces = exposure[:, 0] @ longer[self._first] + exposure[:, 1] @ excess[self._first]
        logs = np.log(
            np.maximum(table, 0) / max(pieces, 1e-300) * exposure[:, 0].sum() + self._floor
        )
        return logs[self.cut_ends, self._class]

    def long_shares(self, law: Law, exposure: Floats) -> Floats:
        """Return, for each map, the share of the length that lies in pieces above its limit."""
        (longer, excess), shares = self.chords.tails(law), []
        for first, (area, width) in zip(self._first, exposure):
            x = self.chords.edges[: first + 1]
            room = area + width * (x[-1] - x)
            pieces = room * longer[: first + 1] + width * excess[: first + 1]
            short = np.diff(x) @ ((pieces[1:] + pieces[:-1]) / 2 - pieces[-1])
            shares.append(1 - short / max(room[0] * excess[0], 1e-300))
        return np.array(shares)

    @property
    def _floor(self) -> Floats:
        """One stray length must not rule out a law whose sizes have an end."""
        return 1e-9 * np.array([1, 1, self.chords.edges[-1] / _REACH])[:, None]


def _room(outcrop: Outcrop, length: float) -> Floats:
    turns, at = np.arange(0, 180, 15), np.array([length])
    erosions = [outcrop.network.window.erosion(int(turn)) for turn in turns]
    room = np.array([(one.area(at)[0], one.width(at)[0]) for one in erosions])
    return np.array([np.interp(AZIMUTHS, turns, one, period=180) for one in room.T])


class SizePart(Part):
    """The traces of some sets. The intensity is the number of their pieces."""

    def __init__(
        self, visible: Visible, family: Family, origin: Origin, share: Floats, blocks: Floats
    ) -> None:
        """`share` is this part's of each piece, and `blocks` is each block's of this part."""
        self.family, self._visible, self.origin, self._blocks = family, visible, origin, blocks
        size = np.exp(share @ np.log(visible.length) / share.sum())
        edges = visible.chords.edges
        rows = [(np.clip(size, *edges[[0, -1]]), edges[0] / 10, edges[-1]), *family.others]
        self.start = np.log([*(row[0] for row in rows), share.sum()])
        self.bounds = [(np.log(low), np.log(high)) for _, low, high in rows]

    def law(self, shape: Floats) -> Law:
        return self.family.make(*np.exp(shape).tolist())

    def rates(self, shape: Floats) -> tuple[Floats, Floats]:
        logs = self._visible.rates(self.law(shape), self.origin.exposure)
        return np.maximum(logs + self.origin.logs, NEVER), self._blocks


@dataclass(frozen=True, eq=False)
class Origin:
    """What the orientations say of some sets' traces."""

    #: For each piece, the logarithm of the share of the sets' traces that have its direction.
    logs: Floats
    exposure: Floats

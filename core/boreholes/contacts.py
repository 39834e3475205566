"""Intervals that straddle a contact between zones, and so hold some rock of each kind."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints
from ..inference.tails import log_difference, log_gamma_overshoots, log_of
from .count_models import log_between
from .hidden_chain import Chain


@dataclass(frozen=True)
class Contact:
    """Random fractures at two rates, on either side of a random place in the interval."""

    low: float
    high: float

    def _log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        # Averaging Poisson's tails over the mean count integrates the tails of a gamma law.
        high = max(self.high, 1.001 * self.low)
        (left_low, over_low), (left_high, over_high) = (
            log_gamma_overshoots(count, rate * length) for rate in (self.low, high)
        )
        span = np.log((high - self.low) * length)
        fewer, rest = log_difference(over_low, over_high), log_difference(left_high, left_low)
        return fewer - span, rest - span

    def log_chance(self, least: Floats, most: Floats, length: Floats) -> Floats:
        return log_between(self._log_tails, least, most, length)

    def counts_in(self, length: Floats, rng: np.random.Generator) -> Floats:
        return rng.poisson(rng.uniform(self.low, self.high, len(length)) * length).astype(float)


@dataclass(frozen=True, eq=False)
class Straddling:
    """What intervals hold, given the kinds at their top (first axis) and base (second axis).

    Its parts are the kinds, and then a contact for each two. An interval with one kind at both ends
    may hold a thin zone of another, which is taken as a contact too.
    """

    chain: Chain
    length: Floats

    @cached_property
    def part(self) -> Ints:
        size = len(self.chain.mean_lengths)
        lower = np.zeros((size, size), np.intp)
        lower[np.tri(size, k=-1, dtype=bool)] = size + np.arange(size * (size - 1) // 2)
        return lower + lower.T + np.diag(np.arange(size))

    @cached_property
    def inside(self) -> Floats:
        """The chance that an interval between two ends of one kind holds each other, or none."""
        chain, kinds = self.chain, np.arange(len(self.part))
        same = chain.transitions(self.length)[kinds, kinds]
        whole = np.minimum(np.exp(-self.length / chain.mean_lengths[:, None]) / same, 1)
        others = chain.contacts / chain.contacts.sum(axis=1, keepdims=True)
        chances = others[..., None] * (1 - whole[:, None])
        chances[kinds, kinds] = whole
        return chances

    def log_chances(self, of_parts: Floats) -> Floats:
        table, kinds, peak = of_parts[self.part], np.arange(len(self.part)), of_parts.max(axis=0)
        table[kinds, kinds] = peak + log_of((self.inside * np.exp(table - peak)).sum(axis=1))
        return table

    def parts_given(self, pairs: Floats, of_parts: Floats) -> Floats:
        """Return the chance of each part, from those of the ends and of the count in each part."""
        kinds = np.arange(len(self.part))
        inside = self.inside * np.exp(of_parts[self.part] - of_parts.max(axis=0))
        total = inside.sum(axis=1, keepdims=True)
        weights = pairs * (kinds[:, None] != kinds)[..., None]
        weights += pairs[kinds, kinds][:, None] * inside / np.where(total > 0, total, 1)
        parts = np.zeros(of_parts.shape)
        np.add.at(parts, self.part, weights)
        return parts

    def draw(self, top: Ints, base: Ints, rng: np.random.Generator) -> Ints:
        limits = self.inside[top, :-1, np.arange(len(top))].cumsum(axis=1)
        inner = (rng.random((len(top), 1)) > limits).sum(axis=1)
        return self.part[top, np.where(top == base, inner, base)]
